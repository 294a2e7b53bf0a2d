"""The transform and the filter, spelled out with NumPy and SciPy."""

import functools
import itertools

import numpy as np
import scipy.fft
import scipy.signal
from numpy.lib.stride_tricks import sliding_window_view

# What SciPy's get_window and swdft take alike.
TAPERS = [
    *["boxcar", "hann", "hamming", "blackman", "blackmanharris", "nuttall", "flattop"],
    *["bartlett", "triang", "cosine", ("tukey", 0.25), ("tukey", 1), ("kaiser", 4), ("kaiser", 0)],
]


def noise(shape, dtype=np.float64, seed=0):
    rng = np.random.default_rng(seed)
    values = rng.uniform(0, 100, shape)
    if np.dtype(dtype).kind == "c":
        values = values + 1j * rng.uniform(0, 100, shape)
    return (values > 50 if np.dtype(dtype).kind == "b" else values).astype(dtype)


def with_holes(x, share, seed=0):
    return np.where(np.random.default_rng(seed).random(x.shape) < share, np.nan, x)


def spectra(
    x,
    window,
    hop=None,
    pad=None,
    taper=None,
    nfft=None,
    detrend=None,
    onesided=False,
    shift=False,
    norm=None,
    phase_origin=None,
):
    """Per-axis options are None, or have an entry for each axis of the window."""
    x = np.asarray(x, np.complex128 if np.iscomplexobj(x) else np.float64)
    axes = tuple(range(-len(window), 0))
    for axis, n, mode in zip(axes, window, pad or (), strict=False):
        if mode != "none":
            widths = [(0, 0)] * x.ndim
            widths[axis] = (n // 2, (n - 1) // 2)
            x = np.pad(x, widths, "constant" if mode == "zero" else mode)
    windows = sliding_window_view(x, window, axes)
    steps = [slice(None, None, step) for step in hop or [1] * len(window)]
    windows = windows[(..., *steps, *[slice(None)] * len(window))]
    if detrend in ("mean", "constant"):
        windows = windows - windows.mean(axes, keepdims=True)
    if detrend == "linear":
        basis = np.vstack([np.ones(np.prod(window)), np.indices(window).reshape(len(window), -1)])
        flat = windows.reshape(-1, basis.shape[1])
        windows = (flat - flat @ np.linalg.pinv(basis) @ basis).reshape(windows.shape)
    for axis, n, kind in zip(axes, window, taper or (), strict=False):
        if isinstance(kind, str | tuple):
            kind = scipy.signal.get_window(kind, n, fftbins=kind[0] != "gaussian")
        if kind is not None:
            windows = windows * kind.reshape(-1, *[1] * (-axis - 1))
    result = (scipy.fft.rfftn if onesided else scipy.fft.fftn)(windows, nfft, axes, norm)
    if phase_origin == "center":
        for axis, n, points in zip(axes, window, nfft or window, strict=True):
            turns = np.arange(result.shape[axis]) * (n // 2) / points
            result = result * np.exp(2j * np.pi * turns).reshape(-1, *[1] * (-axis - 1))
    two_sided = axes[:-1] if onesided else axes
    return np.fft.fftshift(result, two_sided) if shift and two_sided else result


def filtered(x, window, formula, hop, synthesis=None, beside=()):
    """A window at a time, with Hamming tapers and reflect padding.

    `formula` maps a spectrum. It also gets the same window of each array in `beside`.
    """
    w = functools.reduce(np.multiply.outer, [scipy.signal.get_window("hamming", n) for n in window])
    v = w if synthesis is None else synthesis
    margins = [(n // 2, n + step) for n, step in zip(window, hop, strict=True)]
    padded, *others = (np.pad(array, margins, "reflect") for array in (x, *beside))
    total, weight = np.zeros(padded.shape, complex), np.zeros(padded.shape)
    starts = [range(0, n - 1 + step, step) for n, step in zip(x.shape, hop, strict=True)]
    for start in itertools.product(*starts):
        part = tuple(slice(i, i + n) for i, n in zip(start, window, strict=True))
        spectrum = np.fft.fftn(w * padded[part])
        total[part] += v * np.fft.ifftn(formula(spectrum, *(other[part] for other in others)))
        weight[part] += v * w
    inside = tuple(slice(n // 2, n // 2 + size) for n, size in zip(window, x.shape, strict=True))
    return (total if np.iscomplexobj(x) else total.real)[inside] / weight[inside]


def assert_close(actual, expected):
    assert actual.shape == expected.shape
    largest = np.abs(expected).max(initial=100, where=~np.isnan(expected))
    tolerance = 100 * np.finfo(actual.dtype).eps * largest
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


def assert_same(actual, expected):
    np.testing.assert_array_equal(actual, expected, strict=True)
