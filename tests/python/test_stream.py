"""swdft.Stream against the transform of the whole array."""

import numpy as np
import pytest
from reference import assert_same, noise

import swdft


def feed(stream, x, seed):
    """Pushes chunks of random length, empty ones too, and flushes."""
    cuts = np.sort(np.random.default_rng(seed).integers(0, len(x) + 1, 8))
    return [*map(stream.push, np.split(x, cuts)), stream.flush()]


@pytest.mark.parametrize("pad", ["none", "zero", "reflect", "edge"])
@pytest.mark.parametrize("hop", [1, 3, 11])
@pytest.mark.parametrize(
    ("shape", "window"),
    [((50,), 8), ((50,), 7), ((30, 9), (6, 4)), ((30, 2), (5, 1)), ((9, 6, 5), (3, 2))],
)
def test_any_chunks_give_the_batch_bits(shape, window, hop, pad):
    x, options = noise(shape, np.float32), {"hop": hop, "pad": pad, "taper": "hann"}
    stream = swdft.Stream(window, shape[1:], x.dtype, **options)
    for seed in range(3):
        assert_same(np.concatenate(feed(stream, x, seed)), swdft.transform(x, window, **options))


def nearly_constant(shape, dtype):
    rng = np.random.default_rng(0)
    if np.dtype(dtype).kind == "f":
        return (500 + rng.standard_normal(shape)).astype(dtype)
    rare = rng.random(shape) < 0.03
    return ~rare if dtype is np.bool_ else (100 + rare).astype(dtype)


@pytest.mark.parametrize("dtype", [np.float32, np.int16, np.uint8, np.int8, np.bool_])
@pytest.mark.parametrize("channels", [(), (2,), (3, 6)])
@pytest.mark.parametrize(("detrend", "taper"), [("mean", None), ("linear", "hann")])
def test_detrended_channels_in_single_precision_give_the_batch_bits(
    dtype, channels, detrend, taper
):
    x, names = nearly_constant((400, *channels), dtype), ["peak_power", "entropy"]
    options = {"axes": 0, "detrend": detrend, "taper": taper, "precision": "single"}
    stream = swdft.Stream(32, channels, dtype, **options)
    joined = np.concatenate(feed(stream, x, 0), stream.time_axis)
    assert_same(joined, swdft.transform(x, 32, **options))
    parts = feed(swdft.Stream(32, channels, dtype, features=names, **options), x, 1)
    for name, expected in swdft.features(x, 32, names, **options).items():
        assert_same(np.concatenate([part[name] for part in parts], stream.time_axis), expected)


def test_features():
    x, names = noise((30, 9), np.uint8), ["peak_frequency", "entropy"]
    stream = swdft.Stream((6, 4), 9, x.dtype, features=names, refine=True, pad="edge")
    parts = feed(stream, x, 0)
    for name, expected in swdft.features(x, (6, 4), names, refine=True, pad="edge").items():
        assert_same(np.concatenate([part[name] for part in parts]), expected)


def test_a_window_comes_with_the_slice_that_completes_it():
    x = noise((5, 8)).T
    stream = swdft.Stream((3, 2), 5)
    assert [len(stream.push(line)) for line in x[:5]] == [0, 0, 1, 1, 1]
    assert stream.position == 3
    stream.reset()
    assert stream.position == 0
    assert_same(stream.push(x), swdft.transform(x, (3, 2)))


def test_single_samples_and_no_samples():
    stream = swdft.Stream(2, pad="zero")
    assert stream.flush().shape == (0, 2)
    assert stream.push(3).tolist() == [[3, -3]]
    assert stream.push([]).shape == (0, 2)


@pytest.mark.parametrize(
    ("slices", "words"),
    [
        (np.zeros((2, 4), np.int16), "shape"),
        (1, "shape"),
        (np.full(5, 2**15), "loss"),
        (np.full(5, -(2**15) - 1), "loss"),
        (np.zeros(5), "loss"),
    ],
)
def test_a_refused_push_changes_nothing(slices, words):
    x = noise((4, 5), np.int16)
    stream = swdft.Stream((4, 2), 5, np.int16)
    stream.push(x[:2])
    with pytest.raises(ValueError, match=words):
        stream.push(slices)
    assert_same(stream.push(x[2:].tolist()), swdft.transform(x, (4, 2)))


def test_refusals():
    with pytest.raises(ValueError, match="wrap"):
        swdft.Stream(4, pad="wrap")
    with pytest.raises(ValueError, match="slice_shape"):
        swdft.Stream((4, 4))
    with pytest.raises(ValueError, match="loss"):
        swdft.Stream(4).push([1j])
    with pytest.raises(TypeError, match="refine"):
        swdft.Stream(4, refine=True)
