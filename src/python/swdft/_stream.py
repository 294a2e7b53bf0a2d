"""The transform, or the filter, of data that arrives over time."""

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
from ._features import AllOptions, Bins, Names, Selection, separate
from ._losses import Losses
from ._memory import allocate
from ._options import Options, parse_synthesis
from ._problem import Description, Layout, describe
from ._rules import AnyRule, Rule, as_rule, is_array, pack
from ._tapers import PackedTaper, Tapers
from ._values import Array, Sizes, choice, sizes

if TYPE_CHECKING:
    from typing_extensions import Unpack

Result = TypeVar("Result", Array, dict[str, Array])


class Stream(Generic[Result]):
    """The transform of an array of shape `(time, *slice_shape)`, fed a few slices at a time.

    A slice is a sample, a scan line or a frame. Joined along `time_axis`, the results of all
    pushes and the final flush equal `transform` of the whole array. With `features`, which takes
    the `names` of `swdft.features`, they are dicts of maps instead.

    With a `rule`, and `synthesis` if wanted, the stream is a live filter with the defaults of
    `swdft.filter`. Its results are the filtered slices, at most one window behind the data. Joined,
    they equal the result of `filter`. "denoise" needs its sigma.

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
        rule: AnyRule | None = None,
        synthesis: Tapers = None,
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
        rule: AnyRule | None = None,
        synthesis: Tapers = None,
        **options: Any,
    ) -> None:
        if features is not None and rule is not None:
            raise ValueError("a stream takes features or a rule, but not both")
        if synthesis is not None and rule is None:
            raise ValueError("synthesis is for a stream that filters: give it a rule too")
        of_transform, of_features = (options, {}) if features is None else separate(options)
        shape: tuple[int, ...] = (1, *sizes("slice_shape", slice_shape))
        if len(sizes("window", window)) > len(shape):
            raise ValueError(
                f"slice_shape {shape[1:]} is too short for the window {window}: it needs the "
                "length of every axis but time"
            )
        pad = "none" if rule is None else "reflect"
        description, batch, order = describe(shape, window, dtype, of_transform, pad)
        self._time_axis: int = order.index(0)
        if self._time_axis > batch:
            raise ValueError(f"a stream needs time, axis 0, first in axes, not {order[batch:]}")
        self._dtype = description.dtype
        self._slice_shape: tuple[int, ...] = shape[1:]
        # C streams along its first axis, so time goes back there.
        time_first = (self._time_axis, *(a for a in range(len(shape)) if a != self._time_axis))
        self._order = moved(order, time_first)
        axes = moved(description.axes, time_first)
        tapers = parse_synthesis(synthesis, description.axes, batch)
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
        self._description: Description = description
        self._filters: bool = rule is not None
        self._edit: Callable[[bytearray, bytes], None] | None = None
        if rule is None:
            with callers_numbers(self._order):
                self._native = _core.Stream(description)
        else:
            tapers = moved(tapers, time_first) if tapers else ()
            self._native = self._live_filter(as_rule(rule), tapers, bins, undo(time_first))
            self._time_axis = 0
        self._layout: Layout = Layout.of(self._native)
        self._bins = moved(self._layout.bins, undo(time_first))[batch:]
        self._slices = 0
        self._position = 0
        self._told = 0
        self._unfinished = False
        self._lock = threading.Lock()

    def _live_filter(
        self, rule: Rule, tapers: tuple[PackedTaper, ...], bins: Bins, columns: tuple[int, ...]
    ) -> _core.Stream:
        description = self._description
        if is_array(rule.parameters.get("alpha")):
            raise ValueError("a stream needs one number as the rule's alpha, not an array")
        packed = pack(rule, description, self._order, bins)
        sigmas = b"" if packed.sigmas is None else packed.sigmas.tobytes()
        dtype = _filtered_dtype(description)
        slice_bytes = math.prod(self._slice_shape) * dtype.itemsize
        with callers_numbers(self._order):
            native = _core.Stream.filter(description, tapers, packed.fields, sigmas, slice_bytes)
        if packed.function:
            self._edit = packed.editor(bins(), dtype, columns)
        return native

    @property
    def position(self) -> int:
        """The position in time of the next result; for a filter, the number of its next slice."""
        return self._position

    @property
    def time_axis(self) -> int:
        """The axis of a result that counts positions in time: 0, unless `axes` moves time."""
        return self._time_axis

    def push(self, slices: ArrayLike) -> Result:
        """Takes any number of slices, or one, and returns the windows that they complete.

        A filter returns the slices that are now finished, and warns the first time that holes
        leave some unfiltered. The result may be empty along `time_axis`. After Ctrl-C, or an
        exception in the rule's function, the stream needs a `reset`.
        """
        data = self._input(read(slices))
        with self._exclusive():
            result = self._deliver(
                self._most_results(len(data)),
                lambda out: self._native.push(data, len(data), out, self._edit),
            )
            self._slices += len(data)
            if self._filters and not self._told:
                self._tell(" so far")
        return result

    def flush(self) -> Result:
        """Ends the data: returns the windows, or a filter's slices, that are left, and resets."""
        with self._exclusive():
            started = self._slices > 0
            result = self._deliver(
                self._most_results(None), lambda out: self._native.flush(out, self._edit)
            )
            self._slices = self._position = 0
            try:
                if self._filters and started:
                    self._tell(" in all")
            finally:
                self._told = 0
        return result

    def reset(self) -> None:
        """Forgets all data and starts again at position 0."""
        with self._exclusive():
            self._native.reset()
            self._slices = self._position = self._told = 0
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

    def _most_results(self, pushed: int | None) -> int:
        """How many positions in time a push of so many slices can finish, or a flush."""
        if self._filters:
            return self._slices + (pushed or 0) - self._position
        time = self._description.axes[0]
        leading, trailing = _core.margins(time.pad, time.window)
        if pushed is None:
            pushed = trailing + (time.hop - 1 if self._description.settings.cover_end else 0)
        covered = (leading + self._slices + pushed - time.window) // time.hop + 1
        return max(covered - self._position, 0)

    def _deliver(self, most: int, call: Callable[[Array], int]) -> Result:
        if self._unfinished:
            raise RuntimeError("an interrupted call lost results; the stream needs a reset()")
        of_windows = (*self._layout.positions[1:], self._layout.window_values)
        shape: tuple[int, ...] = self._description.shape[1:] if self._filters else of_windows
        advice = "Push fewer slices at a time, or ask for features."
        out = allocate((most, *shape), self._layout.dtype, advice)
        self._unfinished = True
        rows = out[: most * call(out) // max(out.nbytes, 1)]
        self._position += len(rows)
        self._unfinished = False
        return cast(Result, self._arrange(rows))

    def _tell(self, when: str) -> None:
        losses = Losses(*self._native.losses())
        if losses.unfiltered_samples > self._told:
            self._told = losses.unfiltered_samples
            losses.tell(self._description, when)

    def _arrange(self, rows: Array) -> Array | dict[str, Array]:
        """From C's results, with a window's values as the last axis, to the batch calls' layout."""
        if self._filters:
            return rows.transpose(undo(self._order))
        if self._time_axis:
            rows = np.moveaxis(rows, 0, self._time_axis)
        if self._selection:
            return self._selection.split(rows)
        return rows.reshape(rows.shape[:-1] + self._bins)


def _filtered_dtype(description: Description) -> np.dtype[Any]:
    single = description.settings.precision == choice("precision", "single")
    real = np.dtype(np.float32 if single else np.float64)
    return np.promote_types(real, np.complex64) if description.dtype.kind == "c" else real


def _fits(data: Array, dtype: np.dtype[Any]) -> bool:
    """Rounding to a narrower float is expected; wrapping an integer or dropping a part is not."""
    if np.can_cast(data.dtype, dtype, "same_kind" if dtype.kind in "fc" else "safe"):
        return True
    if data.dtype.kind not in "iu":
        return False
    limits = np.iinfo(dtype)
    return limits.min <= int(data.min(initial=0)) and int(data.max(initial=0)) <= limits.max
