"""From spectra to samples: the inverse and filters."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import as_array
from ._axes import Order, callers_numbers, moved, undo, window_last
from ._memory import allocate, check_out
from ._options import Options, parse_synthesis
from ._problem import Layout, describe, precision_for, samples
from ._regions import BLOCK_BYTES, counts, regions, starts
from ._rules import Rule, editor, pack
from ._tapers import Tapers
from ._values import Array, Sizes, flag, sizes

if TYPE_CHECKING:
    from typing_extensions import Unpack


def inverse(
    spectra: ArrayLike,
    window: Sizes,
    shape: Sizes,
    *,
    synthesis: Tapers = None,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """Undoes `transform` with the same window and options, by weighted overlap-add.

    For edited spectra this is the least-squares inverse, unless `synthesis` is given.

    Parameters
    ----------
    spectra : array_like
        Batch axes, then positions, then bins. complex64 is computed in single precision.
    window : int or sequence of int
    shape : int or sequence of int
        The signal's length along each axis of the window.
    synthesis : as `taper`, per axis
        Weights each window's inverse DFT; by default the same as `taper`.
    out : ndarray, optional
        A C-contiguous array of the result's shape and dtype, which is filled and returned.

    Returns
    -------
    ndarray
        Batch axes, then `shape`, unless `axes` puts those lengths elsewhere; real if `onesided`,
        else complex. A sample of no weight, such as the first under an unpadded Hann taper, is 0.

    Raises
    ------
    ValueError
        For spectra of another shape than `transform` gives, and for options that cannot be undone:
        `detrend`, an `output` other than complex, uneven `frequencies`, or gaps between windows.
    """
    spectra = as_array(spectra)
    if spectra.dtype.kind not in "biufc":
        raise ValueError(f"spectra must have a numeric dtype, not {spectra.dtype}")
    lengths, rank = sizes("shape", shape), len(sizes("window", window))
    if rank and len(lengths) != rank:
        raise ValueError(f"shape {lengths} needs a length for each of the window's {rank} axes")
    signal = spectra.shape[: -2 * rank] + lengths
    signal = moved(signal, undo(window_last(options.get("axes"), rank, len(signal))))
    dtype = precision_for(spectra.dtype)
    if not flag("onesided", options.get("onesided")):
        dtype = np.promote_types(dtype, np.complex64)
    description, batch, order = describe(signal, window, dtype, options)
    tapers = parse_synthesis(synthesis, description.axes, batch)
    with callers_numbers(order):
        native = _core.Plan.inverse(description, tapers)
    layout = Layout.of(native)
    expected = layout.positions + layout.bins[batch:]
    if spectra.shape != expected:
        raise ValueError(
            f"spectra has shape {spectra.shape}, but with this window and these options a signal "
            f"of shape {signal} has spectra of shape {expected}"
        )
    data = np.require(spectra, np.promote_types(layout.dtype, np.complex64), ["C", "A"])
    return _run(native, data, signal, order, out)


def filter(
    x: ArrayLike,
    window: Sizes,
    rule: Rule,
    *,
    synthesis: Tapers = None,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """Transforms every window, changes its spectrum by a rule and transforms back.

    No spectra are stored. The options are those of `transform`, and `synthesis` and `out` those of
    `inverse`, but `pad` is "reflect" by default, and what `detrend` removes is put back.

    Parameters
    ----------
    rule : tuple, "denoise" or function
        What each coefficient X becomes, where X is as `transform` gives it:

        - `("gain", g)`: `g * X`, with real or complex g that broadcasts to a spectrum's shape.
        - `("threshold", t)`: X if `abs(X) >= t`, else 0.
        - `("subtract", noise_power, floor)`: `X * max(1 - noise_power / abs(X)**2, floor)`.
        - `("goldstein", alpha)`: `X * abs(X)**alpha`.
        - `("denoise", sigma)`: removes white noise of that deviation; `"denoise"` estimates it.
        - A function changes a block of shape `(windows, *bins)` in place. It runs on several
          threads and in no fixed order, and must treat a window alike each time that it sees it.

    Returns
    -------
    ndarray
        Of x's shape, whatever `axes` is; real for real x, in the precision of the computation.
        Windows that hold a NaN or an infinity are left out, and a sample left with no weight keeps
        its value.
    """
    x = as_array(x)
    description, batch, order = describe(x.shape, window, x.dtype, options, pad="reflect")
    view = x.transpose(order)
    description = description.reading(view)
    tapers = parse_synthesis(synthesis, description.axes, batch)

    def bins() -> tuple[int, ...]:
        return Layout.of(_core.Plan(description.of_spectra())).bins[batch:]

    with callers_numbers(order):
        native = _core.Plan.filter(description, tapers, pack(rule, bins))
    edit = None
    if callable(rule):
        layout = Layout.of(native)
        edit = editor(rule, layout.bins[batch:], np.promote_types(layout.dtype, np.complex64))
    return _run(native, samples(view), x.shape, order, out, edit)


def _run(
    native: _core.Plan,
    data: Array,
    shape: tuple[int, ...],
    order: Order,
    out: Array | None,
    edit: Callable[[bytearray], None] | None = None,
) -> Array:
    """The samples in the caller's `shape`. C writes them row-major, with their axes in `order`."""
    dtype = Layout.of(native).dtype
    if out is None:
        out = allocate(moved(shape, order), dtype, "Use out= with a numpy.memmap.", native.allocate)
        native.run(data, out, edit=edit)
        # Without `axes` the result is no view, and so owns its memory.
        return out if order == tuple(sorted(order)) else out.transpose(undo(order))
    check_out(out, shape, dtype)
    view = out.transpose(order)
    if view.flags.c_contiguous:
        native.run(data, view, edit=edit)
        return out
    if np.may_share_memory(data, out):
        raise ValueError("the input and out overlap")
    # `out` may be larger than memory.
    for index in regions(view.shape, BLOCK_BYTES // dtype.itemsize):
        part = np.empty(counts(index), dtype)
        native.run(data, part, starts(index), counts(index), edit)
        view[index] = part
    return out
