"""Units, densities, tapers and averages against scipy.signal on the same settings."""

import numpy as np
import pytest
import scipy.signal
from reference import TAPERS, assert_close, assert_same, noise, spectra

import swdft

RATE = 250.0


def assert_near(actual, expected):
    assert actual.shape == expected.shape
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-12 * abs(expected).max())


@pytest.mark.parametrize("taper", TAPERS)
def test_tapers_are_get_windows(taper):
    for n in (1, 2, 9, 16):
        weights = swdft.transform(np.eye(n), n, taper=taper)[:, 0, 0].real
        assert_near(weights, scipy.signal.get_window(taper, n))


@pytest.mark.parametrize("seed", range(len(TAPERS) * 2))
def test_spectrogram_welch_and_periodogram(seed):
    rng = np.random.default_rng(seed)

    def pick(*values):
        return values[rng.integers(len(values))]

    n, hop, axis = pick(9, 16), pick(1, 4, 9), pick(0, 1, -1)
    x, taper = noise((40, 2, 3), pick(float, float, complex), seed), TAPERS[seed // 2]
    x = np.moveaxis(x, 0, axis)
    onesided = np.isrealobj(x) and pick(True, True, False)
    both = {
        "nfft": n + pick(0, 0, 3),
        "detrend": pick(False, "constant", "linear"),
        "scaling": pick("density", "spectrum"),
    }
    ours = {"axes": axis, "spacing": 1 / RATE, "taper": taper, "onesided": onesided, **both}
    theirs = {"axis": axis, "fs": RATE, "window": taper, "return_onesided": onesided, **both}
    segments = {"nperseg": n, "noverlap": n - hop}

    f, t, power = scipy.signal.spectrogram(x, **segments, **theirs)
    result = swdft.transform(x, n, hop=hop, output="power", **ours)
    assert_near(result, np.moveaxis(power, axis % 3, -1))
    assert_near(swdft.frequencies(n, **ours)[0], f)
    # SciPy puts the centre of an odd window between two samples.
    assert_near(swdft.coordinates(x.shape, n, hop=hop, **ours)[0], t - n % 2 / 2 / RATE)

    mean = np.moveaxis(scipy.signal.welch(x, **segments, **theirs)[1], axis, -1)
    assert_near(swdft.average(x, n, hop=hop, **ours), mean)

    first = x.take(range(n), axis)
    single = np.moveaxis(scipy.signal.periodogram(first, **theirs)[1], axis, -1)
    assert_near(swdft.average(first, n, **ours), single)


@pytest.mark.parametrize(("n", "nfft"), [(16, 16), (9, 9), (12, 21)])
def test_short_time_fft(n, nfft):
    x, taper = noise((41, 2)), ("kaiser", 5)
    theirs = scipy.signal.ShortTimeFFT.from_window(taper, RATE, n, n - 4, mfft=nfft)
    expected = theirs.stft(x, p0=0, p1=11, axis=0).transpose(1, 2, 0)
    options = {"axes": 0, "hop": 4, "nfft": nfft, "taper": taper, "pad": "zero", "onesided": True}
    options |= {"spacing": 1 / RATE, "phase_origin": "center"}
    assert_near(swdft.transform(x, n, **options), expected)
    assert_near(swdft.coordinates(x.shape, n, **options)[0], theirs.t(41, 0, 11))
    assert_near(swdft.inverse(expected, n, 41, **options), x)


def test_frequencies_in_hertz():
    x = np.sin(2 * np.pi * 50 * np.arange(100) / RATE)
    options = {"spacing": 1 / RATE, "scaling": "spectrum"}
    np.testing.assert_allclose(
        swdft.average(x, 25, frequencies=[50, 20], **options), [0.25, 0], atol=1e-12
    )
    maps = swdft.features(x, 25, ["peak_frequency", "band_power"], min_frequency=45, **options)
    np.testing.assert_allclose(maps["peak_frequency"], 50)
    np.testing.assert_allclose(maps["band_power"], 0.5)


def test_rings_are_a_last_axis():
    x, edges, spacing = noise((2, 12, 14)), [0, 0.3, 0.9, np.inf], (0.5, 0.25)
    names = {"a": "power", "rings": swdft.Feature("rings", edges=edges), "z": "power"}
    maps = swdft.features(x, (8, 6), names, spacing=spacing)
    power = abs(spectra(x, (8, 6))) ** 2
    radius = np.hypot(np.fft.fftfreq(8, 0.5)[:, np.newaxis], np.fft.fftfreq(6, 0.25))
    rings = [power[..., np.digitize(radius, edges) == i].sum(-1) for i in (1, 2, 3)]
    assert_close(maps["rings"], np.stack(rings, -1))
    assert_same(maps["a"], maps["z"])


def test_an_average_keeps_the_batch_and_leaves_out_windows_with_a_nan():
    x = noise((3, 12, 14), np.float32)
    x[1, 5, 5] = x[2] = np.nan
    with pytest.warns(swdft.CoverageWarning, match="120 of 324 windows"):
        mean = swdft.average(x, (4, 3))
    assert mean.dtype == np.float32
    assert_close(mean[:2], np.nanmean(abs(spectra(x[:2], (4, 3))) ** 2, (1, 2)))
    assert np.isnan(mean[2]).all()
    assert_close(swdft.average(x[0], (4, 3), output="db"), 10 * np.log10(mean[0]))
    assert swdft.average(x[0], (1, 3)).shape == (1, 3)


def test_a_plan_with_scaling_serves_averages_and_features():
    x = noise(40)
    plan = swdft.Plan(40, 8, scaling="density")
    for _ in range(2):
        assert_close(plan.average(x).sum(), plan.features(x, "power")["power"].mean())
    with pytest.raises(ValueError, match="set output to power"):
        plan.transform(x)


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("frequencies", lambda x, **o: swdft.transform(x, 4, frequencies=[0.1, -50], **o)),
        ("frequencies", lambda x, **o: swdft.Stream(4, frequencies=50, **o)),
        ("frequencies", lambda x, **o: swdft.filter(x, 4, "denoise", frequencies=[49, 50], **o)),
        ("max_frequency", lambda x, **o: swdft.features(x, 4, "centroid", max_frequency=50, **o)),
        ("min_frequency", lambda x, **o: swdft.Stream(4, features="power", min_frequency=50, **o)),
        ("edges", lambda x, **o: swdft.Plan(9, 4, **o).features(x, "rings", edges=[0, 50])),
    ],
)
def test_hertz_without_spacing_get_one_warning_at_the_callers_line(name, call):
    with pytest.warns(UserWarning, match=f"{name} .*cycles per sample.*spacing=") as caught:
        call(noise(9))
    assert [(w.filename, w.lineno) for w in caught] == [(__file__, call.__code__.co_firstlineno)]
    call(noise(9), spacing=0.01)  # any warning is an error here


def test_no_limit_is_no_reason_to_warn():
    maps = swdft.features(noise(9), 4, "rings", edges=[0, 1, np.inf], max_frequency=np.inf)
    assert not maps["rings"][:, 1].any()
