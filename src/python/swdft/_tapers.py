"""The values of `taper` and `synthesis`, turned into what the C library takes."""

from __future__ import annotations

import numbers
import reprlib
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._values import CODES, DESC_FIELDS, is_number_list, is_sequence, per_axis, real, reals

Taper: TypeAlias = str | tuple[str, float] | ArrayLike | None
Tapers: TypeAlias = Taper | Sequence[Taper]

_PARAMETERS = _core.TAPER_PARAMETERS
_NAMES = [name for name in CODES["taper"] if name not in (*_PARAMETERS, "weights")]
_FORMS = ", ".join([*map(repr, _NAMES), *(f"({n!r}, {p})" for n, p in _PARAMETERS.items())])


class PackedTaper(NamedTuple):
    """One axis of a swdft_synthesis, and the same fields of an `Axis`."""

    taper: int = 0
    sigma: float = 0.0
    weights: bytes = b""
    taper_parameter: float = 0.0


def pack_tapers(option: str, value: Any, window: tuple[int, ...]) -> list[PackedTaper | None]:
    """A taper for each axis of the window, or None where the default is asked for."""
    try:
        if getattr(value, "ndim", 0) > 1 and not _has_a_row_per_axis(value, window):
            raise ValueError(f"{option} is an array of shape {value.shape}")
        given = per_axis(option, value, len(window), is_one_taper)
        return [
            None if taper is None else _pack(option, taper, length)
            for taper, length in zip(given, window, strict=True)
        ]
    except ValueError as error:
        raise ValueError(
            f"{error}. {option} must be {_FORMS} or a 1D array with a weight for each sample, or a "
            "sequence with one of these for each axis of the window, whose product is then used"
        ) from None


def _has_a_row_per_axis(array: Any, window: tuple[int, ...]) -> bool:
    return all(np.shape(array) == (len(window), length) for length in window)


def is_one_taper(value: Sequence[object]) -> bool:
    return _has_parameters(value) or is_number_list(value)


def _has_parameters(value: Sequence[object]) -> bool:
    """Tells ("kaiser", 4), right or wrong, from the tapers of two axes."""
    if len(value) == 0 or not isinstance(value[0], str):
        return False
    return value[0] in _PARAMETERS or any(isinstance(item, numbers.Number) for item in value)


def _pack(option: str, value: Any, length: int) -> PackedTaper:
    if isinstance(value, str) and value in _NAMES:
        return PackedTaper(CODES["taper"][value])
    if isinstance(value, str) or (is_sequence(value) and _has_parameters(value)):
        name, *values = [value] if isinstance(value, str) else value
        if name not in _PARAMETERS or len(values) != 1:
            raise ValueError(f"{option} cannot be {reprlib.repr(value)}")
        code, number = CODES["taper"][name], real(f"{name}'s {_PARAMETERS[name]}", values[0])
        if DESC_FIELDS["sigma"].serves(code):
            return PackedTaper(code, sigma=number)
        return PackedTaper(code, taper_parameter=number)
    weights = reals(f"a {option}'s weights", value)
    if weights.shape != (length,):
        raise ValueError(
            f"{option} has weights of shape {weights.shape} for a window of length {length}"
        )
    return PackedTaper(CODES["taper"]["weights"], weights=weights.tobytes())
