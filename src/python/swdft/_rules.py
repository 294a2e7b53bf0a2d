"""A filter's rule, turned into what the C library takes."""

from __future__ import annotations

import contextvars
import reprlib
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import as_array
from ._axes import Order, moved, undo
from ._problem import Description
from ._values import CODES, RULE_FIELDS, Array, choice, flag, real, reals

# Each rule's parameters, called as in swdft_rule.
_PARAMETERS = {
    rule: [
        name
        for name, field in RULE_FIELDS.items()
        if name not in ("kind", "complex_gain") and field.serves(kind)
    ]
    for rule, kind in CODES["rule"].items()
} | {"edit": ["function", "positions"]}
# Those that follow its name in a tuple.
_IN_TUPLES = {
    rule: [name for name in names if RULE_FIELDS[name].type in ("real", "list")]
    for rule, names in _PARAMETERS.items()
    if rule != "edit"
}


class Rule:
    """What a filter does to each coefficient X of a window's spectrum.

    - `Rule("gain", gain=g)`: `g * X`, with real or complex g that broadcasts to a spectrum's shape.
    - `Rule("threshold", threshold=t)`: X if `abs(X) >= t`, else 0.
    - `Rule("subtract", noise_power=n, floor=f)`: `X * max(1 - n / abs(X)**2, f)`.
    - `Rule("goldstein", alpha=a, smooth=1, normalize=False)`: `X * (S / M)**a`. S is the mean of
      `abs(X)` over `smooth` bins, an odd number, along each axis of the window. M is the window's
      largest S if `normalize`, else 1. If a is an array of the data's shape, each window takes its
      mean.
    - `Rule("denoise", sigma=None)`: removes white noise of that deviation, or of one estimated for
      each batch item. sigma may be an array with a value for each item.
    - `Rule("edit", function=f, positions=False)`: `f(block)` changes spectra of shape
      `(windows, *bins)` in place. With `positions` the call is `f(block, positions)`, where row i
      is the index of window i in the result of `transform`. f runs on several threads and in no
      fixed order, and must treat a window alike each time that it sees it.
    """

    __module__ = "swdft"

    def __init__(self, kind: str, **parameters: Any) -> None:
        choice("rule", kind)
        known = _PARAMETERS[kind]
        for name in parameters:
            if name not in known:
                raise TypeError(f"{kind} has no parameter {name!r}; it takes {', '.join(known)}")
        for name in _IN_TUPLES.get(kind, ["function"]):
            if name not in parameters and not _can_leave_out(name):
                raise ValueError(f"the rule {kind} needs its {name}")
        self.kind = kind
        self.parameters = parameters

    def __repr__(self) -> str:
        given = "".join(f", {name}={value!r}" for name, value in self.parameters.items())
        return f"Rule({self.kind!r}{given})"


AnyRule: TypeAlias = (
    Rule
    | str
    | tuple[str]
    | tuple[str, ArrayLike | None]
    | tuple[str, float, float]
    | Callable[[Array], object]
)


class Packed(NamedTuple):
    """The fields of a swdft_rule, and what the rule adds to a job."""

    fields: dict[str, Any]
    function: Callable[..., object] | None = None
    positions: bool = False
    alphas: Any = None  # as the caller gave them, since they may lie outside memory
    sigmas: Array | None = None  # with the description's axes, of length 1 where there is a window

    def editor(
        self, bins: tuple[int, ...], dtype: np.dtype[Any], columns: Order
    ) -> Callable[[bytearray, bytes], None] | None:
        """What edit.c calls. `columns` picks the function's axes of positions from C's."""
        function = self.function
        if function is None:
            return None
        # Carries numpy.errstate and the like over to the library's threads.
        context = contextvars.copy_context()

        def edit(values: bytearray, positions: bytes) -> None:
            block = np.frombuffer(values, np.promote_types(dtype, np.complex64)).reshape(-1, *bins)
            arguments = [block]
            if self.positions:
                arguments += [np.frombuffer(positions, np.intp).reshape(len(block), -1)[:, columns]]
            result = context.copy().run(function, *arguments)
            if isinstance(result, np.ndarray) and not np.may_share_memory(result, block):
                raise ValueError(
                    "the rule returned a new array, but must change its argument in place: "
                    "write `block *= gain` or `block[...] = new`"
                )

        return edit


def as_rule(rule: object) -> Rule:
    if isinstance(rule, Rule):
        return rule
    if callable(rule):
        return Rule("edit", function=rule)
    name, *values = rule if isinstance(rule, tuple | list) and rule else [rule]
    if not isinstance(name, str) or name not in _IN_TUPLES:
        bare = [repr(name) for name in _IN_TUPLES if all(map(_can_leave_out, _IN_TUPLES[name]))]
        forms = ", ".join(["a swdft.Rule", *map(_form, _IN_TUPLES), *bare])
        raise ValueError(f"rule must be {forms} or a function, not {reprlib.repr(rule)}")
    names = _IN_TUPLES[name]
    if len(values) > len(names) or not all(map(_can_leave_out, names[len(values) :])):
        raise ValueError(f"rule must have the form {_form(name)}, not {reprlib.repr(rule)}")
    return Rule(name, **dict(zip(names, values, strict=False)))


def pack(
    rule: Rule, description: Description, order: Order, bins: Callable[[], tuple[int, ...]]
) -> Packed:
    """`bins` gives the shape of a spectrum, which only a gain needs."""
    fields: dict[str, Any] = {"kind": choice("rule", rule.kind)}
    packed = Packed(fields)
    for name, value in rule.parameters.items():
        if name == "function":
            if not callable(value):
                raise ValueError(f"the rule's function must be callable, not {value!r}")
            packed = packed._replace(function=value)
        elif name == "positions":
            packed = packed._replace(positions=flag("the rule's positions", value))
        elif name == "gain":
            gain = _gain(value, bins())
            fields.update(complex_gain=gain.dtype.kind == "c", gain=gain.tobytes())
        elif name == "alpha" and is_array(value):
            packed = packed._replace(alphas=_alphas(value, moved(description.shape, undo(order))))
        elif name == "sigma" and is_array(value):
            packed = packed._replace(sigmas=_sigmas(value, description, order))
        elif value is not None or not _can_leave_out(name):
            fields[name] = _scalar(name, value)
    return packed


def is_array(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def doubles(alphas: Any) -> Array:
    """As a job takes them."""
    return np.require(reals("the rule's alpha", alphas), requirements=["C", "A"])


def _can_leave_out(name: str) -> bool:
    field = RULE_FIELDS.get(name)
    return field is not None and (field.optional or field.type in ("count", "switch"))


def _form(name: str) -> str:
    return f"({name!r}, {', '.join(_IN_TUPLES[name])})"


def _scalar(name: str, value: Any) -> Any:
    field = RULE_FIELDS[name]
    if field.type != "real":
        return field.pack(f"the rule's {name}", value)
    number = real(f"the rule's {name}", value[()] if isinstance(value, np.ndarray) else value)
    if field.optional and number == 0:
        raise ValueError(f"the rule's {name} must be positive, or None to have it estimated")
    return number


def _alphas(value: Any, shape: tuple[int, ...]) -> Any:
    alphas = value if hasattr(value, "shape") else doubles(value)
    if alphas.shape != shape:
        raise ValueError(
            f"the rule's alpha has shape {alphas.shape}, but must be one number or have the "
            f"data's shape, {shape}"
        )
    return alphas


def _sigmas(value: Any, description: Description, order: Order) -> Array:
    sigmas = reals("the rule's sigma", value)
    is_item = moved([axis.window == 1 for axis in description.axes], undo(order))
    lengths = list(zip(moved(description.shape, undo(order)), is_item, strict=True))
    items = tuple(n for n, item in lengths if item)
    try:
        sigmas = np.broadcast_to(sigmas, items)
    except ValueError:
        raise ValueError(
            f"the rule's sigma has shape {sigmas.shape}, but must be one number or have a value "
            f"for each batch item, in shape {items}"
        ) from None
    return sigmas.reshape([n if item else 1 for n, item in lengths]).transpose(order).copy()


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
