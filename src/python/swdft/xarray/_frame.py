"""From names and coordinates to the options of the plain calls, and from their results back."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from .. import _core
from .._features import Feature
from .._functions import frequencies
from .._options import Options, parse
from .._tapers import is_one_taper
from .._values import DESC_FIELDS, is_number_list, per_axis, real, reals, size
from ._coordinates import Step, at_centres, step_of

Window: TypeAlias = Mapping[Any, int]

_PER_AXIS = [
    *(
        name
        for name in Options.__annotations__
        if name in DESC_FIELDS and DESC_FIELDS[name].per_axis
    ),
    "synthesis",
]
_IS_ONE = {"taper": is_one_taper, "synthesis": is_one_taper, "frequencies": is_number_list}
_OF_BINS = ("spacing", "nfft", "frequencies", "onesided", "shift")


class Frame:
    """One call's window on a labelled array. Its axes have the array's order, whatever the dict's.

    The data is never turned around, so windows lie where the plain calls put them. Along a falling
    coordinate it is the frequencies that change their sign, on the way in and on the way out.
    """

    def __init__(self, x: xr.DataArray, window: Window, options: Mapping[str, Any]) -> None:
        _check_call(x, window, options)
        self.x = x
        self._as_given = tuple(window)
        self.dims = tuple(dim for dim in x.dims if dim in window)
        self.batch = tuple(dim for dim in x.dims if dim not in window)
        self.window = tuple(size(f"the window along {dim!r}", window[dim]) for dim in self.dims)
        own = dict(options)
        for name in _PER_AXIS:
            if own.get(name) is not None:
                own[name] = self._per_axis(name, own[name])
        spacings = own.get("spacing") or [None] * len(self.dims)
        self._steps = [
            step_of(x, dim, spacing) if length > 1 else Step(spacing)
            for dim, length, spacing in zip(self.dims, self.window, spacings, strict=True)
        ]
        self._signs = [step.sign for step in self._steps]
        own["spacing"] = [step.spacing for step in self._steps]
        chosen = own.get("frequencies") or [None] * len(self.dims)
        self._has_mirrors = x.dtype.kind != "c" and all(values is None for values in chosen)
        self._last_chosen = chosen[-1] is not None
        own["frequencies"] = [
            None if values is None else sign * reals("frequencies", values)
            for values, sign in zip(chosen, self._signs, strict=True)
        ]
        own["axes"] = x.get_axis_num(self.dims)
        self.options = self.band(own)

    @property
    def mirrored(self) -> bool:
        """Whether spectra are reported as their mirror images, to keep the one side positive."""
        return bool(self.options.get("onesided")) and self._signs[-1] < 0 and not self._last_chosen

    @property
    def bin_dims(self) -> tuple[str, ...]:
        return tuple(f"freq_{dim}" for dim in self.dims)

    def band(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The options, with those of features as the plain calls take them."""
        own = dict(options)
        if own.get("near") is not None:
            near = [0 if value is None else value for value in self._per_axis("near", own["near"])]
            if np.ndim(own["near"]) == 0 and not isinstance(own["near"], Mapping):
                near = near[:1]  # one number is no vector, unless the window has one axis
            own["near"] = reals("near", near) * self._signs[: len(near)]
        if own.get("sector_angle") is not None:
            own["sector_angle"] = self._turn * real("sector_angle", own["sector_angle"])
        if isinstance(own.get("weights"), xr.DataArray):
            own["weights"] = self.per_bin("weights", own["weights"])
        return own

    def per_bin(self, name: str, values: xr.DataArray) -> Any:
        """Values along any of the bin dimensions, in the shape of a spectrum."""
        bins = self._bin_coordinates()
        shape = [len(coordinate) for coordinate in bins.values()]
        spectrum = xr.DataArray(np.broadcast_to(0, shape), bins, self.bin_dims)
        return np.asarray(spread_over(name, values, spectrum))

    @contextmanager
    def names_in_errors(self) -> Iterator[None]:
        def name(number: re.Match[str]) -> str:
            return f"dimension {self.x.dims[int(number[1])]!r}"

        try:
            yield
        except ValueError as error:
            error.args = (re.sub(r"\baxis (\d)\b", name, str(error)),)
            raise

    def spectra(self, values: Any) -> xr.DataArray:
        if self.mirrored and self.options.get("output") == "phase":
            values = -values
        coordinates = self._positions(values.shape).assign(self._bin_coordinates())
        dims = self.batch + self.dims + self.bin_dims
        return self._labelled(self._conjugated(values), dims, coordinates)

    def mean(self, values: Any) -> xr.DataArray:
        kept = self.x.coords.to_dataset().drop_dims(self.dims, errors="ignore").coords
        coordinates = kept.assign(self._bin_coordinates())
        return self._labelled(self._conjugated(values), self.batch + self.bin_dims, coordinates)

    def maps(self, values: Mapping[str, Any], features: Mapping[str, Feature]) -> xr.Dataset:
        """`features` has each label's feature, with all the options that apply to it."""
        dims = self.batch + self.dims
        positions = self._positions(next(iter(values.values())).shape)
        maps: dict[Hashable, xr.DataArray] = {}
        for label, feature in features.items():
            for name, one in self._variables(label, feature, values[label], dims):
                if name in maps or name in positions or name in dims:
                    raise ValueError(f"the result would have {name!r} twice; choose another label")
                maps[name] = one
        return xr.Dataset(maps, positions)

    def _variables(
        self, label: str, feature: Feature, values: Any, dims: tuple[Hashable, ...]
    ) -> Iterator[tuple[str, xr.DataArray]]:
        # Of two mirror images, the peak is the one whose last component is positive.
        side = self._signs[-1] if self._has_mirrors and feature.options.get("near") is None else 1
        if feature.name == "peak_frequency":
            for a, dim in enumerate(self.dims):
                component = self._labelled(_signed(values[..., a], side * self._signs[a]), dims)
                yield f"{label}_{dim}", component.assign_attrs(_units(self._steps[a].unit))
        elif values.ndim > len(dims):
            ring = "ring" if label == feature.name else f"{label}_ring"
            edges = reals("edges", feature.options["edges"])
            middles = xr.Variable(ring, (edges[:-1] + edges[1:]) / 2, _units(self._unit))
            yield label, self._labelled(values, (*dims, ring), {ring: middles})
        elif feature.name == "orientation" and self._turn < 0:
            right_angle = values.dtype.type(math.pi / 2)
            turned = np.where(values >= right_angle, values, _signed(values, -1))
            yield label, self._labelled(turned, dims)
        else:
            one = self._labelled(_signed(values, side if feature.name == "peak_phase" else 1), dims)
            is_frequency = feature.name in ("centroid", "spread")
            yield label, one.assign_attrs(_units(self._unit if is_frequency else None))

    @property
    def _turn(self) -> int:
        """-1 if the coordinates turn the other way than the indices, in the plane of directions."""
        signs = [sign for sign, length in zip(self._signs, self.window, strict=True) if length > 1]
        return math.prod(signs[-2:])

    @property
    def _unit(self) -> str | None:
        units = {step.unit for step, n in zip(self._steps, self.window, strict=True) if n > 1}
        return units.pop() if len(units) == 1 else None

    def _per_axis(self, name: str, value: Any) -> list[Any]:
        """A sequence follows the order in which the window's dict names its dimensions."""
        if not isinstance(value, Mapping):
            values = per_axis(name, value, len(self.dims), _IS_ONE.get(name))
            value = dict(zip(self._as_given, values, strict=True))
        for dim in value:
            if dim not in self.dims:
                raise ValueError(f"{name} names {dim!r}, but the window lies along {self.dims}")
        return [value.get(dim) for dim in self.dims]

    def _conjugated(self, values: Any) -> Any:
        if not self.mirrored or values.dtype.kind != "c":
            return values
        return np.conj(values, out=values) if isinstance(values, np.ndarray) else values.conj()

    def _bin_coordinates(self) -> dict[Hashable, xr.Variable]:
        for name in self.bin_dims:
            if name in self.x.dims or name in self.x.coords:
                raise ValueError(f"the bins need the name {name!r}, which the array already uses")
        grid = frequencies(self.window, **{name: self.options.get(name) for name in _OF_BINS})
        side = -1 if self.mirrored else 1
        return {
            name: xr.Variable(name, _signed(values, side * step.sign), _units(step.unit))
            for name, values, step in zip(self.bin_dims, grid, self._steps, strict=True)
        }

    def _positions(self, shape: tuple[int, ...]) -> xr.Coordinates:
        placing = {name: self.options.get(name) for name in ("hop", "pad")}
        axes, _ = parse(self.window, placing, "none")
        centres = {}
        for dim, axis, count in zip(self.dims, axes, shape[len(self.batch) :], strict=False):
            first = axis.window // 2 - _core.margins(axis.pad, axis.window)[0]
            centres[dim] = range(first, first + count * axis.hop, axis.hop)
        return at_centres(self.x, centres)

    def _labelled(
        self, values: Any, dims: tuple[Hashable, ...], coordinates: Any = None
    ) -> xr.DataArray:
        """Of the input's attributes, only the one that names its coordinate system still holds."""
        result = xr.DataArray(values, coordinates, dims)
        result.name = None  # and not that of dask's task
        for own, theirs in ((result.attrs, self.x.attrs), (result.encoding, self.x.encoding)):
            if "grid_mapping" in theirs:
                own["grid_mapping"] = theirs["grid_mapping"]
        return result


def spread_over(name: str, values: xr.DataArray, like: xr.DataArray) -> Any:
    """The data of `values`, in the shape of an array that has its dimensions and maybe more."""
    for dim, length in values.sizes.items():
        if dim not in like.dims:
            raise ValueError(f"{name} has the dimension {dim!r}, which is none of {like.dims}")
        if length != like.sizes[dim]:
            raise ValueError(f"{name} has {length} values along {dim!r}, not {like.sizes[dim]}")
        both = dim in values.indexes and dim in like.indexes
        if both and not values.indexes[dim].equals(like.indexes[dim]):
            raise ValueError(f"{name} has other coordinates along {dim!r}; align the arrays first")
    return values.variable.set_dims(dict(like.sizes)).data


def _check_call(x: object, window: object, options: Mapping[str, Any]) -> None:
    if not isinstance(x, xr.DataArray):
        raise TypeError(f"x must be an xarray.DataArray, not {type(x).__name__}")
    if not isinstance(window, Mapping) or not window:
        raise ValueError(
            f"window must be a dict from some of the dimensions {x.dims} to lengths, not {window!r}"
        )
    for dim in window:
        if dim not in x.dims:
            raise ValueError(f"window names {dim!r}, but the dimensions are {x.dims}")
    for name, instead in (("axes", "the window names its dimensions"), ("out", "results are new")):
        if name in options:
            raise TypeError(f"swdft.xarray has no option {name!r}: {instead}")


def _signed(values: Any, sign: int) -> Any:
    return values if sign > 0 else 0 - values  # which makes no -0


def _units(unit: str | None) -> dict[str, str]:
    return {"units": unit} if unit else {}
