"""Arrays that lie outside memory, as those of h5py, zarr and dask do, read a piece at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ._arrays import as_array, is_pandas, read
from ._axes import Order, moved, undo
from ._pieces import Piece, nested
from ._problem import Description
from ._regions import Index, counts, regions, starts
from ._values import Array


class Stored(NamedTuple):
    """`dtype` is that of what is read, which scaling may make differ from the source's own."""

    source: Any
    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    def whole(self) -> Array:
        return as_array(self.source[tuple(slice(0, n) for n in self.shape)])

    def read(self, piece: Piece, order: Order) -> Array:
        """The samples of a piece, which has the source's axes in `order`."""

        def part(index: Index) -> Array:
            return as_array(self.source[moved(index, undo(order))]).transpose(order)

        return piece.assemble(nested(piece.runs, part))


def pieces(
    description: Description, index: Index, most_samples: int, split: Order
) -> Iterator[tuple[Index, Piece]]:
    """Parts of the positions `index`, and their pieces, which hold about `most_samples` each.

    The parts are runs of positions in the row-major order of `index` transposed by `split`.
    """
    axes = description.axes
    most_samples += 2 * math.prod(axis.window for axis in axes)

    def parts(most: int) -> Iterator[Index]:
        return (moved(box, undo(split)) for box in regions(moved(counts(index), split), most))

    def samples_under(part: Index) -> int:
        return math.prod(
            (n - 1) * a.hop + a.window for a, n in zip(axes, counts(part), strict=True)
        )

    most = math.prod(counts(index))
    while samples_under(next(parts(most))) > most_samples:
        most //= 2
    for part in parts(most):
        positions = tuple(
            slice(start + run.start, start + run.stop)
            for start, run in zip(starts(index), part, strict=True)
        )
        yield part, Piece.for_positions(description, positions)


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
