"""The transform's keyword options, turned into the numbers that the C library takes.

Only what C cannot see is checked here: types, lengths, names, and zeros, which C reads as defaults.
Pickles of plans hold an `Axis` and `Settings`, so new fields go last, with a default.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, SupportsIndex, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._tapers import PackedTaper, Tapers, pack_tapers
from ._values import (
    DESC_FIELDS,
    Sizes,
    Spacing,
    check_names,
    in_seconds,
    is_number_list,
    pack_fields,
    per_axis,
    real,
    sizes,
    warn_of_unit,
)


class Options(TypedDict, total=False):
    """The keyword options of every call, which `transform` describes. None is the default."""

    axes: Sizes | None
    spacing: Spacing | Sequence[Spacing | None] | None
    hop: Sizes | Sequence[SupportsIndex | None] | None
    pad: str | Sequence[str | None] | None
    taper: Tapers
    detrend: str | Literal[False] | None
    nfft: Sizes | Sequence[SupportsIndex | None] | None
    frequencies: ArrayLike | Sequence[ArrayLike | None] | None
    onesided: bool | None
    shift: bool | None
    norm: str | None
    scaling: str | None
    phase_origin: str | None
    output: str | None
    threads: int | None
    precision: str | None
    method: str | Sequence[str | None] | None
    schedule: str | None
    missing: str | None
    min_coverage: float | None
    cover_end: bool | None


class Axis(NamedTuple):
    """One axis of a swdft_desc; the defaults make a batch axis. Arrays are packed doubles."""

    window: int = 1
    hop: int = 1
    nfft: int = 0
    frequencies: bytes = b""
    pad: int = 0
    taper: int = 0
    sigma: float = 0.0
    weights: bytes = b""
    method: int = 0
    taper_parameter: float = 0.0
    spacing: float = 0.0


class Settings(NamedTuple):
    """The fields of a swdft_desc that serve all axes."""

    precision: int = 0
    detrend: int = 0
    norm: int = 0
    output: int = 0
    schedule: int = 0
    onesided: bool = False
    shift: bool = False
    threads: int = 0
    scaling: int = 0
    phase_origin: int = 0
    channel_axes: int = 0
    missing: int = 0
    cover_end: bool = False
    min_coverage: float = 0.0


def parse(
    window: Sizes, options: Mapping[str, Any], default_pad: str
) -> tuple[tuple[Axis, ...], Settings]:
    """The windowed axes, and the settings."""
    check_names(options, Options.__annotations__)
    lengths = sizes("window", window)
    if not lengths:
        raise ValueError("window needs a length for at least one axis")

    shared = {name: value for name, value in options.items() if name not in ("axes", "taper")}
    if shared.get("detrend") is False or shared.get("detrend") is np.False_:
        del shared["detrend"]
    if (coverage := shared.get("min_coverage")) is not None:
        if not 0 <= real("min_coverage", coverage) <= 1:
            raise ValueError(f"min_coverage must be from 0 to 1, not {coverage!r}")
        shared["min_coverage"] = coverage or _core.ANY_COVERAGE
    given: list[dict[str, Any]] = [{"window": length, "pad": default_pad} for length in lengths]
    for name in [name for name in shared if DESC_FIELDS[name].per_axis]:
        is_one = is_number_list if DESC_FIELDS[name].type == "list" else None
        values = per_axis(name, shared.pop(name), len(lengths), is_one)
        for own, value in zip(given, values, strict=True):
            if value is not None:
                own[name] = in_seconds(name, value) if name == "spacing" else value
    axes = tuple(
        Axis(**pack_fields(DESC_FIELDS, own), **(taper or PackedTaper())._asdict())
        for own, taper in zip(
            given, pack_tapers("taper", options.get("taper"), lengths), strict=True
        )
    )
    warn_of_unit(
        ("frequencies", np.frombuffer(axis.frequencies).tolist())
        for axis in axes
        if not axis.spacing
    )
    return axes, Settings(**pack_fields(DESC_FIELDS, shared))


def parse_synthesis(value: Tapers, axes: tuple[Axis, ...], batch: int) -> tuple[PackedTaper, ...]:
    """A taper for each of the array's axes, or none at all for the default."""
    if value is None:
        return ()
    given = pack_tapers("synthesis", value, tuple(axis.window for axis in axes[batch:]))
    return tuple(
        taper or PackedTaper(axis.taper, axis.sigma, axis.weights, axis.taper_parameter)
        for axis, taper in zip(axes, [None] * batch + given, strict=True)
    )
