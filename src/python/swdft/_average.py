"""Means over all positions: of the power of one input, or of products of the spectra of two."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._axes import Order, callers_numbers, undo
from ._losses import Losses
from ._memory import allocate
from ._pieces import Piece
from ._problem import Description, Layout, alike
from ._recent import planned
from ._stored import Stored, pieces
from ._values import Array, choice

_ADVICE = "Average fewer channels at a time."


class Mean(NamedTuple):
    """`cross` is "csd" or "coherence" for two inputs, and None for one."""

    description: Description
    batch: int
    order: Order
    cross: str | None = None

    def plan(self) -> _core.Plan:
        cross = choice("cross", self.cross) if self.cross else -1
        with callers_numbers(self.order):
            return planned(_core.Plan, self.description, self.batch, cross)

    def of_arrays(self, native: _core.Plan, x: Array, second: Array | None = None) -> Array:
        """The arrays are as the description and its plan say."""
        layout = Layout.of(native)
        shape = layout.positions[: self.batch] + layout.bins[self.batch :]
        out = allocate(shape, layout.dtype, _ADVICE)
        Losses(*native.run(x, out, second=second)).tell(self.description)
        return out

    def of_whole(self, *inputs: Array) -> Array:
        """The arrays are as the caller gave them."""
        x, second = alike(*(array.transpose(self.order) for array in inputs))
        own = self._replace(description=self.description.reading(x))
        return own.of_arrays(own.plan(), x, second)

    def of_stored(self, inputs: Sequence[Stored], max_bytes: int) -> Array:
        most = max_bytes // sum(x.dtype.itemsize for x in inputs)
        if math.prod(self.description.shape) <= most:
            # Going by way of sums would round the means once more.
            return self.of_whole(*(x.whole() for x in inputs))
        layout = Layout.of(self.plan())
        shape = (*layout.positions[: self.batch], self.sum_count(layout))
        total = allocate(shape, np.dtype(np.float64), _ADVICE)
        total[...] = 0
        everything = tuple(slice(0, n) for n in layout.positions)
        # Pieces follow the source's own order, so that a file is read once, from start to end.
        for part, piece in pieces(self.description, everything, most, undo(self.order)):
            data = [x.read(piece, self.order) for x in inputs]
            total[part[: self.batch]] += self.sums(layout, piece, data)
        return self.finish(layout, total)

    def sum_count(self, layout: Layout) -> int:
        return math.prod(layout.bins) * (4 if self.cross else 1) + 1

    def sums(self, layout: Layout, piece: Piece, inputs: Sequence[Array]) -> Array:
        """For each batch item of a piece: the sums over its windows, and then their number."""
        x, second = alike(*inputs)
        own = self._replace(description=piece.description.reading(x))
        if self.cross:
            native = own._replace(cross="means").plan()
        else:
            powers = own.description.having(output=choice("output", "power"))
            native = own._replace(description=powers).plan()
        items = piece.counts[: self.batch]
        dtype = np.dtype(np.float64) if self.cross else layout.dtype
        means = np.empty((*items, self.sum_count(layout) - 1), dtype)
        windows = np.empty((*items, 1), np.uintp)
        native.run(x, means, piece.first, piece.counts, counts=windows, second=second)
        sums = np.where(windows > 0, means, 0).astype(np.float64) * windows
        return np.concatenate([sums, windows], -1)

    def finish(self, layout: Layout, total: Array) -> Array:
        """The result, from the `sums` of all pieces."""
        kept = total[..., -1:]
        windows = math.prod(layout.positions[self.batch :]) * kept.size
        Losses(windows, windows - int(kept.sum())).tell(self.description)
        with np.errstate(all="ignore"):
            result: Any = total[..., :-1] / kept
            if self.cross:
                result = self._crossed(*(result[..., i::4] for i in range(4)))
            elif self.description.settings.output == choice("output", "db"):
                result = 10 * np.log10(result)
            shape = total.shape[:-1] + layout.bins[self.batch :]
            return np.asarray(result, layout.dtype).reshape(shape)

    def _crossed(self, xx: Array, yy: Array, real: Array, imaginary: Array) -> Any:
        if self.cross == "csd":
            return real + 1j * imaginary
        # The product of the powers could leave the range of a double.
        coherence = np.minimum((np.hypot(real, imaginary) / np.sqrt(xx) / np.sqrt(yy)) ** 2, 1)
        return np.where((xx == 0) | (yy == 0), 0, coherence)
