"""A transform prepared for many arrays of one shape."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arrays import as_array
from ._average import Mean
from ._axes import callers_numbers, moved, undo
from ._features import FeatureOptions, Names, Selection
from ._memory import allocate, check_out
from ._options import Options
from ._problem import Description, Layout, alike, describe, samples
from ._recent import planned
from ._regions import BLOCK_BYTES, Index, counts, regions, starts
from ._stored import Stored, pieces, stored_or_array
from ._values import Array, Sizes, size, sizes

if TYPE_CHECKING:
    from typing_extensions import Unpack

Grid: TypeAlias = tuple[NDArray[np.float64], ...]

_SMALLER_SPECTRA = (
    "Use swdft.features for a few numbers per window, swdft.blocks to walk the result in parts, "
    "or out= with a numpy.memmap; hop, onesided and frequencies make it smaller."
)


class Plan:
    """A transform for arrays of one shape, checked and sized before any data is seen.

    `window` and `options` are those of `transform`. `dtype` is the input's, and sets the precision;
    an array of another dtype is computed in that precision too. A plan can be pickled, and used
    from several threads at once. `str(plan)` tells how the work will be done.
    """

    _is_temporary = False

    def __init__(
        self, shape: Sizes, window: Sizes, dtype: DTypeLike = np.float64, **options: Unpack[Options]
    ) -> None:
        self._describe(shape, window, dtype, options)
        _ = self._layout  # refuses now what cannot be done

    @classmethod
    def _for_one_call(
        cls, shape: Sizes, window: Sizes, dtype: DTypeLike, options: Mapping[str, Any]
    ) -> Plan:
        """It makes no C plan until it knows the operation, and how the data lies in memory."""
        plan = cls.__new__(cls)
        plan._is_temporary = True
        plan._describe(shape, window, dtype, options)
        return plan

    def _describe(
        self, shape: Sizes, window: Sizes, dtype: DTypeLike, options: Mapping[str, Any]
    ) -> None:
        self._description, self._batch, self._order = describe(
            sizes("shape", shape), window, dtype, options
        )
        self._latest: tuple[tuple[Description, bool], _core.Plan] | None = None

    @cached_property
    def _layout(self) -> Layout:
        return Layout.of(self._native(self._description.of_spectra()))

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the result: batch axes, positions, bins."""
        return self._layout.positions + self._bins

    @property
    def dtype(self) -> np.dtype[Any]:
        """The dtype of the result."""
        return self._layout.dtype

    @property
    def nbytes(self) -> int:
        """The size of the result."""
        return math.prod(self.shape) * self.dtype.itemsize

    @property
    def workspace_bytes(self) -> int:
        """The memory that one call of `transform` takes beyond its input and result."""
        return self._layout.workspace_bytes

    @property
    def frequencies(self) -> Grid:
        """For each axis of the window, the bins' frequencies in cycles per unit of `spacing`."""
        return self._grid(_core.Plan.frequencies)

    @property
    def coordinates(self) -> Grid:
        """For each axis of the window, where each position is centred: `spacing` times an index."""
        return self._grid(_core.Plan.coordinates)

    def transform(self, x: ArrayLike, *, out: Array | None = None) -> Array:
        """The spectrum of every window of x, as `swdft.transform` gives it."""
        x = self._input(x)
        native = self._native(self._description.reading(x))
        layout = Layout.of(native)
        shape = layout.positions + layout.bins[self._batch :]
        if out is None:
            out = allocate(shape, layout.dtype, _SMALLER_SPECTRA, native.allocate)
        else:
            check_out(out, shape, layout.dtype)
        native.run(samples(x), out)
        return out

    def features(
        self, x: ArrayLike, names: Names, **options: Unpack[FeatureOptions]
    ) -> dict[str, Array]:
        """Feature maps of x, as `swdft.features` gives them."""
        return self._maps(names, options, x)

    def average(self, x: ArrayLike) -> Array:
        """The mean power spectrum of x, as `swdft.average` gives it."""
        return self._average(stored_or_array(x))

    def blocks(
        self, x: ArrayLike, *, max_bytes: int = BLOCK_BYTES
    ) -> Iterator[tuple[Index, Array]]:
        """The result for x in parts, as `swdft.blocks` gives it."""
        return self._blocks(stored_or_array(x), max_bytes)

    def __str__(self) -> str:
        return self._layout.text.rstrip()

    def __repr__(self) -> str:
        return f"<swdft.Plan from {self._input_shape} to {self.shape} {self.dtype}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_latest": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Release 0.1.0 had no `axes`.
        vars(self).update({"_order": tuple(range(len(state["_description"].shape))), **state})
        # The kernels and the workspace are those of the machine and the release that load it.
        vars(self).pop("_layout", None)

    @property
    def _input_shape(self) -> tuple[int, ...]:
        return moved(self._description.shape, undo(self._order))

    @property
    def _bins(self) -> tuple[int, ...]:
        return self._layout.bins[self._batch :]

    def _native(self, description: Description, average: bool = False) -> _core.Plan:
        """A C plan fixes the sample type, strides and features too, so the latest one is kept."""
        latest, key = self._latest, (description, average)
        if latest is None or latest[0] != key:
            given = description, self._batch if average else -1
            with callers_numbers(self._order):
                native = planned(_core.Plan, *given) if self._is_temporary else _core.Plan(*given)
            latest = self._latest = key, native
        return latest[1]

    def _grid(self, query: Callable[[_core.Plan, int], bytearray]) -> Grid:
        native = self._native(self._description.of_spectra())
        axes = range(self._batch, len(self._description.shape))
        return tuple(np.frombuffer(query(native, axis)) for axis in axes)

    def _input(self, x: ArrayLike) -> Array:
        x = as_array(x)
        self._check_shape(x.shape)
        return x.transpose(self._order)

    def _check_shape(self, shape: tuple[int, ...]) -> None:
        if shape != self._input_shape:
            raise ValueError(f"the plan is for shape {self._input_shape}, not {shape}")

    def _select(self, names: Names, options: Mapping[str, Any], inputs: int) -> Selection:
        axes = self._description.axes
        return Selection(names, options, axes, self._batch, lambda: self._bins, inputs=inputs)

    def _maps(
        self, names: Names, options: Mapping[str, Any], *inputs: ArrayLike
    ) -> dict[str, Array]:
        x, second = alike(*map(self._input, inputs))
        selection = self._select(names, options, len(inputs))
        native = self._native(self._description.reading(x)._replace(features=selection.packed))
        layout = Layout.of(native)
        out = allocate(
            (*layout.positions, selection.width),
            layout.dtype,
            "Use a hop or fewer features, or pass the data through a swdft.Stream in parts.",
            native.allocate,
        )
        native.run(x, out, second=second)
        return selection.split(out)

    def _average(self, x: Stored | Array) -> Array:
        self._check_shape(x.shape)
        mean = Mean(self._description, self._batch, self._order)
        if isinstance(x, Stored):
            return mean.of_stored([x], BLOCK_BYTES)
        x = self._input(x)
        return mean.of_arrays(self._native(self._description.reading(x), average=True), samples(x))

    def _blocks(self, x: Stored | Array, max_bytes: int) -> Iterator[tuple[Index, Array]]:
        self._check_shape(x.shape)
        max_bytes = size("max_bytes", max_bytes)
        windows = max_bytes // (math.prod(self._bins) * self.dtype.itemsize)
        fill = self._from_store(x, max_bytes) if isinstance(x, Stored) else self._from_memory(x)

        def block(index: Index) -> tuple[Index, Array]:
            out = allocate(counts(index) + self._bins, self.dtype, "Use a smaller max_bytes.")
            fill(index, out)
            return index, out

        return map(block, regions(self._layout.positions, max(windows, 1)))

    def _from_memory(self, x: Array) -> Callable[[Index, Array], None]:
        x = self._input(x)
        native, data = self._native(self._description.reading(x)), samples(x)

        def fill(index: Index, out: Array) -> None:
            native.run(data, out, starts(index), counts(index))

        return fill

    def _from_store(self, x: Stored, max_bytes: int) -> Callable[[Index, Array], None]:
        """A block takes several reads if a hop or few frequencies make its samples outweigh it."""
        self._native(self._description)  # refuses at the call, and not at the first block
        row_major, most = tuple(range(len(x.shape))), max_bytes // x.dtype.itemsize

        def fill(index: Index, out: Array) -> None:
            for part, piece in pieces(self._description, index, most, row_major):
                piece.forward(out[part], x.read(piece, self._order))

        return fill
