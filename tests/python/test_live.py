"""A stream with a rule against `filter` of the whole array."""

import numpy as np
import pytest
from reference import assert_same, noise, with_holes
from test_stream import feed

import swdft
from swdft import Rule


def by_position(block, positions):
    block *= (positions @ np.arange(1, 1 + positions.shape[1])).reshape(-1, *[1] * (block.ndim - 1))


RULES = [
    ("threshold", 60),
    ("gain", 0.5j),
    ("denoise", 20),
    Rule("goldstein", alpha=0.5, smooth=3, normalize=True),
    Rule("edit", function=by_position, positions=True),
]


@pytest.mark.parametrize("rule", RULES, ids=repr)
@pytest.mark.parametrize(
    ("shape", "window", "dtype", "options"),
    [
        ((70,), 8, "f8", {}),
        ((70,), 9, "c8", {"hop": 4, "pad": "none", "synthesis": "triang"}),
        ((40, 9), (6, 4), "f4", {"hop": 2, "detrend": "mean"}),
        ((40, 3), 8, "i2", {"axes": 0, "hop": 3, "pad": "zero"}),
        ((30, 7, 2), (4, 3), "u1", {"axes": (0, 1), "synthesis": ("cosine", None)}),
        ((30, 5, 6), (4, 3, 3), "f4", {"axes": (0, 2, 1), "hop": (2, 1, 2)}),
        ((5, 9, 8), (4, 3), "f8", {}),
    ],
)
def test_any_chunks_give_the_bits_of_filter(shape, window, dtype, options, rule):
    x, options = noise(shape, dtype), {"taper": "hamming", **options}
    stream = swdft.Stream(window, shape[1:], dtype, rule=rule, **options)
    expected = swdft.filter(x, window, rule, **options)
    for seed in range(2):
        assert_same(np.concatenate(feed(stream, x, seed)), expected)


def test_results_are_at_most_one_window_behind():
    stream, finished = swdft.Stream(16, rule=("gain", 1), hop=4, taper="hann"), 0
    for pushed, sample in enumerate(noise(60), 1):
        finished += len(stream.push(sample))
        assert pushed - 16 <= finished == stream.position
    assert len(stream.flush()) == 60 - finished


def test_a_sigma_for_each_channel():
    x, rule = noise((50, 3)), Rule("denoise", sigma=[3, 10, 40])
    parts = feed(swdft.Stream(8, 3, rule=rule, axes=0), x, 0)
    assert_same(np.concatenate(parts), swdft.filter(x, 8, rule, axes=0))


def test_holes_that_count_as_zero():
    x, rule = with_holes(noise((40, 9)), 0.05), ("threshold", 60)
    parts = feed(swdft.Stream((6, 4), 9, rule=rule, missing="zero"), x, 0)
    assert_same(np.concatenate(parts), swdft.filter(x, (6, 4), rule, missing="zero"))


def test_holes_are_told_at_first_sight_and_at_the_end():
    x, stream = noise(60), swdft.Stream(8, rule=("gain", 0))
    x[[20, 26]] = np.nan
    for _ in range(2):
        with pytest.warns(swdft.CoverageWarning, match="^5 samples so far"):
            stream.push(x)
        stream.push(x)
        with pytest.warns(swdft.CoverageWarning, match="^10 samples in all"):
            stream.flush()
    stream.push(noise(60))
    stream.flush()


def test_an_exception_in_the_function_needs_a_reset():
    def fail_on_loud(block):
        if abs(block).max() > 1e6:
            raise KeyError("loud")

    x, stream = noise(40), swdft.Stream(8, rule=fail_on_loud)
    with pytest.raises(KeyError, match="loud"):
        stream.push(1e6 * x)
    with pytest.raises(RuntimeError, match="reset"):
        stream.push(x)
    stream.reset()
    assert_same(np.concatenate(feed(stream, x, 0)), swdft.filter(x, 8, fail_on_loud))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rule": "denoise"}, "sigma"),
        ({"rule": ("goldstein", np.ones(8))}, "alpha"),
        ({"rule": ("gain", 1), "features": "power"}, "features or a rule"),
        ({"rule": ("gain", 1), "pad": "wrap"}, "(?i)wrap"),
        ({"rule": ("gain", 1), "missing": "fill"}, "(?i)fill"),
        ({"synthesis": "hann"}, "synthesis.*rule"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(ValueError, match=words):
        swdft.Stream(8, **options)
