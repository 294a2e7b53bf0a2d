"""The step of a dimension's coordinate, and the coordinates of the windows' centres."""

from __future__ import annotations

import datetime
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .._values import Array, in_seconds

# As a share of the step. Files often hold coordinates that were rounded to a few decimals.
_UNEVENNESS = 0.01


class Step(NamedTuple):
    spacing: Any = None  # as the option takes it
    sign: int = 1  # -1 if the coordinate falls
    unit: str | None = None  # of frequencies


def step_of(x: xr.DataArray, dim: Hashable, spacing: Any) -> Step:
    """With the caller's `spacing`, the coordinate only tells the direction, and may be uneven."""
    if dim not in x.coords or x.sizes[dim] < 2:
        return Step(spacing)
    values = x[dim].to_numpy()
    offsets = _offsets(values)
    if spacing is not None:
        return Step(spacing, -1 if offsets is not None and offsets[-1] < 0 else 1)
    if offsets is None:
        raise ValueError(
            f"the coordinate {dim!r} holds neither numbers nor times, so it has no spacing; "
            f"pass spacing={{{dim!r}: 1}} to count in samples"
        )
    is_time, steps = offsets.dtype.kind == "m", len(values) - 1
    _check_even(dim, values, offsets / np.timedelta64(1, "s") if is_time else offsets)
    span, sign = abs(offsets[-1]), -1 if offsets[-1] < 0 else 1
    if not is_time:
        unit = x[dim].attrs.get("units")
        return Step(float(span) / steps, sign, f"1/{unit}" if isinstance(unit, str) else None)
    # A whole number of ticks stays a time, which is rounded only once.
    whole = span // steps
    seconds: Any = in_seconds("spacing", span)
    return Step(whole if whole * steps == span else seconds / steps, sign, "Hz")


def at_centres(x: xr.DataArray, centres: Mapping[Hashable, range]) -> xr.Coordinates:
    """The coordinates of x at these indices, of which `cover_end` puts the last beyond the end."""
    kept = x.coords.to_dataset().isel(
        {dim: slice(at.start, at.stop, at.step) for dim, at in centres.items()},
        missing_dims="ignore",
    )
    for dim, at in centres.items():
        beyond = at[-1] - (x.sizes[dim] - 1)
        if dim not in x.coords:
            kept = kept.drop_dims([dim], errors="ignore") if beyond > 0 else kept
            kept = kept.assign_coords({dim: pd.RangeIndex(at.start, at.stop, at.step)})
        elif beyond > 0:
            last = _continued(x[dim].to_numpy(), beyond)
            values = np.append(kept[dim].to_numpy(), last)
            kept = kept.drop_dims([dim])
            if last is not None:
                kept = kept.assign_coords({dim: (dim, values, x[dim].attrs)})
    if any(at != range(x.sizes[dim]) for dim, at in centres.items()):
        kept = kept.copy()
        # GDAL's note of the grid is now wrong. Without it, readers go by the coordinates.
        for coordinate in kept.coords.variables.values():
            coordinate.attrs.pop("GeoTransform", None)
    return kept.coords


def _offsets(values: Array) -> Array | None:
    """From the first value, as doubles or times. Integers are subtracted before any rounding."""
    if values.dtype.kind in "mM":
        return np.asarray(values - values[0])
    if values.dtype.kind in "iu":
        return np.asarray(values.astype(np.int64) - values[:1].astype(np.int64), np.float64)
    if values.dtype.kind == "f":
        return values.astype(np.float64) - float(values[0])
    try:
        differences = values - values[:1]  # of cftime's dates, or those with a time zone
    except TypeError:
        return None
    is_time = isinstance(differences[-1], datetime.timedelta)
    return np.asarray(pd.to_timedelta(differences)) if is_time else None


def _check_even(dim: Hashable, values: Array, offsets: Array) -> None:
    step = offsets[-1] / (len(offsets) - 1)
    rounding = np.finfo(values.dtype).eps * abs(values).max() if values.dtype.kind == "f" else 0
    allowed = _UNEVENNESS * abs(step) + min(rounding, abs(step) / 4)
    with np.errstate(invalid="ignore"):
        if step and abs(offsets - step * np.arange(len(offsets))).max() <= allowed:
            return
        steps = np.diff(offsets)
    raise ValueError(
        f"the coordinate {dim!r} is not evenly spaced: its steps run from {steps.min():g} to "
        f"{steps.max():g}. Resample the data, or pass spacing={{{dim!r}: ...}} to treat it as even"
    )


def _continued(values: Array, steps: int) -> Any:
    """The value so many steps after the last, or None if the values are mere labels."""
    offsets = _offsets(values)
    if offsets is None:
        return None
    further = offsets[-1] * (steps / (len(values) - 1))
    if values.dtype.kind == "O":
        return values[-1] + pd.Timedelta(further).to_pytimedelta()
    return values[-1] + further
