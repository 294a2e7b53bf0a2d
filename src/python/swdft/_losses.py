"""What holes and ends have cost a call, and the warning that tells of it."""

from __future__ import annotations

import operator
from typing import NamedTuple

from ._problem import Description
from ._values import choice, warn


class CoverageWarning(UserWarning):
    """Holes in the data, or its ends, have cost part of a result. The text says what would help."""

    __module__ = "swdft"


class Losses(NamedTuple):
    """A swdft_losses."""

    windows: int = 0
    omitted_windows: int = 0
    unfiltered_samples: int = 0
    weak_samples: int = 0

    def plus(self, other: tuple[int, ...]) -> Losses:
        return Losses(*map(operator.add, self, other))

    def tell(self, description: Description, where: str = "") -> None:
        """Warns of what matters. `where` names the part of the data that was counted."""
        if 10 * self.omitted_windows > self.windows:
            warn(
                f"{self.omitted_windows} of {self.windows} windows{where} "
                f"({self.omitted_windows / self.windows:.0%}) were left out of the average because "
                f"of missing samples; {_for_holes(description)} would keep more of them",
                CoverageWarning,
            )
        if self.unfiltered_samples:
            warn(
                f"{_samples(self.unfiltered_samples)}{where} came back unfiltered because of "
                f"missing samples nearby; {_for_holes(description)} would filter more of them",
                CoverageWarning,
            )
        if self.weak_samples:
            warn(
                f"the windows barely cover {_samples(self.weak_samples)}{where} at the ends, where "
                "the inverse magnifies any change to the spectra or loses the signal; pass "
                f"{_for_ends(description)} to both transform and inverse",
                CoverageWarning,
            )


def _samples(count: int) -> str:
    return f"{count} sample{'s' * (count != 1)}"


def _for_holes(description: Description) -> str:
    if description.settings.missing == choice("missing", "omit"):
        return 'missing="zero" or missing="fill"'
    return "a lower min_coverage"


def _for_ends(description: Description) -> str:
    padded = [bool(axis.pad) for axis in description.axes if axis.window > 1]
    if not any(padded):
        return 'a pad, such as pad="reflect",'
    if description.settings.cover_end:
        return "a smaller hop" if all(padded) else "a pad for every axis"
    return "cover_end=True" if all(padded) else "cover_end=True and a pad for every axis"
