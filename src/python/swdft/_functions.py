"""The one-line calls, each a plan used once."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ._arrays import as_array
from ._axes import axis_numbers
from ._features import AllOptions, Names, separate
from ._options import Options
from ._plan import Grid, Plan
from ._regions import BLOCK_BYTES, Index
from ._stored import stored_or_array
from ._values import Array, Sizes, sizes

if TYPE_CHECKING:
    from typing_extensions import Unpack


def transform(
    x: ArrayLike, window: Sizes, *, out: Array | None = None, **options: Unpack[Options]
) -> Array:
    """The DFT of every window of x: in each, `numpy.fft.fftn(samples * taper, s=nfft)`.

    Options marked "per axis" take one value for every axis of the window, or a sequence with one
    value for each.

    Parameters
    ----------
    x : array_like
        Any numeric dtype, byte order and strides, with up to 8 axes. A sample is missing if it is
        NaN, infinite, masked or pandas' NA.
    window : int or sequence of int
        Lengths along `axes`. The other axes of x are a batch and get no bin axis.
    out : ndarray, optional
        A C-contiguous array of the result's shape and dtype, which is filled and returned.
    axes : int or sequence of int
        The axes that the window lies along; the last ones by default. The result is that of moving
        them to the end of x, and nothing is copied.
    spacing : float or timedelta, per axis
        The distance between samples, such as 1 / rate. Every frequency, given or returned, is then
        in cycles per unit instead of cycles per sample. A time counts in seconds.
    hop : int, per axis
        The step between windows; 1 by default.
    pad : {"none", "zero", "reflect", "edge", "wrap"}, per axis
        Pads as `numpy.pad`, so that position i is centred on sample i * hop.
    cover_end : bool
        Gives a padded axis one more window if its last is centred short of the last sample, so that
        `inverse` gives back every sample.
    missing : {"omit", "zero", "fill"}
        With "omit", a window that holds a missing sample has no result. "zero" counts the sample as
        0, and "fill" interpolates it from those within one window's length.
    min_coverage : float
        With "zero" or "fill", a window with a smaller share of present samples is omitted all the
        same; 0.5 by default.
    taper : str, (str, float) or 1D array of weights, per axis
        "none" or "boxcar", "hann", "hamming", "blackman", "blackmanharris", "nuttall", "flattop",
        "bartlett", "triang", "cosine", ("tukey", alpha) and ("kaiser", beta) are periodic, as
        `scipy.signal.get_window` makes them. ("gaussian", sigma) is symmetric.
    detrend : {"none", False, "mean", "constant", "linear"}
        Removes each window's mean, or its least-squares line or plane, before the taper.
    nfft : int, per axis
        The transform length, at least the window's.
    frequencies : list of float, per axis
        Instead of nfft: only these frequencies.
    onesided : bool
        For real x: nfft // 2 + 1 bins on the last axis, as `numpy.fft.rfftn`.
    shift : bool
        `numpy.fft.fftshift` order on the two-sided axes.
    norm : {"backward", "ortho", "forward"}
        As in `numpy.fft`.
    scaling : {"density", "spectrum"}
        Instead of norm, for powers: as `scipy.signal.periodogram`, with one-sided bins doubled.
    phase_origin : {"first", "center"}
        The sample of a window that phases refer to; "center" is number window // 2.
    output : {"complex", "magnitude", "power", "db", "phase"}
    threads : int
        At most this many; by default OpenMP decides.
    precision : {"auto", "single", "double"}
        "auto" is single for float32 and complex64 input, and double for all else.
    method : {"auto", "tree", "scan", "direct"}, per axis
    schedule : {"tiled", "whole"}

    Returns
    -------
    ndarray
        Batch axes, then positions, then bins.

    Raises
    ------
    ValueError
        For a value, or a combination of values, that has no meaning.
    MemoryError
        If the result cannot fit; `features` and `blocks` do not store it.
    """
    x = as_array(x)
    return Plan._for_one_call(x.shape, window, x.dtype, options).transform(x, out=out)


def features(
    x: ArrayLike, window: Sizes, names: Names, **options: Unpack[AllOptions]
) -> dict[str, Array]:
    """Maps of a few numbers per window, made in one pass and without storing the spectra.

    Takes the options of `transform`, but for `output`, and those below. A feature ignores the
    options that it has no use for.

    Parameters
    ----------
    names : str, Feature, a sequence of them, or a dict from labels to them
        "peak_frequency", "peak_power", "peak_phase", "power", "band_power", "centroid",
        "spread", "entropy", "flatness", "orientation", "anisotropy", "rings" or "coverage".
    refine : bool
        Interpolates peaks between bins.
    min_frequency, max_frequency : float
        Only bins within this ring count, in cycles per unit of `spacing`.
    sector_angle, sector_width : float
        Only bins within sector_width / 2 of this direction or its opposite count, in radians.
    near, radius : sequence of float, float
        Only bins within `radius` of the frequency `near` count, which has a component for each axis
        of the window. The peaks of real data are reported on that side.
    include_dc : bool
        Keeps the bin of frequency 0, which all but the sums of power leave out otherwise.
    weights : array_like
        For "band_power": a weight for each bin, in the shape of one window's spectrum.
    edges : list of float
        For "rings": ring i sums the power with edges[i] <= abs(f) < edges[i + 1].

    Returns
    -------
    dict of ndarray
        A value per position under each name or label. "peak_frequency" has a further last
        dimension, with one value per axis of the window, and "rings" one with a value per ring.
    """
    x = as_array(x)
    of_transform, of_features = separate(options)
    plan = Plan._for_one_call(x.shape, window, x.dtype, of_transform)
    return plan.features(x, names, **of_features)


def average(x: ArrayLike, window: Sizes, **options: Unpack[Options]) -> Array:
    """The mean power spectrum over all positions, without storing any: Welch's method.

    Takes the options of `transform`; `output` is "power" or "db". An array of h5py, zarr, dask or
    the like is read in pieces.

    Returns
    -------
    ndarray
        Batch axes, then bins. Windows are left out for their missing samples as `missing` says, and
        the mean of none is NaN.

    Warns
    -----
    CoverageWarning
        If more than a tenth of the windows are left out.
    """
    data = stored_or_array(x)
    return Plan._for_one_call(data.shape, window, data.dtype, options)._average(data)


def blocks(
    x: ArrayLike, window: Sizes, *, max_bytes: int = BLOCK_BYTES, **options: Unpack[Options]
) -> Iterator[tuple[Index, Array]]:
    """The result of `transform` in parts, each computed when the iteration reaches it.

    Yields `(index, block)` in row-major order, where `block` is a new array equal to
    `transform(x, window, **options)[index]`. It holds at most `max_bytes`, or else one window.
    An array of h5py, zarr, dask or the like is read in pieces of about that size too.
    """
    data = stored_or_array(x)
    return Plan(data.shape, window, data.dtype, **options)._blocks(data, max_bytes)


def frequencies(window: Sizes, **options: Unpack[Options]) -> Grid:
    """For each axis of the window, the bins' frequencies in cycles per unit of `spacing`."""
    lengths, axes = sizes("window", window), options.pop("axes", None)
    if axes is not None:
        axis_numbers(axes, len(lengths))  # they change no frequency
    return Plan(lengths, window, **options).frequencies


def coordinates(shape: Sizes, window: Sizes, **options: Unpack[Options]) -> Grid:
    """For each axis of the window, where each position is centred: `spacing` times an index.

    The centre of a window of length n is its sample number n // 2.
    """
    return Plan(shape, window, **options).coordinates
