"""The calls that take two inputs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ._arrays import as_array
from ._average import Mean
from ._features import CorrelationOptions, Feature, separate
from ._options import Options
from ._plan import Plan
from ._problem import common_dtype, describe
from ._regions import BLOCK_BYTES
from ._stored import Stored, stored_or_array
from ._values import Array, Sizes, check_names

if TYPE_CHECKING:
    from typing_extensions import Unpack


def csd(x: ArrayLike, y: ArrayLike, window: Sizes, **options: Unpack[Options]) -> Array:
    """The cross spectrum: the mean of conj(X) * Y over all positions, without storing any.

    This is `average` for two inputs, and `scipy.signal.csd` in any rank. It takes the options of
    `transform`, but for `output`. x and y have one shape, and may differ in dtype and in scale.
    The precision is single if it would be for both.

    Returns
    -------
    ndarray
        Complex: batch axes, then bins. A window that is left out of either input for its missing
        samples is left out of both.
    """
    return _mean("csd", x, y, window, options)


def coherence(x: ArrayLike, y: ArrayLike, window: Sizes, **options: Unpack[Options]) -> Array:
    """The magnitude-squared coherence: abs(csd)**2 over the product of the inputs' averages.

    This is `scipy.signal.coherence` in any rank, in one pass. The arguments are those of `csd`.

    Returns
    -------
    ndarray
        From 0 to 1: batch axes, then bins. A bin with no power in one of the inputs has 0.
    """
    return _mean("coherence", x, y, window, options)


def correlation(
    x: ArrayLike,
    y: ArrayLike,
    window: Sizes,
    edges: ArrayLike | None = None,
    **options: Unpack[CorrelationOptions],
) -> Array:
    """A map of how alike the spectra of x and y are in each window, from -1 to 1.

    The value is `sum(conj(X) * Y).real / sqrt(sum(abs(X)**2) * sum(abs(Y)**2))` over the band,
    which leaves out DC. It takes the options of `transform`, and those of `features` that choose a
    band.

    Parameters
    ----------
    edges : list of float, optional
        Asks for a value for each ring edges[i] <= abs(f) < edges[i + 1]: the local Fourier ring or
        shell correlation. An empty or flat ring gives 0.

    Returns
    -------
    ndarray
        Batch axes, then positions, then the rings if there are `edges`.
    """
    check_names(options, CorrelationOptions.__annotations__)
    x, y = as_array(x), as_array(y)
    of_transform, of_band = separate(options)
    plan = Plan._for_one_call(x.shape, window, common_dtype(x, y), of_transform)
    return plan._maps(Feature("correlation", edges=edges), of_band, x, y)["correlation"]


def _mean(
    cross: str, x: ArrayLike, y: ArrayLike, window: Sizes, options: Mapping[str, Any]
) -> Array:
    a, b = stored_or_array(x), stored_or_array(y)
    mean = Mean(*describe(a.shape, window, common_dtype(a, b), options), cross)
    if isinstance(a, Stored) or isinstance(b, Stored):
        both = [v if isinstance(v, Stored) else Stored(v, v.shape, v.dtype) for v in (a, b)]
        return mean.of_stored(both, BLOCK_BYTES)
    return mean.of_whole(a, b)
