"""swdft.Rule, and the parameters that only it can give."""

import pickle

import numpy as np
import pytest
from reference import assert_close, assert_same, filtered, noise
from scipy.ndimage import uniform_filter

import swdft
from swdft import Rule


def goldstein(spectrum, alpha, smooth=1, normalize=False):
    size = uniform_filter(abs(spectrum), smooth, mode="wrap")
    return spectrum * (size / (size.max() if normalize else 1)) ** np.mean(alpha)


@pytest.mark.parametrize(
    ("rule", "short"),
    [
        (Rule("gain", gain=[1, 2, 3, 2]), ("gain", [1, 2, 3, 2])),
        (Rule("threshold", threshold=50), ("threshold", 50)),
        (Rule("subtract", floor=0.1, noise_power=900), ("subtract", 900, 0.1)),
        (Rule("goldstein", alpha=0.5, smooth=1, normalize=False), ("goldstein", 0.5)),
        (Rule("denoise", sigma=9), ("denoise", 9)),
        (Rule("denoise"), "denoise"),
    ],
)
def test_a_rule_equals_its_short_form_and_survives_pickle_and_repr(rule, short):
    x = noise(30)
    for same in (rule, pickle.loads(pickle.dumps(rule)), eval(repr(rule))):
        assert_same(swdft.filter(x, 4, same), swdft.filter(x, 4, short))


@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize("smooth", [1, 3, 5])
def test_goldstein(smooth, normalize, dtype):
    x, given = noise((15, 12), dtype), {"alpha": 0.6, "smooth": smooth, "normalize": normalize}
    result = swdft.filter(x, (8, 6), Rule("goldstein", **given), hop=(3, 2), taper="hamming")
    assert_close(result, filtered(x, (8, 6), lambda s: goldstein(s, **given), (3, 2)))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_map_of_alpha_has_the_shape_of_the_data_whatever_the_axes(dtype):
    x, alpha = noise((15, 2, 12), complex), noise((15, 2, 12), dtype, seed=1) / 100
    rule = Rule("goldstein", alpha=alpha, smooth=3, normalize=True)
    result = swdft.filter(x, (6, 8), rule, axes=(2, 0), hop=2, taper="hamming")
    for item in range(2):
        own = [alpha[:, item].astype(float)]
        expected = filtered(
            x[:, item], (8, 6), lambda s, a: goldstein(s, a, 3, True), (2, 2), beside=own
        )
        assert_close(result[:, item], expected)


@pytest.mark.parametrize(("axes", "window"), [(None, (4, 3)), ((2, 0), (3, 4)), (0, 4)])
def test_positions_index_the_result_of_transform(axes, window):
    x, options = noise((9, 8, 7)), {"axes": axes, "hop": 2, "pad": "reflect"}
    stored = swdft.transform(x, window, cover_end=True, **options)
    seen = set()

    def compare(block, positions):
        assert_close(block, stored[tuple(positions.T)])
        seen.update(map(tuple, positions))

    swdft.filter(x, window, Rule("edit", function=compare, positions=True), **options)
    assert seen == set(np.ndindex(stored.shape[:3]))


def test_each_item_has_its_own_sigma():
    sigmas = np.array([3, 10, 40])
    rows, cols = np.ogrid[:48, :48]
    clean = (100 + 50 * np.sin(0.4 * cols + 0.2 * rows))[..., np.newaxis]
    x = clean + sigmas * np.random.default_rng(0).standard_normal((48, 48, 3))
    options = {"axes": (0, 1), "hop": 2, "taper": "hann"}
    given = swdft.filter(x, (8, 8), Rule("denoise", sigma=sigmas), **options)
    estimated = swdft.filter(x, (8, 8), "denoise", **options)
    for i, sigma in enumerate(sigmas):
        assert_close(given[..., i], swdft.filter(x[..., i], (8, 8), ("denoise", sigma), **options))
        assert_close(estimated[..., i], swdft.filter(x[..., i], (8, 8), "denoise", **options))


def test_sigmas_follow_the_callers_batch_axes():
    x, sigmas = noise((2, 20, 3)), np.array([[1, 9, 30], [20, 5, 12]])
    result = swdft.filter(x, 8, ("denoise", sigmas), axes=1)
    for i, j in np.ndindex(2, 3):
        assert_close(result[i, :, j], swdft.filter(x[i, :, j], 8, ("denoise", sigmas[i, j])))


def test_a_black_border_does_not_switch_the_denoiser_off():
    x = np.zeros((64, 64))
    x[:, :20] = np.random.default_rng(0).normal(0, 10, (64, 20))
    assert swdft.filter(x, (8, 8), "denoise", taper="hann", hop=2)[:, :20].std() < 3


@pytest.mark.parametrize(
    ("kind", "parameters", "error", "words"),
    [
        ("wiener", {}, ValueError, "rule must be one of"),
        ("goldstein", {}, ValueError, "needs its alpha"),
        ("edit", {}, ValueError, "needs its function"),
        ("threshold", {"threshold": 1, "smooth": 3}, TypeError, "no parameter 'smooth'"),
        ("goldstein", {"alpha": 1, "smooth": 2}, ValueError, "smooth.*odd"),
        ("goldstein", {"alpha": 1, "smooth": 0}, ValueError, "smooth"),
        ("goldstein", {"alpha": 1, "normalize": "yes"}, ValueError, "normalize"),
        ("goldstein", {"alpha": np.ones(12)}, ValueError, r"alpha has shape \(12,\).*\(2, 12\)"),
        ("goldstein", {"alpha": np.full((2, 12), -1)}, ValueError, "alpha"),
        ("goldstein", {"alpha": np.full((2, 12), 1j)}, ValueError, "alpha.*real"),
        ("denoise", {"sigma": [1, 2, 3]}, ValueError, r"sigma has shape \(3,\).*\(2,\)"),
        ("denoise", {"sigma": [1, -2]}, ValueError, "sigma"),
        ("denoise", {"sigma": [1, np.nan]}, ValueError, "sigma"),
        ("edit", {"function": 3}, ValueError, "callable"),
        ("edit", {"function": print, "positions": "yes"}, ValueError, "positions"),
    ],
)
def test_bad_parameters_are_named(kind, parameters, error, words):
    with pytest.raises(error, match=words):
        swdft.filter(noise((2, 12)), 4, Rule(kind, **parameters))
