"""Arrays that lie outside memory, as those of h5py, zarr and dask do, read a piece at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arrays import as_array, is_pandas, read
from ._axes import Order, moved, undo
from ._options import Axis
from ._problem import Description, samples
from ._regions import Index, counts, regions, starts
from ._values import CODES, Array


class Piece(NamedTuple):
    """The samples under some windows, with their padding spelled out, and how to plan them."""

    part: Index  # of the positions that were asked for
    data: Array
    description: Description
    origin: tuple[int, ...]  # gives a piece the bits of the whole array


class Stored(NamedTuple):
    """`dtype` is that of what is read, which scaling may make differ from the source's own."""

    source: Any
    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    def pieces(
        self, description: Description, order: Order, index: Index, max_bytes: int, split: Order
    ) -> Iterator[Piece]:
        """Reads the samples under the positions `index`, about `max_bytes` at a time.

        `description` and `index` have the source's axes in `order`. The pieces are runs of
        positions in the row-major order of `index` transposed by `split`.
        """
        axes, back = description.axes, undo(order)
        unpadded = description._replace(axes=tuple(axis._replace(pad=0) for axis in axes))
        most_samples = max_bytes // self.dtype.itemsize + 2 * math.prod(a.window for a in axes)

        def parts(most: int) -> Iterator[Index]:
            return (moved(box, undo(split)) for box in regions(moved(counts(index), split), most))

        most = math.prod(counts(index))
        while math.prod(map(_span, axes, counts(next(parts(most))))) > most_samples:
            most //= 2
        for part in parts(most):
            positions = tuple(
                slice(start + run.start, start + run.stop)
                for start, run in zip(starts(index), part, strict=True)
            )
            data = self._gather(moved(axes, back), moved(positions, back), ()).transpose(order)
            planned = unpadded._replace(shape=data.shape).reading(data)
            yield Piece(part, samples(data), planned, starts(positions))

    def _gather(self, axes: tuple[Axis, ...], positions: Index, chosen: Index) -> Array:
        """The padded samples under the positions, but the source's `chosen` on the first axes."""
        a = len(chosen)
        if a == len(axes):
            return as_array(self.source[chosen])
        axis, length = axes[a], self.shape[a]
        start = positions[a].start * axis.hop - _core.margins(axis.pad, axis.window)[0]
        stop = start + _span(axis, positions[a].stop - positions[a].start)
        first, end = max(start, 0), min(stop, length)
        inside = self._gather(axes, positions, (*chosen, slice(first, end)))

        def margin(padded: range) -> Array:
            if axis.pad == CODES["pad"]["zero"] or not padded:
                shape = (*inside.shape[:a], len(padded), *inside.shape[a + 1 :])
                return np.zeros(shape, inside.dtype)
            indices = np.arange(padded.start, padded.stop, dtype=np.intp)
            _core.unpad(axis.pad, length, indices)
            low, high = int(indices.min()), int(indices.max()) + 1
            if first <= low and high <= end:
                held, low = inside, first
            else:
                held = self._gather(axes, positions, (*chosen, slice(low, high)))
            taken: Array = held.take(indices - low, a)
            return taken

        if (first, end) == (start, stop):
            return inside
        before, after = margin(range(start, first)), margin(range(end, stop))
        return np.concatenate([before, inside, after], a)


def stored_or_array(x: Any) -> Stored | Array:
    """Takes x for a stored array if slices read one sample of it, and otherwise reads it whole."""
    shape = getattr(x, "shape", None)
    if (
        not isinstance(x, np.ndarray)
        and not is_pandas(x)
        and isinstance(getattr(x, "dtype", None), np.dtype)
        and isinstance(shape, tuple)
        and all(isinstance(n, int | np.integer) and n > 0 for n in shape)
    ):
        try:
            sample = read(x[(slice(0, 1),) * len(shape)]).values
        except (TypeError, LookupError, NotImplementedError):
            return as_array(x)
        if sample.shape == (1,) * len(shape):
            return Stored(x, tuple(map(int, shape)), sample.dtype)
    return as_array(x)


def _span(axis: Axis, positions: int) -> int:
    """How many samples so many successive windows reach over."""
    return (positions - 1) * axis.hop + axis.window
