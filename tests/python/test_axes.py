"""`axes` in every call, against the same call on an array whose axes were moved."""

import pickle
import tracemalloc

import numpy as np
import pytest
from reference import assert_close, assert_same, noise

import swdft
from swdft import _synthesis

every_order = pytest.mark.parametrize(
    ("axes", "window"), [(0, (4,)), (-2, (5,)), ((2, 0), (4, 3)), ([0, 1], (3, 4))]
)


def last(x, axes):
    return np.moveaxis(x, axes, range(-np.size(axes), 0))


@every_order
def test_forward_calls(axes, window):
    x, options = noise((9, 8, 7)), {"hop": 2, "nfft": 6, "onesided": True, "taper": "hann"}
    expected = swdft.transform(last(x, axes), window, **options)
    plan = pickle.loads(pickle.dumps(swdft.Plan(x.shape, window, axes=axes, **options)))
    assert_same(plan.transform(x), expected)
    assert_same(plan.average(x), swdft.average(last(x, axes), window, **options))
    assert_same(
        plan.features(x, "peak_frequency")["peak_frequency"],
        swdft.features(last(x, axes), window, "peak_frequency", **options)["peak_frequency"],
    )
    for index, block in plan.blocks(x, max_bytes=2000):
        assert_same(block, expected[index])
    assert "from (9, 8, 7)" in repr(plan)


@every_order
def test_synthesis_ends_in_the_callers_order(axes, window, monkeypatch):
    monkeypatch.setattr(_synthesis, "BLOCK_BYTES", 1500)
    x, options = noise((9, 8, 7)), {"axes": axes, "onesided": True}
    stored, shape = swdft.transform(x, window, **options), np.take(x.shape, axes)
    gain = ("gain", noise(stored.shape[3:]) / 100)
    expected = swdft.filter(last(x, axes), window, gain, onesided=True)
    for out in (None, np.empty(x.shape)):
        assert_close(swdft.inverse(stored, window, shape, out=out, **options), x)
        result = swdft.filter(x, window, gain, out=out, **options)
        assert_same(last(result, axes), expected)
        assert out is None or result is out
    with pytest.raises(ValueError, match="overlap"):
        swdft.filter(x, window, gain, out=x, **options)


def test_nothing_is_copied():
    x = noise((100_000, 4))
    tracemalloc.start()
    swdft.transform(x, 8, axes=0, hop=1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 10


def pushed(stream, x):
    return [*map(stream.push, np.split(x, [0, 3, 4, 20])), stream.flush()]


@pytest.mark.parametrize(
    ("axes", "window", "time_axis"), [(0, 8, 2), (0, 7, 2), ((0, 1), (4, 3), 1), (1, 4, 0)]
)
@pytest.mark.parametrize(
    "options",
    [
        {"shift": True, "phase_origin": "center"},
        {"onesided": True, "shift": True, "hop": 3, "pad": "reflect", "detrend": "linear"},
        {"onesided": True, "scaling": "density", "spacing": 0.1, "output": "power"},
        {"onesided": True, "scaling": "spectrum", "nfft": 11, "output": "db"},
    ],
)
def test_streams(axes, window, time_axis, options):
    x = noise((30, 5, 2))
    stream = swdft.Stream(window, x.shape[1:], axes=axes, **options)
    assert stream.time_axis == time_axis
    joined = np.concatenate(pushed(stream, x), time_axis)
    np.testing.assert_array_equal(joined, swdft.transform(x, window, axes=axes, **options))


@pytest.mark.parametrize("scaling", [None, "density"])
@pytest.mark.parametrize(("axes", "window"), [(0, 8), (0, 7), ((0, 2), (4, 3))])
def test_streams_of_features(axes, window, scaling):
    x = noise((30, 2, 4))
    x[::2, 0] += 200  # a peak at Nyquist, which has no mirror image
    options = {"axes": axes, "onesided": True, "scaling": scaling, "spacing": 0.01}
    bins = [len(f) for f in swdft.frequencies(window, **options)]
    names = {name: name for name in ("peak_power", "peak_frequency", "peak_phase", "power")} | {
        "refined": swdft.Feature("peak_power", refine=True),
        "weighted": swdft.Feature("band_power", weights=noise(bins)),
        "rings": swdft.Feature("rings", edges=[0, 20, 60]),
    }
    stream = swdft.Stream(window, x.shape[1:], features=names, **options)
    parts = pushed(stream, x)
    for name, expected in swdft.features(x, window, names, **options).items():
        assert_close(np.concatenate([part[name] for part in parts], stream.time_axis), expected)


@pytest.mark.parametrize(
    ("window", "axes", "words"),
    [
        (4, 2, "only 2 axes"),
        (4, -3, "only 2 axes"),
        (4, (0, 1), "axes has 2 entries"),
        ((4, 4), 0, "axes has 1 entries"),
        ((4, 4), (1, -1), "twice"),
        (4, 0.0, "integer"),
        (4, True, "integer"),
        (10, 0, r"axis 0: the window \(10\) is larger"),
    ],
)
def test_bad_axes_are_named(window, axes, words):
    with pytest.raises(ValueError, match=words):
        swdft.transform(noise((9, 12)), window, axes=axes)


def test_a_stream_refuses_what_the_batch_does_and_time_second():
    with pytest.raises(ValueError, match="real input"):
        swdft.Stream(4, 2, complex, axes=0, onesided=True)
    with pytest.raises(ValueError, match="axis 0: onesided"):
        swdft.Stream(4, 2, axes=0, onesided=True, frequencies=[0.1])
    with pytest.raises(ValueError, match="first in axes"):
        swdft.Stream((2, 4), 2, axes=(1, 0))
