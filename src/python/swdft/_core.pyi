from collections.abc import Callable
from typing import Any, TypeAlias, final

from numpy.typing import NDArray

from ._problem import Description
from ._tapers import PackedTaper

_Edit: TypeAlias = Callable[[bytearray, bytes], None] | None
_Losses: TypeAlias = tuple[int, int, int, int]

# From a field's name to the items of a _values.Field, in the order of its struct.
DESC_FIELDS: dict[str, tuple[str, bool, bool, int, dict[str, int]]]
FEATURE_FIELDS: dict[str, tuple[str, bool, bool, int, dict[str, int]]]
RULE_FIELDS: dict[str, tuple[str, bool, bool, int, dict[str, int]]]
TAPER_PARAMETERS: dict[str, str]  # of the tapers that take a number, its name
FEATURE_WIDTHS: dict[str, str]  # "one" value, or one for each of the "axes" or "rings"
CROSSES: dict[str, int]
ANY_COVERAGE: float
MAX_RANK: int
VERSION: str

# The samples of padding before an axis, and after it.
def machine() -> str: ...
def margins(pad: int, window: int, /) -> tuple[int, int]: ...

# How many windows an axis has.
def positions(pad: int, length: int, window: int, hop: int, cover_end: bool, /) -> int: ...

# Replaces indices of dtype intp that lie beyond an axis by those of the samples that they copy.
def unpad(pad: int, length: int, indices: NDArray[Any], /) -> None: ...

# The side, count and pitch of the cells along one axis that an estimate of noise looks at.
def noise_cells(
    shape: tuple[int, ...], window: tuple[int, ...], axis: int, /
) -> tuple[int, int, int]: ...
def estimate_noise(description: Description, x: NDArray[Any], /) -> float: ...
@final
class Buffer:
    def __buffer__(self, flags: int, /) -> memoryview: ...

@final
class Plan:
    def __new__(cls, description: Description, kept: int = -1, cross: int = -1, /) -> Plan: ...
    @classmethod
    def inverse(cls, description: Description, synthesis: tuple[PackedTaper, ...], /) -> Plan: ...
    @classmethod
    def filter(
        cls, description: Description, synthesis: tuple[PackedTaper, ...], rule: dict[str, Any], /
    ) -> Plan: ...
    def layout(self) -> dict[str, Any]: ...
    def allocate(self) -> Buffer: ...
    def frequencies(self, axis: int, /) -> bytearray: ...
    def coordinates(self, axis: int, /) -> bytearray: ...
    def run(
        self,
        x: NDArray[Any],
        out: NDArray[Any],
        /,
        first: tuple[int, ...] = (),
        count: tuple[int, ...] = (),
        edit: _Edit = None,
        counts: NDArray[Any] | None = None,
        second: NDArray[Any] | None = None,
        alphas: NDArray[Any] | None = None,
        sigmas: NDArray[Any] | None = None,
    ) -> _Losses: ...

@final
class Stream:
    def __new__(cls, description: Description, /) -> Stream: ...
    @classmethod
    def filter(
        cls,
        description: Description,
        synthesis: tuple[PackedTaper, ...],
        rule: dict[str, Any],
        sigmas: bytes,
        slice_bytes: int,
        /,
    ) -> Stream: ...
    def layout(self) -> dict[str, Any]: ...
    def losses(self) -> _Losses: ...
    def push(self, slices: NDArray[Any], count: int, out: NDArray[Any], edit: _Edit, /) -> int: ...
    def flush(self, out: NDArray[Any], edit: _Edit, /) -> int: ...
    def reset(self) -> None: ...
