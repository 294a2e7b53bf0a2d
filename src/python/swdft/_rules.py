"""A filter's rule, turned into what the C library takes."""

from __future__ import annotations

import contextvars
import reprlib
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import as_array
from ._values import CODES, RULE_FIELDS, Array, choice, real

Function: TypeAlias = Callable[[Array], object]
Rule: TypeAlias = (
    str | tuple[str] | tuple[str, ArrayLike | None] | tuple[str, float, float] | Function
)

# What follows each name, called as in swdft_rule.
_PARAMETERS = {
    rule: [
        name
        for name, field in RULE_FIELDS.items()
        if field.type in ("real", "list") and field.serves(kind)
    ]
    for rule, kind in CODES["rule"].items()
    if rule != "edit"
}


def pack(rule: object, bins: Callable[[], tuple[int, ...]]) -> dict[str, Any]:
    """The fields of a swdft_rule. `bins` gives the shape of a spectrum, which only a gain needs."""
    if callable(rule):
        return {"kind": choice("rule", "edit")}
    name, *values = rule if isinstance(rule, tuple | list) and rule else [rule]
    if not isinstance(name, str) or name not in _PARAMETERS:
        bare = [repr(name) for name in _PARAMETERS if _can_leave_out(_PARAMETERS[name])]
        forms = ", ".join([*map(_form, _PARAMETERS), *bare])
        raise ValueError(f"rule must be {forms} or a function, not {reprlib.repr(rule)}")
    parameters = _PARAMETERS[name]
    if len(values) > len(parameters) or not _can_leave_out(parameters[len(values) :]):
        raise ValueError(f"rule must have the form {_form(name)}, not {reprlib.repr(rule)}")
    packed: dict[str, Any] = {"kind": choice("rule", name)}
    for parameter, value in zip(parameters, values, strict=False):
        optional = RULE_FIELDS[parameter].optional
        if parameter == "gain":
            gain = _gain(value, bins())
            packed.update(complex_gain=gain.dtype.kind == "c", gain=gain.tobytes())
        elif value is not None or not optional:
            packed[parameter] = real(f"the rule's {parameter}", value)
            if optional and value == 0:
                raise ValueError(
                    f"the rule's {parameter} must be positive, or None to have it estimated"
                )
    return packed


def editor(
    function: Function, bins: tuple[int, ...], dtype: np.dtype[Any]
) -> Callable[[bytearray], None]:
    """What edit.c calls with the bytes of some spectra."""
    # Carries numpy.errstate and the like over to the library's threads.
    context = contextvars.copy_context()

    def edit(values: bytearray) -> None:
        block = np.frombuffer(values, dtype).reshape(-1, *bins)
        result = context.copy().run(function, block)
        if isinstance(result, np.ndarray) and not np.may_share_memory(result, block):
            raise ValueError(
                "the rule returned a new array, but must change its argument in place: "
                "write `block *= gain` or `block[...] = new`"
            )

    return edit


def _can_leave_out(parameters: list[str]) -> bool:
    return all(RULE_FIELDS[name].optional for name in parameters)


def _form(name: str) -> str:
    return f"({name!r}, {', '.join(_PARAMETERS[name])})"


def _gain(value: Any, bins: tuple[int, ...]) -> Array:
    try:
        dtype = np.complex128 if np.iscomplexobj(value) else np.float64
        gain = as_array(value).astype(dtype, casting="same_kind")
    except (TypeError, ValueError):
        raise ValueError(f"gain must be an array of numbers, not {reprlib.repr(value)}") from None
    try:
        return np.broadcast_to(gain, bins)
    except ValueError:
        raise ValueError(
            f"gain has shape {gain.shape}, which does not broadcast to a spectrum's {bins}"
        ) from None
