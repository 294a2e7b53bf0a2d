"""From spectra to samples: the inverse and filters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arrays import as_array
from ._axes import Order, callers_numbers, moved, undo, window_last
from ._losses import Losses
from ._memory import allocate, check_out
from ._options import Options, parse_synthesis
from ._problem import Description, Layout, describe, precision_for, samples
from ._recent import planned
from ._regions import BLOCK_BYTES, counts, regions, starts
from ._rules import AnyRule, Packed, as_rule, doubles, pack
from ._tapers import PackedTaper, Tapers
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

    Warns
    -----
    CoverageWarning
        If the windows barely cover some samples at the ends. `pad` with `cover_end` covers them.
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
        native = planned(_core.Plan.inverse, description, tapers)
    layout = Layout.of(native)
    expected = layout.positions + layout.bins[batch:]
    if spectra.shape != expected:
        raise ValueError(
            f"spectra has shape {spectra.shape}, but with this window and these options a signal "
            f"of shape {signal} has spectra of shape {expected}"
        )
    data = np.require(spectra, np.promote_types(layout.dtype, np.complex64), ["C", "A"])
    return _run(native, description, data, order, out)


def filter(
    x: ArrayLike,
    window: Sizes,
    rule: AnyRule,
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
    rule : Rule, tuple, "denoise" or function
        What each coefficient X becomes, where X is as `transform` gives it. `Rule` describes them
        all. These are short forms:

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
        A missing sample stays missing, and one that no window gives any weight keeps its value.

    Warns
    -----
    CoverageWarning
        If samples come back unfiltered because of missing ones nearby; see the option `missing`.
    """
    x = as_array(x)
    job = Filter.of(x.shape, window, x.dtype, rule, synthesis, options)
    view, alphas = x.transpose(job.order), job.rule.alphas
    job = job._replace(description=job.description.reading(view))
    native = job.plan()
    if alphas is not None:
        alphas = doubles(as_array(alphas).transpose(job.order))
    more = {"edit": job.editor(native), "alphas": alphas, "sigmas": job.rule.sigmas}
    return _run(native, job.description, samples(view), job.order, out, **more)


class Filter(NamedTuple):
    """The arguments of `filter`, in the form that C takes."""

    description: Description
    batch: int
    order: Order
    synthesis: tuple[PackedTaper, ...]
    rule: Packed

    @classmethod
    def of(
        cls,
        shape: tuple[int, ...],
        window: Sizes,
        dtype: DTypeLike,
        rule: AnyRule,
        synthesis: Tapers,
        options: Mapping[str, Any],
    ) -> Filter:
        description, batch, order = describe(shape, window, dtype, options, pad="reflect")
        tapers = parse_synthesis(synthesis, description.axes, batch)

        def bins() -> tuple[int, ...]:
            with callers_numbers(order):
                return Layout.of(_core.Plan(description.of_spectra())).bins[batch:]

        return cls(description, batch, order, tapers, pack(as_rule(rule), description, order, bins))

    def plan(self) -> _core.Plan:
        with callers_numbers(self.order):
            return planned(_core.Plan.filter, self.description, self.synthesis, self.rule.fields)

    def editor(self, native: _core.Plan) -> Any:
        layout = Layout.of(native)
        return self.rule.editor(layout.bins[self.batch :], layout.dtype, tuple(sorted(self.order)))


def _run(
    native: _core.Plan,
    description: Description,
    data: Array,
    order: Order,
    out: Array | None,
    **job: Any,
) -> Array:
    """The samples in the caller's shape. C writes them row-major, with their axes in `order`."""
    dtype = Layout.of(native).dtype
    if out is None:
        view = allocate(description.shape, dtype, "Use out= with a numpy.memmap.", native.allocate)
        # Without `axes` the result is no view, and so owns its memory.
        out = view if order == tuple(sorted(order)) else view.transpose(undo(order))
    else:
        check_out(out, moved(description.shape, undo(order)), dtype)
        view = out.transpose(order)
    if view.flags.c_contiguous:
        losses = Losses(*native.run(data, view, **job))
    else:
        losses = _run_in_parts(native, data, view, job)
    losses.tell(description)
    return out


def _run_in_parts(native: _core.Plan, data: Array, out: Array, job: Mapping[str, Any]) -> Losses:
    """For an `out` that C cannot write to, and that may be larger than memory."""
    if np.may_share_memory(data, out):
        raise ValueError("the input and out overlap")
    if job.get("alphas") is not None and np.may_share_memory(job["alphas"], out):
        raise ValueError("the rule's alpha and out overlap")
    losses = Losses()
    for index in regions(out.shape, BLOCK_BYTES // out.itemsize):
        part = np.empty(counts(index), out.dtype)
        losses = losses.plus(native.run(data, part, starts(index), counts(index), **job))
        out[index] = part
    return losses
