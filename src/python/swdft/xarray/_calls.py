"""The calls. Each labels the result of its plain namesake, or of the lazy one."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._features import Feature, Names, label, separate
from .._rules import AnyRule, Rule, as_rule
from ._frame import Frame, Window, spread_over


def transform(x: xr.DataArray, window: Window, **options: Any) -> xr.DataArray:
    """The spectrum of every window, as `swdft.transform` gives it.

    The dimensions are those without a window, then those with one, then `freq_<name>` for each of
    the latter. Positions have the coordinates of the windows' centres.
    """
    frame = Frame(x, window, options)
    return frame.spectra(_call("transform", frame, [x.data]))


def features(x: xr.DataArray, window: Window, names: Names, **options: Any) -> xr.Dataset:
    """Maps of a few numbers per window, as `swdft.features` gives them.

    "peak_frequency" becomes a variable `peak_frequency_<name>` for each dimension of the window.
    "rings" has a last dimension `ring`, or `<label>_ring` under another label, whose coordinate is
    the middle of each ring.
    """
    frame = Frame(x, window, options)
    asked, (_, shared) = label(names), separate(frame.options)
    own = {
        name: Feature(one.name, **(shared | frame.band(one.options))) for name, one in asked.items()
    }
    return frame.maps(_call("features", frame, [x.data], own), own)


def average(x: xr.DataArray, window: Window, **options: Any) -> xr.DataArray:
    """The mean power spectrum, as `swdft.average` gives it, along `freq_<name>`."""
    frame = Frame(x, window, options)
    return frame.mean(_call("average", frame, [x.data]))


def filter(x: xr.DataArray, window: Window, rule: AnyRule, **options: Any) -> xr.DataArray:
    """x as `swdft.filter` changes it, with its dimensions, coordinates, name and attributes.

    A rule's alpha may be a DataArray along any of the dimensions of x, its sigma one along those
    without a window, and its gain one along the `freq_<name>` of `transform`.
    """
    frame = Frame(x, window, options)
    plain = _plain_rule(as_rule(rule), frame)
    values = _call("filter", frame, [x.data], plain, also=plain.parameters.get("alpha"))
    result = x.copy(deep=False, data=values)
    # The way that x was packed in its file, as into integers, would spoil the result.
    result.encoding = {key: value for key, value in x.encoding.items() if key == "grid_mapping"}
    return result


def csd(x: xr.DataArray, y: xr.DataArray, window: Window, **options: Any) -> xr.DataArray:
    """The cross spectrum, as `swdft.csd` gives it. x and y share dimensions and coordinates."""
    frame = Frame(x, window, options)
    return frame.mean(_call("csd", frame, _both(x, y)))


def coherence(x: xr.DataArray, y: xr.DataArray, window: Window, **options: Any) -> xr.DataArray:
    """The magnitude-squared coherence, as `swdft.coherence` gives it. See `csd`."""
    frame = Frame(x, window, options)
    return frame.mean(_call("coherence", frame, _both(x, y)))


def correlation(
    x: xr.DataArray,
    y: xr.DataArray,
    window: Window,
    edges: ArrayLike | None = None,
    **options: Any,
) -> xr.DataArray:
    """A map of how alike x and y are, as `swdft.correlation` gives it.

    With `edges` it has a last dimension `ring`, whose coordinate is the middle of each ring.
    """
    frame = Frame(x, window, options)
    values = {"correlation": _call("correlation", frame, _both(x, y), edges)}
    return frame.maps(values, {"correlation": Feature("correlation", edges=edges)})["correlation"]


def _call(name: str, frame: Frame, inputs: list[Any], *arguments: Any, also: Any = None) -> Any:
    """The result is lazy if an input is, or `also`."""
    lazy = any(hasattr(data, "__dask_graph__") for data in (*inputs, also))
    call = getattr(importlib.import_module("swdft.xarray._lazy" if lazy else "swdft"), name)
    with frame.names_in_errors():
        return call(*inputs, frame.window, *arguments, **frame.options)


def _both(x: xr.DataArray, y: object) -> list[Any]:
    if not isinstance(y, xr.DataArray):
        raise TypeError(f"y must be an xarray.DataArray, not {type(y).__name__}")
    if set(x.dims) != set(y.dims):
        raise ValueError(f"x has the dimensions {x.dims} and y {y.dims}; they must be the same")
    return [x.data, spread_over("y", y, x)]


def _plain_rule(rule: Rule, frame: Frame) -> Rule:
    own = {
        name: _plain_parameter(name, value, frame) if isinstance(value, xr.DataArray) else value
        for name, value in rule.parameters.items()
    }
    if frame.mirrored and np.iscomplexobj(own.get("gain", 1)):
        own["gain"] = np.conj(own["gain"])
    return Rule(rule.kind, **own)


def _plain_parameter(name: str, value: xr.DataArray, frame: Frame) -> Any:
    if value.ndim == 0:
        return value.to_numpy()[()]
    if name == "gain":
        return frame.per_bin("the rule's gain", value)
    one_item: Mapping[Any, int] = {
        dim: 0 for dim, n in zip(frame.dims, frame.window, strict=True) if name == "sigma" and n > 1
    }
    return spread_over(f"the rule's {name}", value, frame.x.isel(one_item))
