"""Detrending keeps its digits at long and prime windows."""

import numpy as np
import pytest
import scipy.fft
import scipy.signal
from numpy.lib.stride_tricks import sliding_window_view

import swdft


@pytest.mark.parametrize("detrend", ["mean", "linear"])
@pytest.mark.parametrize("taper", [None, "hann", "flattop", ("kaiser", 8)])
@pytest.mark.parametrize("window", [(127,), (254,), (281,), (509,), (1009,), (4099,), (251, 7)])
@pytest.mark.parametrize("dtype", [np.float64, np.uint8])
def test_a_constant_is_flat(dtype, window, taper, detrend):
    rng = np.random.default_rng(0)
    levels = np.r_[0.1, 234.567, rng.uniform(1, 255, 14)].astype(dtype)
    x = np.multiply.outer(levels, np.ones([n + 2 for n in window], dtype))
    precision = "double" if dtype is np.float64 else "single"
    maps = swdft.features(x, window, "entropy", taper=taper, detrend=detrend, precision=precision)
    assert not maps["entropy"].any()


@pytest.mark.parametrize("n", [281, 1009, 2 * 2003, 20011])
def test_a_line_is_flat(n):
    x = 1234.567 + np.multiply.outer([0.1, -0.37, 3], np.arange(n + 2))
    assert not swdft.features(x, n, "entropy", taper="hann", detrend="linear")["entropy"].any()


@pytest.mark.parametrize(
    ("n", "detrend", "factor"),
    # SciPy rounds a mean just once, and it is subtracted here from a DC that has errors of its own.
    [(4099, "linear", 2), (100003, "linear", 2), (100003, "mean", 4), (2**17, "mean", 4)],
)
def test_single_precision_is_about_as_accurate_as_scipy(n, detrend, factor):
    x = (100 + np.random.default_rng(0).standard_normal(3 * n)).astype(np.float32)

    def by_scipy(dtype):
        windows = sliding_window_view(x.astype(dtype), n)[:: n // 4]
        windows = scipy.signal.detrend(windows, type="constant" if detrend == "mean" else detrend)
        return scipy.fft.fft(windows * scipy.signal.get_window("hann", n).astype(dtype))

    exact = by_scipy(np.float64)
    got = swdft.transform(x, n, hop=n // 4, taper="hann", detrend=detrend)
    assert np.abs(got - exact).max() <= factor * np.abs(by_scipy(np.float32) - exact).max()


@pytest.mark.parametrize("window", [(131, 3), (3, 131), (2, 262, 2), (4100, 2)])
@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
@pytest.mark.parametrize("detrend", ["mean", "linear"])
def test_every_operation_removes_the_fit_along_any_axis(window, dtype, detrend):
    rng = np.random.default_rng(0)
    x = rng.standard_normal([n + 2 for n in window]).cumsum(0).cumsum(1).astype(dtype)
    x *= 1 + 2j if dtype is np.complex128 else 1
    windows = sliding_window_view(x, window)
    terms = np.c_[np.ones(np.prod(window)), np.indices(window).reshape(len(window), -1).T]
    terms = terms[:, : 1 if detrend == "mean" else None]
    samples = windows.reshape(-1, len(terms)).T
    fit = (terms @ np.linalg.lstsq(terms, samples, rcond=None)[0]).T.reshape(windows.shape)
    weights = np.ones(())
    for n in window:
        weights = np.multiply.outer(weights, scipy.signal.get_window("hamming", n))
    expected = scipy.fft.fftn((windows - fit) * weights, axes=range(-len(window), 0))
    powers = (np.abs(expected) ** 2).reshape(-1, *window).mean(0)

    options = {"taper": "hamming", "detrend": detrend}
    for got, wanted in [
        (swdft.transform(x, window, **options), expected),
        (swdft.average(x, window, **options), powers),
        (swdft.filter(x, window, ("gain", 1), pad="none", **options), x),
    ]:
        np.testing.assert_allclose(got, wanted, rtol=0, atol=1e-10 * np.abs(wanted).max())
