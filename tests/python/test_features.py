"""swdft.features: names, shapes and options. tests/core checks the formulas themselves."""

import numpy as np
import pytest
from reference import assert_close, assert_same, noise, spectra

import swdft

NAMES = [
    "power",
    "peak_frequency",
    "peak_power",
    "peak_phase",
    "band_power",
    "centroid",
    "entropy",
    "orientation",
    "spread",
    "flatness",
    "anisotropy",
    "coverage",
]


def wave(row_frequency, column_frequency):
    rows, cols = np.mgrid[:24, :30]
    return np.cos(2 * np.pi * (row_frequency * rows + column_frequency * cols))


def test_peaks_of_a_batch_have_a_value_per_window_axis():
    x = np.stack([wave(1 / 8, 3 / 16), wave(-2 / 8, 1 / 16)]).astype(np.float32)
    maps = swdft.features(x, (8, 16), ["peak_power", "peak_frequency", "orientation"])
    assert list(maps) == ["peak_power", "peak_frequency", "orientation"]
    assert maps["peak_frequency"].shape == (2, 17, 15, 2)
    assert maps["peak_frequency"].dtype == np.float32
    assert (maps["peak_frequency"][0] == [1 / 8, 3 / 16]).all()
    assert (maps["peak_frequency"][1] == [-2 / 8, 1 / 16]).all()
    np.testing.assert_allclose(maps["peak_power"], 64**2, rtol=1e-5)
    np.testing.assert_allclose(maps["orientation"][0], np.arctan2(2, 3), rtol=1e-4)
    assert swdft.features(x, 16, "peak_frequency")["peak_frequency"].shape == (2, 24, 15, 1)


@pytest.mark.parametrize("name", NAMES)
def test_a_feature_is_the_same_alone_and_in_company(name):
    x = noise((2, 12, 14))
    together = swdft.features(x, (4, 6), NAMES, hop=2)
    assert_close(together[name], swdft.features(x, (4, 6), name, hop=2)[name])


def test_bands_with_options_of_their_own():
    x, weights = noise((12, 14)), noise((8, 6), seed=1)
    power = np.abs(spectra(x, (8, 6))) ** 2
    down, across = np.meshgrid(*swdft.frequencies((8, 6)), indexing="ij")
    radius = np.hypot(down, across)
    names = {
        "shared": "band_power",
        "ring": swdft.Feature("band_power", min_frequency=0.2, max_frequency=0.4),
        "sector": swdft.Feature("band_power", sector_angle=np.pi / 2, sector_width=0.1),
        "weighted": swdft.Feature("band_power", min_frequency=None, weights=weights),
    }
    masks = {
        "shared": radius > 0.3,
        "ring": (radius > 0.2) & (radius < 0.4),
        "sector": (radius > 0.3) & (across == 0),
        "weighted": weights,
    }
    maps = swdft.features(x, (8, 6), names, min_frequency=0.3)
    for label, mask in masks.items():
        assert_close(maps[label], (power * mask).sum((-2, -1)))


def test_refine_finds_a_peak_between_bins():
    x = wave(0.14, 0.21)
    maps = swdft.features(x, (16, 16), "peak_frequency", taper="hann", refine=True)
    assert np.abs(maps["peak_frequency"] - [0.14, 0.21]).max() < 0.003


def test_spread_flatness_and_anisotropy():
    x = noise((12, 14))
    down, across = (f.ravel()[1:] for f in np.meshgrid(*swdft.frequencies((7, 5)), indexing="ij"))
    power = (np.abs(spectra(x, (7, 5))) ** 2).reshape(6, 10, -1)[..., 1:]
    share, radius = power / power.sum(-1, keepdims=True), np.hypot(down, across)
    expected = {
        "spread": np.sqrt(share @ radius**2 - (share @ radius) ** 2),
        "flatness": np.exp(np.log(power).mean(-1)) / power.mean(-1),
        "anisotropy": abs(share @ np.exp(2j * np.arctan2(down, across))),
    }
    for name, values in swdft.features(x, (7, 5), list(expected)).items():
        assert_close(values, expected[name])


def test_include_dc():
    x = 3 + wave(1 / 8, 3 / 16)
    names = {"with": swdft.Feature("peak_frequency", include_dc=True), "without": "peak_frequency"}
    maps = swdft.features(x, (8, 16), names)
    assert not maps["with"].any()
    assert (maps["without"] == [1 / 8, 3 / 16]).all()


@pytest.mark.parametrize("side", [1, -1])
def test_near_follows_a_weak_carrier_on_the_side_that_it_names(side):
    x = np.stack([wave(1 / 8, 3 / 16) + wave(-2 / 8, 1 / 16) / 10] * 2)
    carrier = side * np.array([-2 / 8, 1 / 16])
    options = {"near": carrier + 0.02, "radius": 0.1}
    maps = swdft.features(x, (8, 16), ["peak_frequency", "peak_phase"], **options)
    assert (maps["peak_frequency"] == carrier).all()
    phase = 2 * np.pi * np.tensordot(carrier, np.indices((17, 15)), 1)
    assert_close(np.exp(1j * maps["peak_phase"][1]), np.exp(1j * phase))


def test_near_follows_axes_in_calls_and_streams():
    x = np.stack([wave(1 / 8, 3 / 16) + wave(-2 / 8, 1 / 16) / 10] * 3, 1)
    options = {"near": (2 / 8, -1 / 16), "radius": 0.1, "axes": (0, 2)}
    whole = swdft.features(x, (8, 16), "peak_frequency", **options)["peak_frequency"]
    assert (whole == options["near"]).all()
    stream = swdft.Stream((8, 16), x.shape[1:], features="peak_frequency", **options)
    assert_same(stream.push(x)["peak_frequency"], whole)


def test_a_plan_serves_spectra_and_features_in_turn():
    x = noise((12, 14))
    plan = swdft.Plan(x.shape, (4, 6))
    for name in ("power", "entropy"):
        assert_same(plan.features(x, name)[name], swdft.features(x, (4, 6), name)[name])
        assert_close(plan.transform(x), spectra(x, (4, 6)))


@pytest.mark.parametrize(
    ("names", "options", "words"),
    [
        ("peak", {}, "peak_frequency"),
        ([], {}, "no feature"),
        ([3], {}, "name"),
        (None, {}, "name"),
        (["power", "power"], {}, "twice"),
        ("power", {"output": "db"}, "output"),
        ("orientation", {}, "orientation"),
        ("anisotropy", {}, "anisotropy"),
        ("correlation", {}, "two inputs"),
        ("peak_power", {"near": 0.2}, "near and radius"),
        ("peak_power", {"radius": 0.2}, "near and radius"),
        ("peak_power", {"near": 0.2, "radius": 0}, "radius"),
        ("peak_power", {"near": (0.2, 0.1), "radius": 1}, "near has shape"),
        ("peak_power", {"near": np.nan, "radius": 1}, "near"),
        ("peak_power", {"include_dc": "yes"}, "include_dc"),
        ("rings", {}, "two or more edges"),
        ("rings", {"edges": [0.3, 0.1]}, "rise"),
        ("rings", {"edges": [[0.1, 0.3]]}, "flat"),
        ("band_power", {"weights": [1, 2]}, r"shape \(4,\)"),
        ("band_power", {"max_frequency": 0}, "max_frequency"),
        ("band_power", {"min_frequency": "low"}, "min_frequency"),
        ("band_power", {"min_frequency": 0.4, "max_frequency": 0.1}, "frequency"),
    ],
)
def test_bad_values_are_named(names, options, words):
    with pytest.raises(ValueError, match=words):
        swdft.features(noise(9), 4, names, **options)


def test_a_misspelt_option_is_refused():
    with pytest.raises(TypeError, match="'refined'"):
        swdft.features(noise(9), 4, "peak_power", refined=True)
    with pytest.raises(TypeError, match="'hop'"):
        swdft.Feature("power", hop=2)
