"""What crosses to the C library and back: descriptions, sample types and layouts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from . import _core
from ._axes import Order, moved, window_last
from ._features import PackedFeature
from ._options import Axis, Settings, parse
from ._values import CODES, Array, Sizes, choice

_TYPE_CODES = {np.dtype(name): code for name, code in CODES["type"].items()}
_DTYPES = {code: dtype for dtype, code in _TYPE_CODES.items()}


class Description(NamedTuple):
    """A swdft_desc, as description.c reads it. No strides means row-major without gaps."""

    shape: tuple[int, ...]
    strides: tuple[int, ...]
    type: int
    axes: tuple[Axis, ...]
    settings: Settings
    features: tuple[PackedFeature, ...] = ()
    origin: tuple[int, ...] = ()

    @property
    def dtype(self) -> np.dtype[Any]:
        return _DTYPES[self.type]

    def reading(self, x: Array) -> Description:
        """This description for x as it lies in memory, or else for a row-major copy of it."""
        in_place = _in_place(x) and not x.flags.c_contiguous
        # NumPy leaves the stride of a length-1 axis arbitrary.
        strides = (step if n > 1 else 0 for n, step in zip(x.shape, x.strides, strict=True))
        return self._replace(
            type=_TYPE_CODES[_sample_dtype(x.dtype)], strides=tuple(strides) if in_place else ()
        )

    def having(self, **settings: int) -> Description:
        return self._replace(settings=self.settings._replace(**settings))  # type: ignore[arg-type]

    def of_spectra(self) -> Description:
        """One that C can plan as a transform, if `scaling` was meant for features or an average."""
        if self.settings.scaling and self.settings.output == choice("output", "complex"):
            return self.having(output=choice("output", "power"))
        return self


class Layout(NamedTuple):
    """The parts of a swdft_layout that the package uses, and swdft_plan_describe's text."""

    positions: tuple[int, ...]
    bins: tuple[int, ...]
    type: int
    workspace_bytes: int
    text: str
    window_values: int = 0  # last, for the pickles of release 0.1.0

    @classmethod
    def of(cls, native: _core.Plan | _core.Stream) -> Layout:
        return cls(**native.layout())

    @property
    def dtype(self) -> np.dtype[Any]:
        return _DTYPES[self.type]


def describe(
    shape: tuple[int, ...],
    window: Sizes,
    dtype: DTypeLike,
    options: Mapping[str, Any],
    pad: str = "none",
) -> tuple[Description, int, Order]:
    """The description of an array with the window's axes moved to its end and made row-major.

    Also returns how many of its leading axes are a batch, and the order that moves them.
    `pad` is the default of that option.
    """
    axes, settings = parse(window, options, pad)
    batch = len(shape) - len(axes)
    if batch < 0:
        raise ValueError(f"the window has {len(axes)} axes, but the data has only {len(shape)}")
    if len(shape) > _core.MAX_RANK:
        raise ValueError(
            f"the data has {len(shape)} axes and at most {_core.MAX_RANK} are supported; "
            "reshape the batch axes into one"
        )
    try:
        given = np.dtype(dtype).newbyteorder("=")
    except TypeError as error:
        raise ValueError(f"dtype: {error}") from None
    if settings.precision == choice("precision", "auto"):
        # Fixed here, so that it follows the caller's dtype and not that of a converted copy.
        single = precision_for(given) == np.float32
        settings = settings._replace(
            precision=choice("precision", "single" if single else "double")
        )
    code = _TYPE_CODES[_sample_dtype(given)]
    order = window_last(options.get("axes"), len(axes), len(shape))
    return (
        Description(moved(shape, order), (), code, (Axis(),) * batch + axes, settings),
        batch,
        order,
    )


def precision_for(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The real type that such data is computed in by default."""
    single = dtype.newbyteorder("=") in (np.float32, np.complex64)
    return np.dtype(np.float32 if single else np.float64)


def samples(x: Array) -> Array:
    """The array that `Description.reading` describes: x, or its copy."""
    return x if _in_place(x) else np.array(x, _sample_dtype(x.dtype), order="C")


def common_dtype(x: Any, y: Any) -> np.dtype[Any]:
    """What two inputs of one shape are planned as: single precision only if both would have it."""
    if x.shape != y.shape:
        raise ValueError(f"x has shape {x.shape} and y has shape {y.shape}; they must be the same")
    common = np.result_type(_sample_dtype(x.dtype), _sample_dtype(y.dtype))
    single = precision_for(x.dtype) == precision_for(y.dtype) == np.float32
    return common if single else np.promote_types(common, np.float64)


def alike(x: Array, y: Array | None = None) -> tuple[Array, Array | None]:
    """The `samples` of one input, or of two, which C wants to share a type and strides."""
    if y is None:
        return samples(x), None
    if x.dtype == y.dtype and x.strides == y.strides and _in_place(x) and _in_place(y):
        return x, y
    dtype = _sample_dtype(np.result_type(_sample_dtype(x.dtype), _sample_dtype(y.dtype)))
    return np.require(x, dtype, ["C", "A"]), np.require(y, dtype, ["C", "A"])


def _sample_dtype(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The type that the C library reads such data as."""
    if dtype.kind not in "biufc":
        raise ValueError(f"the data must have a numeric dtype, not {dtype}")
    native = dtype.newbyteorder("=")
    if native in _TYPE_CODES:
        return native
    if dtype.kind == "b":
        return np.dtype(np.uint8)
    if native == np.float16:
        return np.dtype(np.float32)
    return np.dtype(np.complex128 if dtype.kind == "c" else np.float64)


def _in_place(x: Array) -> bool:
    return x.flags.aligned and (x.dtype in _TYPE_CODES or x.dtype.kind == "b")
