"""Which features are asked for, and where each lies in a result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._options import Axis, Options
from ._values import FEATURE_FIELDS, Array, check_names, choice, pack_fields, reals, warn_of_unit

if TYPE_CHECKING:
    from typing_extensions import Unpack


class BandOptions(TypedDict, total=False):
    """The options that choose the bins that a feature looks at."""

    min_frequency: float | None
    max_frequency: float | None
    sector_angle: float | None
    sector_width: float | None
    include_dc: bool | None
    near: ArrayLike | None
    radius: float | None


class FeatureOptions(BandOptions, total=False):
    """The keyword options of a feature, which `features` describes. None is the default."""

    refine: bool | None
    weights: ArrayLike | None
    edges: ArrayLike | None


class AllOptions(Options, FeatureOptions, total=False):
    """For calls that take both kinds."""


class CorrelationOptions(Options, BandOptions, total=False):
    """For `correlation`."""


class Feature:
    """A feature with options of its own, which replace those that the call gives to all.

    >>> bands = {"low": Feature("band_power", max_frequency=0.1), "total": "power"}
    """

    def __init__(self, name: str, **options: Unpack[FeatureOptions]) -> None:
        check_names(options, FeatureOptions.__annotations__)
        self.name = name
        self.options = options

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self.options.items())
        return f"Feature({self.name!r}{options})"


Names: TypeAlias = str | Feature | Iterable[str | Feature] | Mapping[str, str | Feature]
Bins: TypeAlias = Callable[[], tuple[int, ...]]
PackedFeature: TypeAlias = dict[str, Any]  # the fields of a swdft_feature that are not 0


def separate(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The transform's options, and the features'."""
    check_names(options, AllOptions.__annotations__)
    return (
        {name: value for name, value in options.items() if name in Options.__annotations__},
        {name: value for name, value in options.items() if name not in Options.__annotations__},
    )


class Selection:
    """The features of one call on an array with these axes, of which `batch` have no window.

    The window lies along the last axes, or else along those of `windowed`. `bins` gives the shape
    of a spectrum, which takes a plan to find. `inputs` is how many arrays the call has.
    """

    def __init__(
        self,
        names: Names,
        shared: Mapping[str, Any],
        axes: tuple[Axis, ...],
        batch: int,
        bins: Bins,
        windowed: tuple[int, ...] = (),
        inputs: int = 1,
    ) -> None:
        check_names(shared, FeatureOptions.__annotations__)
        labelled = label(names)
        if inputs == 1 and any(feature.name == "correlation" for feature in labelled.values()):
            raise ValueError("correlation needs two inputs: call swdft.correlation(x, y, window)")
        along = windowed or tuple(range(batch, len(axes)))
        self.packed = tuple(_pack(feature, shared, bins, along) for feature in labelled.values())
        if not any(axis.spacing for axis in axes):
            warn_of_unit(given for feature in self.packed for given in _frequencies(feature))
        self.width = 0
        self.columns: dict[str, int | slice | list[int]] = {}
        for (name, feature), packed in zip(labelled.items(), self.packed, strict=True):
            first = self.width
            if _core.FEATURE_WIDTHS[feature.name] == "axes":
                # C gives a value for every axis of the array.
                self.width += len(axes)
                last = slice(first + batch, self.width)
                self.columns[name] = [first + axis for axis in windowed] or last
            elif _core.FEATURE_WIDTHS[feature.name] == "rings" and "edges" in packed:
                self.width += len(np.frombuffer(packed["edges"])) - 1
                self.columns[name] = slice(first, self.width)
            else:
                self.width += 1
                self.columns[name] = first

    def split(self, values: Array) -> dict[str, Array]:
        return {name: values[..., column] for name, column in self.columns.items()}


def label(names: Names) -> dict[str, Feature]:
    def as_feature(item: object) -> Feature:
        feature = Feature(item) if isinstance(item, str) else item
        if not isinstance(feature, Feature) or not isinstance(feature.name, str):
            raise ValueError(f"a feature is a name or a swdft.Feature, not {item!r}")
        return feature

    if isinstance(names, Mapping):
        labelled = {name: as_feature(item) for name, item in names.items()}
    else:
        items = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
        labelled = {}
        for feature in map(as_feature, items):
            if feature.name in labelled:
                raise ValueError(
                    f"{feature.name} is asked for twice; pass a dict that gives each a label"
                )
            labelled[feature.name] = feature
    if not labelled:
        raise ValueError("no feature is asked for")
    return labelled


def _pack(
    feature: Feature, shared: Mapping[str, Any], bins: Bins, windowed: tuple[int, ...]
) -> PackedFeature:
    options = {**shared, **feature.options}
    if options.get("weights") is not None:
        array = reals("weights", options["weights"])
        if array.shape != (shape := bins()):
            raise ValueError(f"weights has shape {array.shape}, but a spectrum has shape {shape}")
        options["weights"] = array.ravel()
    near = options.pop("near", None)
    packed = {"kind": choice("feature", feature.name), **pack_fields(FEATURE_FIELDS, options)}
    if (near is None) == ("radius" in packed):
        raise ValueError("near and radius go together: the band is the bins within radius of near")
    if near is not None:
        packed["near"] = _on_every_axis(np.atleast_1d(reals("near", near)), windowed)
    return packed


def _on_every_axis(near: Array, windowed: tuple[int, ...]) -> tuple[float, ...]:
    if near.shape != (len(windowed),):
        raise ValueError(
            f"near has shape {near.shape}, but needs a frequency for each of the window's "
            f"{len(windowed)} axes"
        )
    components = np.zeros(max(windowed) + 1)
    components[list(windowed)] = near
    return tuple(components.tolist())


def _frequencies(feature: PackedFeature) -> list[tuple[str, list[float]]]:
    return [
        ("min_frequency", [feature.get("min_frequency", 0)]),
        ("max_frequency", [feature.get("max_frequency", 0)]),
        ("near", list(feature.get("near", ()))),
        ("edges", np.frombuffer(feature.get("edges", b"")).tolist()),
    ]
