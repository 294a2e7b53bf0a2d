"""The transform of data that arrives over time."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arrays import Data, read
from ._axes import callers_numbers, moved, undo
from ._features import AllOptions, Names, Selection, separate
from ._memory import allocate
from ._options import Options
from ._problem import Layout, describe
from ._values import Array, Sizes, sizes

if TYPE_CHECKING:
    from typing_extensions import Unpack

Result = TypeVar("Result", Array, dict[str, Array])


class Stream(Generic[Result]):
    """The transform of an array of shape `(time, *slice_shape)`, fed a few slices at a time.

    A slice is a sample, a scan line or a frame. Joined along `time_axis`, the results of all
    pushes and the final flush equal `transform` of the whole array. With `features`, which takes
    the `names` of `swdft.features`, they are dicts of maps instead.

    `axes` counts time as axis 0, which must come first if it is named. For samples of shape
    `(time, channels)`, `axes=0` gives results of shape `(channels, positions, bins)`.

    `window` and `options` are those of `transform`, and `dtype` is the input's. Wrap padding in
    time is refused. A stream computes on the calling thread unless `threads` asks for several, and
    serves one caller at a time.
    """

    @overload
    def __init__(
        self: Stream[Array],
        window: Sizes,
        slice_shape: Sizes = (),
        dtype: DTypeLike = np.float64,
        *,
        features: None = None,
        **options: Unpack[Options],
    ) -> None: ...

    @overload
    def __init__(
        self: Stream[dict[str, Array]],
        window: Sizes,
        slice_shape: Sizes = (),
        dtype: DTypeLike = np.float64,
        *,
        features: Names,
        **options: Unpack[AllOptions],
    ) -> None: ...

    def __init__(
        self,
        window: Sizes,
        slice_shape: Sizes = (),
        dtype: DTypeLike = np.float64,
        *,
        features: Names | None = None,
        **options: Any,
    ) -> None:
        of_transform, of_features = (options, {}) if features is None else separate(options)
        shape: tuple[int, ...] = (1, *sizes("slice_shape", slice_shape))
        if len(sizes("window", window)) > len(shape):
            raise ValueError(
                f"slice_shape {shape[1:]} is too short for the window {window}: it needs the "
                "length of every axis but time"
            )
        description, batch, order = describe(shape, window, dtype, of_transform)
        self._time_axis: int = order.index(0)
        if self._time_axis > batch:
            raise ValueError(f"a stream needs time, axis 0, first in axes, not {order[batch:]}")
        self._dtype = description.dtype
        self._slice_shape: tuple[int, ...] = shape[1:]
        # C streams along its first axis, so time goes back there.
        time_first = (self._time_axis, *(a for a in range(len(shape)) if a != self._time_axis))
        self._order = moved(order, time_first)
        axes = moved(description.axes, time_first)
        one_window = description._replace(shape=moved((axes[0].window, *shape[1:]), order))

        def bins() -> tuple[int, ...]:
            with callers_numbers(order):
                return Layout.of(_core.Plan(one_window.of_spectra())).bins[batch:]

        self._selection = None
        if features is not None:
            windowed = undo(time_first)[batch:] if self._time_axis else ()
            self._selection = Selection(features, of_features, axes, batch, bins, windowed)

        # Integers go to C as floats that hold them exactly, since any slice may need NaN.
        description = description.reading(np.empty(0, np.promote_types(self._dtype, "f4")))
        strides = [description.dtype.itemsize * math.prod(shape[a + 1 :]) for a in self._order]
        description = description._replace(
            shape=moved(shape, self._order),
            strides=tuple(strides),
            axes=axes,
            features=self._selection.packed if self._selection else (),
        )
        description = description.having(channel_axes=self._order[::-1].index(order[-1]))
        self._description = description
        with callers_numbers(self._order):
            self._native = _core.Stream(description)
        self._layout = Layout.of(self._native)
        self._bins = moved(self._layout.bins, undo(time_first))[batch:]
        self._slices = 0
        self._position = 0
        self._unfinished = False
        self._lock = threading.Lock()

    @property
    def position(self) -> int:
        """The position in time of the next result."""
        return self._position

    @property
    def time_axis(self) -> int:
        """The axis of a result that counts positions in time: 0, unless `axes` moves time."""
        return self._time_axis

    def push(self, slices: ArrayLike) -> Result:
        """Takes any number of slices, or one, and returns the windows that they complete.

        The result may be empty along `time_axis`. After Ctrl-C the stream needs a `reset`.
        """
        data = self._input(read(slices))
        with self._exclusive():
            return self._deliver(len(data), lambda out: self._native.push(data, len(data), out))

    def flush(self) -> Result:
        """Ends the data: returns the windows that reach into the trailing padding, and resets."""
        time = self._description.axes[0]
        _, trailing = _core.margins(time.pad, time.window)
        with self._exclusive():
            result = self._deliver(trailing, self._native.flush)
            self._slices = self._position = 0
        return result

    def reset(self) -> None:
        """Forgets all data and starts again at position 0."""
        with self._exclusive():
            self._native.reset()
            self._slices = self._position = 0
            self._unfinished = False

    def __str__(self) -> str:
        return self._layout.text.rstrip()

    @contextmanager
    def _exclusive(self) -> Iterator[None]:
        if not self._lock.acquire(blocking=False):
            raise RuntimeError("the stream is in use by another call")
        try:
            yield
        finally:
            self._lock.release()

    def _input(self, given: Data) -> Array:
        slice_shape, data = self._slice_shape, given.filled()
        if data.shape == slice_shape:
            data = data[np.newaxis]
        if data.ndim == 0 or data.shape[1:] != slice_shape:
            raise ValueError(f"shape {data.shape} does not hold slices of shape {slice_shape}")
        present = given.values if given.missing is None else given.values[~given.missing]
        # Iteration over masked integers gives numpy.ma.masked, which is a float.
        only_gaps = given.missing is not None and not present.size and data.dtype.kind == "f"
        if not only_gaps and not _fits(present, self._dtype):
            raise ValueError(f"a stream of {self._dtype} cannot take {present.dtype} without loss")
        return np.require(data, self._description.dtype, ["C", "A"])

    def _deliver(self, slices: int, call: Callable[[Array], int]) -> Result:
        """Runs a call that adds `slices` slices of data or padding."""
        if self._unfinished:
            raise RuntimeError("an interrupted call lost windows; the stream needs a reset()")
        time = self._description.axes[0]
        leading, _ = _core.margins(time.pad, time.window)
        covered = (leading + self._slices + slices - time.window) // time.hop + 1
        most = max(covered - self._position, 0)
        advice = "Push fewer slices at a time, or ask for features."
        out = allocate(
            (most, *self._layout.positions[1:], self._layout.window_values),
            self._layout.dtype,
            advice,
        )
        self._unfinished = True
        rows = out[: most * call(out) // max(out.nbytes, 1)]
        self._slices += slices
        self._position += len(rows)
        self._unfinished = False
        return cast(Result, self._arrange(rows))

    def _arrange(self, rows: Array) -> Array | dict[str, Array]:
        """From C's results, with a window's values as the last axis, to the batch calls' layout."""
        if self._time_axis:
            rows = np.moveaxis(rows, 0, self._time_axis)
        if self._selection:
            return self._selection.split(rows)
        return rows.reshape(rows.shape[:-1] + self._bins)


def _fits(data: Array, dtype: np.dtype[Any]) -> bool:
    """Rounding to a narrower float is expected; wrapping an integer or dropping a part is not."""
    if np.can_cast(data.dtype, dtype, "same_kind" if dtype.kind in "fc" else "safe"):
        return True
    if data.dtype.kind not in "iu":
        return False
    limits = np.iinfo(dtype)
    return limits.min <= int(data.min(initial=0)) and int(data.max(initial=0)) <= limits.max
