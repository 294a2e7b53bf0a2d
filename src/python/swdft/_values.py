"""Checks of single arguments, and the enumerators that names stand for."""

from __future__ import annotations

import datetime
import math
import numbers
import operator
import reprlib
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import as_array

Array: TypeAlias = NDArray[Any]
Sizes: TypeAlias = SupportsIndex | Sequence[SupportsIndex]
Spacing: TypeAlias = float | np.timedelta64 | datetime.timedelta

# Exact, and without the overflow of NumPy's own conversions between distant units.
_SECONDS: dict[str, int | Fraction] = {"W": 604800, "D": 86400, "h": 3600, "m": 60} | {
    unit: Fraction(1, 1000**i) for i, unit in enumerate(("s", "ms", "us", "ns", "ps", "fs", "as"))
}


class Field(NamedTuple):
    """A field of one of the library's structs, as src/options declares it."""

    type: str
    per_axis: bool
    optional: bool  # C reads 0 as the default
    kinds: int  # a bit for each feature, rule or taper that uses it; 0: all do
    codes: dict[str, int]  # of a choice

    def serves(self, kind: int) -> bool:
        return not self.kinds or bool(self.kinds >> kind & 1)

    def pack(self, name: str, value: object) -> Any:
        """What C takes for a value other than None."""
        if self.type == "choice":
            return _code(name, value, self.codes)
        number = positive if self.optional else real
        return {"switch": flag, "count": size, "real": number, "list": real_list}[self.type](
            name, value
        )


DESC_FIELDS, FEATURE_FIELDS, RULE_FIELDS = (
    {name: Field(*row) for name, row in table.items()}
    for table in (_core.DESC_FIELDS, _core.FEATURE_FIELDS, _core.RULE_FIELDS)
)
CODES = {name: field.codes for name, field in DESC_FIELDS.items() if field.codes}
CODES.update(
    feature=FEATURE_FIELDS["kind"].codes, rule=RULE_FIELDS["kind"].codes, cross=_core.CROSSES
)


def pack_fields(fields: Mapping[str, Field], given: Mapping[str, object]) -> dict[str, Any]:
    """Leaves out those that are None, which asks for the default."""
    return {
        name: fields[name].pack(name, value) for name, value in given.items() if value is not None
    }


def choice(option: str, value: object) -> int:
    """The enumerator that a name stands for."""
    return _code(option, value, CODES[option])


def _code(option: str, value: object, codes: Mapping[str, int]) -> int:
    if isinstance(value, str) and value in codes:
        return codes[value]
    raise ValueError(f"{option} must be one of {', '.join(codes)}, not {value!r}")


def size(name: str, value: Any) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        number = 0
    if isinstance(value, bool) or not 0 < number <= sys.maxsize:
        raise ValueError(f"{name} must be a positive integer below 2**63, not {value!r}")
    return number


def sizes(name: str, value: Any) -> tuple[int, ...]:
    items = value if is_sequence(value) else [value]
    return tuple(size(f"each length in {name}", item) for item in items)


def flag(name: str, value: object) -> bool:
    if value is None or (isinstance(value, int | np.bool_) and value in (0, 1)):
        return bool(value)
    raise ValueError(f"{name} must be True or False, not {value!r}")


def real(name: str, value: object) -> float:
    # NumPy registers its times as integers.
    if not isinstance(value, numbers.Real) or isinstance(value, np.timedelta64):
        raise ValueError(f"{name} must be a real number, not {value!r}")
    return float(value)


def in_seconds(name: str, value: object) -> object:
    """A time as its number of seconds, and anything else as it is."""
    if isinstance(value, np.ndarray) and value.ndim == 0 and value.dtype.kind == "m":
        value = value[()]
    if isinstance(value, datetime.timedelta):
        # That of pandas also has nanoseconds, which only its own conversion keeps.
        convert = getattr(value, "to_timedelta64", None)
        if convert is None:
            return value.total_seconds()
        value = convert()
    if not isinstance(value, np.timedelta64):
        return value
    unit, multiple = np.datetime_data(value.dtype)
    if unit not in _SECONDS or np.isnat(value):
        raise ValueError(
            f"{name} must be a time of fixed length, in a unit from weeks down, not {value!r}"
        )
    return float(int(value.astype(np.int64)) * multiple * _SECONDS[unit])


def positive(name: str, value: object) -> float:
    """For a field whose 0 is the default, which None asks for."""
    if not real(name, value) > 0:
        raise ValueError(f"{name} must be positive or None, not {value!r}")
    return real(name, value)


def reals(name: str, value: Any) -> NDArray[np.float64]:
    try:
        return as_array(value).astype(np.float64, casting="same_kind", copy=False)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be an array of real numbers, not {reprlib.repr(value)}"
        ) from None


def real_list(name: str, value: object) -> bytes:
    """Packed doubles."""
    values = reals(name, value)
    if values.ndim > 1 or values.size == 0:
        raise ValueError(f"{name} needs a flat, non-empty list, not {reprlib.repr(value)}")
    return values.tobytes()


def check_names(given: Mapping[str, object], known: Mapping[str, object]) -> None:
    for name in given:
        if name not in known:
            raise TypeError(f"unknown option {name!r}; the options are {', '.join(known)}")


def per_axis(
    name: str, value: Any, rank: int, is_one: Callable[[Any], bool] | None = None
) -> list[Any]:
    """`is_one` tells a sequence that is a single value from one that has a value per axis."""
    if not is_sequence(value) or (is_one and is_one(value)):
        return [value] * rank
    if len(value) != rank:
        raise ValueError(f"{name} has {len(value)} entries, but the window has {rank} axes")
    return list(value)


def is_sequence(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def is_number_list(value: Sequence[object]) -> bool:
    return all(isinstance(item, numbers.Number | np.bool_) for item in value)


def warn_of_unit(given: Iterable[tuple[str, Iterable[float]]]) -> None:
    """Takes options and their frequencies in cycles per sample. One above 1 was meant as Hz."""
    for name, frequencies in given:
        for frequency in frequencies:
            if 1 < abs(frequency) < math.inf:
                warn(
                    f"{name} has the value {frequency:g}, but without spacing the unit is cycles "
                    "per sample, in which Nyquist is 0.5; for Hz, pass spacing=1 / rate"
                )
                return


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Blames the first line outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__package__")).split(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
