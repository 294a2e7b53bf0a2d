"""Two inputs: csd and coherence against SciPy, and correlation against its formula."""

import dask.array
import numpy as np
import pytest
import scipy.signal
from reference import assert_close, assert_same, noise, spectra

import swdft
from swdft import _cross


def related(shape, dtype=np.float64):
    x = noise(shape, dtype)
    return x, (np.roll(x, 2, -1) + noise(shape, dtype, seed=1)).astype(dtype)


@pytest.mark.parametrize("dtype", ["f8", "f4", "c16", "i2"])
@pytest.mark.parametrize(
    ("n", "hop", "nfft", "taper", "detrend", "scaling"),
    [
        (32, 16, None, "hann", "constant", "density"),
        (25, 7, 40, ("tukey", 0.25), "linear", "spectrum"),
        (31, 1, None, "boxcar", False, "density"),
    ],
)
def test_as_scipy(n, hop, nfft, taper, detrend, scaling, dtype):
    x, y = related((2, 300), dtype)
    exact = [v.astype(np.result_type(v, float)) for v in (x, y)]
    shared = {"nfft": nfft, "detrend": detrend}
    theirs = {"fs": 50, "window": taper, "nperseg": n, "noverlap": n - hop, **shared}
    theirs["return_onesided"] = onesided = dtype != "c16"
    ours = {"spacing": 1 / 50, "taper": taper, "hop": hop, "onesided": onesided, **shared}
    result = swdft.csd(x, y, n, scaling=scaling, **ours)
    assert result.dtype == (np.complex64 if dtype == "f4" else np.complex128)
    assert_close(result, scipy.signal.csd(*exact, scaling=scaling, **theirs)[1])
    if theirs.pop("return_onesided"):
        result = swdft.coherence(x, y, n, **ours)
        assert result.dtype == (np.float32 if dtype == "f4" else np.float64)
        expected = scipy.signal.coherence(*exact, **theirs)[1]
        np.testing.assert_allclose(result, expected, atol=100 * np.finfo(result.dtype).eps)


def test_the_calls_that_equal_scipys_defaults():
    x, y = related(400)
    options = {"hop": 17, "taper": "hann", "detrend": "mean", "onesided": True}
    options |= {"spacing": 1 / 50, "scaling": "density"}
    assert_close(swdft.csd(x, y, 33, **options), scipy.signal.csd(x, y, 50, nperseg=33)[1])
    expected = scipy.signal.coherence(x, y, 50, nperseg=33)[1]
    assert_close(swdft.coherence(x, y, 33, **options), expected)


@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
@pytest.mark.parametrize(("shape", "window"), [((2, 14, 11), (5, 4)), ((7, 8, 9), (3, 4, 2))])
def test_any_rank(shape, window, dtype):
    x, y = related(shape, dtype)
    a, b = (spectra(v, window, shift=True) for v in (x, y))
    positions = tuple(range(len(shape) - len(window), len(shape)))
    xy, xx, yy = ((u.conj() * v).mean(positions) for u, v in ((a, b), (a, a), (b, b)))
    assert_close(swdft.csd(x, y, window, shift=True), xy)
    assert_close(swdft.coherence(x, y, window, shift=True), abs(xy) ** 2 / (xx * yy).real)


def ring_correlation(x, y, window, low, high):
    radius = np.hypot(*np.meshgrid(*swdft.frequencies(window), indexing="ij"))
    a, b = (
        spectra(v, window)[..., (radius > 0) & (low <= radius) & (radius < high)] for v in (x, y)
    )
    return (a.conj() * b).real.sum(-1) / np.linalg.norm(a, axis=-1) / np.linalg.norm(b, axis=-1)


@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
def test_correlation(dtype):
    x, y = related((2, 14, 11), dtype)
    assert_close(swdft.correlation(x, y, (8, 6)), ring_correlation(x, y, (8, 6), 0, 1))
    band = swdft.correlation(x, y, (8, 6), min_frequency=0.2, max_frequency=0.4)
    assert_close(band, ring_correlation(x, y, (8, 6), 0.2, 0.4))
    rings = swdft.correlation(x, y, (8, 6), [0, 0.2, 0.4, 0.401])
    assert rings.shape == (2, 7, 6, 3)
    assert_close(rings[..., 0], ring_correlation(x, y, (8, 6), 0, 0.2))
    assert_close(rings[..., 1], band)
    assert not rings[..., 2].any()


CALLS = [swdft.csd, swdft.coherence, swdft.correlation]


@pytest.mark.parametrize("call", CALLS)
def test_inputs_may_differ_in_dtype_and_layout(call):
    x, y = related((12, 14), np.uint8)
    expected = call(x.astype(float), y.astype(float), (4, 6))
    for a, b in [(x, y.astype("f4")), (x.T.copy().T, y), (x.astype(">i8"), y.tolist())]:
        assert_close(call(a, b, (4, 6)), expected)
    assert_close(call(x.T, y.T, (4, 6), axes=(1, 0)), expected)
    assert_close(call(x, y + 0j, (4, 6)), expected)


@pytest.mark.parametrize("call", CALLS)
def test_inputs_of_very_different_scale(call):
    x, y = related((12, 14), np.float32)
    scaled = call(x * np.float32(2.0**-80), y * np.float32(2.0**80), (4, 6), detrend="mean")
    expected = call(x, y, (4, 6), detrend="mean")
    # Detrending leaves nothing at DC, and so no coherence.
    np.testing.assert_allclose(scaled.ravel()[1:], expected.ravel()[1:], rtol=1e-4, atol=1e-6)


def test_a_window_that_one_input_lacks_is_left_out_of_both():
    x, y = related(400)
    whole = [np.delete(v, np.r_[8:16, 80:88]) for v in (x, y)]
    x[9] = y[83] = np.nan
    for call in CALLS[:2]:
        assert_close(call(x, y, 8, hop=8), call(*whole, 8, hop=8))
    assert_same(np.flatnonzero(np.isnan(swdft.correlation(x, y, 8, hop=8))), np.array([1, 10]))


@pytest.mark.parametrize("call", CALLS[:2])
def test_arrays_outside_memory_are_read_in_pieces(call, monkeypatch):
    monkeypatch.setattr(_cross, "BLOCK_BYTES", 3000)
    x, y = related((60, 2, 9))
    x[:, 0], y[7, 1, 4] = 0, np.nan
    options = {"axes": (0, 2), "pad": "reflect", "onesided": True, "scaling": "density"}
    result = call(dask.array.from_array(x), y, (4, 3), **options)
    assert_close(result, call(x, y, (4, 3), **options))


@pytest.mark.parametrize("call", CALLS)
def test_refusals(call):
    with pytest.raises(ValueError, match=r"x has shape \(9,\) and y has shape \(8,\)"):
        call(noise(9), noise(8), 4)
    with pytest.raises(ValueError, match="output"):
        call(noise(9), noise(9), 4, output="db")
    with pytest.raises(TypeError, match="'refine'"):
        call(noise(9), noise(9), 4, refine=True)
