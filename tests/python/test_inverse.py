"""swdft.inverse: round trips, edited spectra, and what it refuses."""

import numpy as np
import pytest
import scipy.signal
from reference import assert_close, assert_same, noise

import swdft
from swdft import _core, _memory

weak_ends = pytest.mark.filterwarnings("ignore::swdft.CoverageWarning")


def invertible_problem(rng):
    """A shape, window and options under which every sample has a fair weight."""
    rank = rng.integers(1, 4)
    window = tuple(rng.integers(2, 24 // rank + 1, rank))
    hop = [rng.integers(1, n // 2 + 1) for n in window]
    # The inverse has only the transform's windows, so the last must end on the last sample.
    shape = tuple(n + step * rng.integers(1, 5) for n, step in zip(window, hop, strict=True))
    pad = [str(mode) for mode in rng.choice(["none", "zero", "reflect", "edge", "wrap"], rank)]

    def taper(n, mode):
        kinds = ["none", "hamming", ("gaussian", n / 3), rng.uniform(0.5, 1, n)]
        kinds += ["boxcar", "triang", "cosine", ("kaiser", 2)]
        kinds += ["hann", "blackman", ("tukey", 0.5)] if mode != "none" and n > 4 else []
        return kinds[rng.integers(len(kinds))]

    options = {
        "hop": hop,
        "pad": pad,
        "taper": list(map(taper, window, pad)),
        "nfft": [n + rng.choice([0, 0, 1, 6]) for n in window],
        "norm": str(rng.choice(["backward", "ortho", "forward"])),
        "onesided": rng.random() < 0.5,
        "phase_origin": str(rng.choice(["first", "center"])),
        "spacing": rng.uniform(0.1, 10),
        "shift": rng.random() < 0.5,
    }
    return shape, window, options, list(map(taper, window, pad))


@weak_ends
@pytest.mark.parametrize("seed", range(60))
def test_round_trip(seed):
    rng = np.random.default_rng(seed)
    shape, window, options, synthesis = invertible_problem(rng)
    dtype = np.dtype(rng.choice(list("fd" if options["onesided"] else "fdFD")))
    x = noise((2, 1)[: seed % 3] + shape, dtype, seed)
    spectra = swdft.transform(x, window, **options)
    back = swdft.inverse(
        spectra, window, shape, synthesis=synthesis if seed % 2 else None, **options
    )
    assert back.dtype == (dtype if options["onesided"] else spectra.dtype)
    assert_close(back, x)


@pytest.mark.parametrize("onesided", [False, True])
@pytest.mark.parametrize(
    ("n", "hop", "nfft", "taper"), [(16, 1, 16, "hann"), (12, 3, 20, "hamming"), (9, 2, 9, "hann")]
)
def test_edited_spectra_come_back_as_from_scipy(n, hop, nfft, taper, onesided):
    x = noise((2, 20 * hop + 1))
    options = {"hop": hop, "nfft": nfft, "taper": taper, "pad": "zero", "onesided": onesided}
    spectra = swdft.transform(x, n, **options)
    spectra *= noise(spectra.shape, complex, seed=1) / 100
    # SciPy divides its spectra by the taper's sum.
    scaled = spectra.swapaxes(1, 2) / scipy.signal.get_window(taper, n).sum()
    _, expected = scipy.signal.istft(
        scaled, window=taper, nperseg=n, noverlap=n - hop, nfft=nfft, input_onesided=onesided
    )
    back = swdft.inverse(spectra, n, x.shape[1], **options)
    # With an even window SciPy drops the last sample.
    assert_close(back[:, : x.shape[1] - 1 + n % 2], expected)


@weak_ends
def test_synthesis_follows_the_axes_and_defaults_to_the_taper():
    w = np.outer(scipy.signal.get_window("hamming", 4), [1, 3, 2])
    spectra, y = noise((2, 3, 4, 3), complex), np.zeros((2, 5, 5), complex)
    for synthesis, v in [
        ("none", np.ones((4, 3))),
        ([None, [2, 1, 1]], np.outer(w[:, 0], [2, 1, 1])),
        ([[1, 2, 3, 4], None], np.outer([1, 2, 3, 4], w[0])),
    ]:
        y[:] = 0
        for i, j in np.ndindex(2, 3):
            y[:, i : i + 4, j : j + 3] += v * np.fft.ifft2(spectra[i, j]), v * w
        back = swdft.inverse(
            spectra, (4, 3), (5, 5), taper=["hamming", [1, 3, 2]], synthesis=synthesis
        )
        assert_close(back, y[0] / y[1])


def test_a_sample_of_no_weight_is_zero():
    x = noise(20)
    with pytest.warns(swdft.CoverageWarning, match="cover 1 sample at the ends"):
        back = swdft.inverse(swdft.transform(x, 4, taper="hann"), 4, 20, taper="hann")
    assert_close(back, np.r_[0, x[1:]])


def test_spectra_of_any_layout_and_dtype():
    spectra = noise((7, 4), np.uint8)
    expected = swdft.inverse(spectra.astype(complex), 4, 10)
    for variant in (
        spectra,
        spectra.tolist(),
        spectra.astype(">c16"),
        np.array(spectra + 0j, order="F"),
    ):
        assert_same(swdft.inverse(variant, 4, 10), expected)
    assert_same(swdft.inverse(spectra.astype("c8"), 4, 10, precision="double"), expected)
    single = swdft.inverse(spectra + 0j, 4, 10, precision="single")
    assert single.dtype == np.complex64
    assert_same(swdft.inverse(spectra.astype(">c8"), 4, 10), single)
    assert_close(single, expected)


def test_out_and_large_results(monkeypatch):
    x, out = noise(10), np.empty(10)
    spectra = swdft.transform(x, 4, onesided=True)
    assert swdft.inverse(spectra, 4, 10, onesided=True, out=out) is out
    assert_close(out, x)
    with pytest.raises(ValueError, match=r"shape \(10,\) and dtype float64"):
        swdft.inverse(spectra, 4, 10, onesided=True, out=out + 0j)
    monkeypatch.setattr(_memory, "_LARGE_BYTES", 0)
    large = swdft.inverse(spectra, 4, 10, onesided=True)
    assert isinstance(large.base, _core.Buffer)
    assert_same(large, out)


@pytest.mark.parametrize(
    ("window", "shape", "options", "words"),
    [
        (4, 11, {}, r"shape \(2, 7, 4\).*\(2, 11\).*\(2, 8, 4\)"),
        (4, 10, {"onesided": True}, r"\(2, 7, 3\)"),
        (4, 10, {"pad": "zero"}, r"\(2, 10, 4\)"),
        ((2, 4), (3, 10), {}, r"\(2, 7, 2, 4\)"),
        (4, (2, 10), {}, "a length for each"),
        (4, 0, {}, "shape"),
        ((), 10, {}, "window"),
        (4, 10, {"detrend": "mean"}, "detrend"),
        (4, 10, {"output": "power"}, "output"),
        (4, 10, {"frequencies": [0, 0.1, 0.2, 0.4]}, "even"),
        (4, 34, {"hop": 5}, "hop"),
        (4, 10, {"synthesis": "kaiser"}, "synthesis must be"),
        (4, 10, {"synthesis": [1, 2]}, "synthesis has weights"),
        (4, 10, {"synthesis": ["hann", "hann"]}, "synthesis has 2 entries"),
        (4, 10, {"synthesis": ("gaussian", -1)}, "sigma"),
    ],
)
def test_bad_values_are_named(window, shape, options, words):
    with pytest.raises(ValueError, match=words):
        swdft.inverse(np.zeros((2, 7, 4), complex), window, shape, **options)


def test_spectra_must_be_numbers():
    with pytest.raises(ValueError, match="numeric"):
        swdft.inverse([["1", "2"]], 2, 2)
