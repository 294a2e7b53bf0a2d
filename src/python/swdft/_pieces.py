"""Pieces of a large array that give parts of its result, with the bits of the whole.

A piece has its padding spelled out, and is planned without any. Only where holes are filled does it
keep the array's `pad`, since filling comes first; it then reaches one window further each way.
Filling goes round an axis that wraps, so there a piece near one end also has some of the other.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._options import Axis
from ._problem import Description, alike
from ._regions import Index
from ._values import Array, choice

Item = TypeVar("Item")


class Cut(NamedTuple):
    """A piece along one axis."""

    start: int  # its samples, which count from the array's first; padding lies beyond the ends
    stop: int
    origin: int  # the position in the array of its first window
    first: int  # the region of its result that is wanted
    length: int
    head: int = 0  # so many of its first samples are the array's first instead
    tail: int = 0  # and so many of its last the array's last


def cut_for_positions(whole: Description, a: int, positions: slice) -> Cut:
    axis = whole.axes[a]
    start, stop = _under(axis, positions.start, positions.stop - 1)
    cut = Cut(start, stop, positions.start, 0, positions.stop - positions.start)
    cut = _with_halo(axis, whole.shape[a], cut) if _fills(whole) else cut
    return cut._replace(first=positions.start - cut.origin)


def cut_for_samples(whole: Description, a: int, samples: slice) -> Cut:
    """For a filter, which needs every window that touches them."""
    axis = whole.axes[a]
    before, _ = _core.margins(axis.pad, axis.window)
    positions = _core.positions(axis.pad, whole.shape[a], axis.window, axis.hop, True)
    # An unpadded axis may end in samples under no window. Their piece still needs one.
    last = min((before + samples.stop - 1) // axis.hop, positions - 1)
    origin = min(max((before + samples.start - axis.window) // axis.hop + 1, 0), last)
    start, stop = _under(axis, origin, last)
    cut = Cut(start, max(stop, samples.stop), origin, 0, samples.stop - samples.start)
    cut = _with_halo(axis, whole.shape[a], cut) if _fills(whole) else cut
    return cut._replace(first=samples.start - cut.start)


def runs(whole: Description, a: int, cut: Cut) -> list[slice]:
    """The samples of the array that a cut holds or repeats: rising, apart, and at least one."""
    length = whole.shape[a]
    inside, *margins = _parts(whole.axes[a], length, cut.start + cut.head, cut.stop - cut.tail)
    spans = [(0, cut.head), (inside.start, inside.stop), (length - cut.tail, length)]
    spans = [(low, high) for low, high in spans if low < high]
    spans += [(int(m.min()), int(m.max()) + 1) for m in (m[m >= 0] for m in margins) if m.size]
    joined: list[slice] = []
    for low, high in sorted(spans) or [(0, 1)]:
        if joined and low <= joined[-1].stop:
            joined[-1] = slice(joined[-1].start, max(high, joined[-1].stop))
        else:
            joined.append(slice(low, high))
    return joined


def nested(choices: Sequence[Sequence[Item]], leaf: Callable[[tuple[Item, ...]], Any]) -> Any:
    """Lists as `numpy.block` takes them, with a leaf for each way to take one choice per axis."""

    def level(taken: tuple[Item, ...]) -> Any:
        if len(taken) == len(choices):
            return leaf(taken)
        return [level((*taken, item)) for item in choices[len(taken)]]

    return level(())


class Piece(NamedTuple):
    whole: Description
    cuts: tuple[Cut, ...]

    @classmethod
    def for_positions(cls, whole: Description, positions: Index) -> Piece:
        return cls(whole, tuple(cut_for_positions(whole, a, p) for a, p in enumerate(positions)))

    @property
    def description(self) -> Description:
        own = self.whole._replace(
            shape=tuple(cut.stop - cut.start for cut in self.cuts),
            strides=(),
            origin=tuple(cut.origin for cut in self.cuts),
        )
        if _fills(own):
            return own
        unpadded = tuple(axis._replace(pad=0) for axis in own.axes)
        return own._replace(axes=unpadded).having(cover_end=False)

    @property
    def first(self) -> tuple[int, ...]:
        return tuple(cut.first for cut in self.cuts)

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(cut.length for cut in self.cuts)

    @property
    def runs(self) -> list[list[slice]]:
        return [runs(self.whole, a, cut) for a, cut in enumerate(self.cuts)]

    def assemble(self, parts: Any) -> Array:
        """The piece's samples, from `nested` arrays that together hold its `runs`."""
        only = parts
        while isinstance(only, list) and len(only) == 1:
            only = only[0]
        data: Array = np.block(parts) if isinstance(only, list) else only
        for a, cut in enumerate(self.cuts):
            if cut.start < 0 or cut.stop > self.whole.shape[a]:
                data = np.moveaxis(self._padded(np.moveaxis(data, a, 0), a), 0, a)
        return data

    def forward(self, out: Array, *inputs: Array) -> None:
        """Stores the wanted spectra, or features, of the piece's samples."""
        x, second = alike(*inputs)
        _core.Plan(self.description.reading(x)).run(x, out, self.first, self.counts, second=second)

    def _padded(self, held: Array, a: int) -> Array:
        """Spells out the padding of axis `a`, which comes first in `held`."""
        cut = self.cuts[a]
        lows, highs = np.array([(run.start, run.stop) for run in runs(self.whole, a, cut)]).T
        offsets = np.cumsum(highs - lows) - highs

        def place(indices: Any) -> Any:
            return indices + offsets[np.searchsorted(highs, indices, "right")]

        def margin(indices: NDArray[np.intp]) -> Array:
            values = np.zeros((len(indices), *held.shape[1:]), held.dtype)
            values[indices >= 0] = held[place(indices[indices >= 0])]
            return values

        inside, before, after = _parts(self.whole.axes[a], self.whole.shape[a], cut.start, cut.stop)
        first = place(inside.start) if inside else 0
        return np.concatenate([margin(before), held[first : first + len(inside)], margin(after)])


def _fills(description: Description) -> bool:
    return description.settings.missing == choice("missing", "fill")


def _under(axis: Axis, first: int, last: int) -> tuple[int, int]:
    """The samples under the windows from one position to another."""
    before, _ = _core.margins(axis.pad, axis.window)
    return first * axis.hop - before, last * axis.hop - before + axis.window


def _parts(
    axis: Axis, length: int, start: int, stop: int
) -> tuple[range, NDArray[np.intp], NDArray[np.intp]]:
    """The indices within the array, and those that the padding at each end repeats, or -1."""
    before = np.arange(start, min(stop, 0), dtype=np.intp)
    after = np.arange(max(start, length), stop, dtype=np.intp)
    for margin in (before, after):
        _core.unpad(axis.pad, length, margin)
    return range(max(start, 0), min(stop, length)), before, after


def _with_halo(axis: Axis, length: int, cut: Cut) -> Cut:
    """With the samples that filling its own needs, and no padding, from a multiple of the hop."""
    halo = axis.window if axis.window > 1 else 0
    low, high = cut.start - halo, cut.stop + halo
    if axis.pad != choice("pad", "wrap"):
        _, *margins = _parts(axis, length, cut.start, cut.stop)
        repeated = np.concatenate([*margins, np.clip([cut.start, cut.stop - 1], 0, length - 1)])
        repeated = repeated[repeated >= 0]
        low, high = max(int(repeated.min()) - halo, 0), min(int(repeated.max()) + 1 + halo, length)
    low -= low % axis.hop
    head, tail = -(-max(high - length, 0) // axis.hop) * axis.hop, max(-low, 0)
    start, stop = max(low, 0) - head, min(high, length) + tail
    if start < 0 or stop > length:
        start, stop, head, tail = 0, length, 0, 0
    return cut._replace(start=start, stop=stop, origin=start // axis.hop, head=head, tail=tail)
