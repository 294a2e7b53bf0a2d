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


class FeatureOptions(TypedDict, total=False):
    """The keyword options of a feature, which `features` describes. None is the default."""

    refine: bool | None
    min_frequency: float | None
    max_frequency: float | None
    sector_angle: float | None
    sector_width: float | None
    weights: ArrayLike | None
    edges: ArrayLike | None


class AllOptions(Options, FeatureOptions, total=False):
    """For calls that take both kinds."""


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
    of a spectrum, which takes a plan to find.
    """

    def __init__(
        self,
        names: Names,
        shared: Mapping[str, Any],
        axes: tuple[Axis, ...],
        batch: int,
        bins: Bins,
        windowed: tuple[int, ...] = (),
    ) -> None:
        check_names(shared, FeatureOptions.__annotations__)
        labelled = _label(names)
        self.packed = tuple(_pack(feature, shared, bins) for feature in labelled.values())
        if not any(axis.spacing for axis in axes):
            warn_of_unit(given for feature in self.packed for given in _frequencies(feature))
        self.width = 0
        self.columns: dict[str, int | slice | list[int]] = {}
        for (label, feature), packed in zip(labelled.items(), self.packed, strict=True):
            first = self.width
            if _core.FEATURE_WIDTHS[feature.name] == "axes":
                # C gives a value for every axis of the array.
                self.width += len(axes)
                last = slice(first + batch, self.width)
                self.columns[label] = [first + axis for axis in windowed] or last
            elif _core.FEATURE_WIDTHS[feature.name] == "rings":
                self.width += len(np.frombuffer(packed.get("edges", b""))) - 1
                self.columns[label] = slice(first, self.width)
            else:
                self.width += 1
                self.columns[label] = first

    def split(self, values: Array) -> dict[str, Array]:
        return {label: values[..., column] for label, column in self.columns.items()}


def _label(names: Names) -> dict[str, Feature]:
    def as_feature(item: object) -> Feature:
        feature = Feature(item) if isinstance(item, str) else item
        if not isinstance(feature, Feature) or not isinstance(feature.name, str):
            raise ValueError(f"a feature is a name or a swdft.Feature, not {item!r}")
        return feature

    if isinstance(names, Mapping):
        labelled = {label: as_feature(item) for label, item in names.items()}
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


def _pack(feature: Feature, shared: Mapping[str, Any], bins: Bins) -> PackedFeature:
    options = {**shared, **feature.options}
    if options.get("weights") is not None:
        array = reals("weights", options["weights"])
        if array.shape != (shape := bins()):
            raise ValueError(f"weights has shape {array.shape}, but a spectrum has shape {shape}")
        options["weights"] = array.ravel()
    return {"kind": choice("feature", feature.name), **pack_fields(FEATURE_FIELDS, options)}


def _frequencies(feature: PackedFeature) -> list[tuple[str, list[float]]]:
    return [
        ("min_frequency", [feature.get("min_frequency", 0)]),
        ("max_frequency", [feature.get("max_frequency", 0)]),
        ("edges", np.frombuffer(feature.get("edges", b"")).tolist()),
    ]
