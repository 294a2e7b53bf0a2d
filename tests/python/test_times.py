"""A spacing that is a time counts in seconds."""

import datetime

import numpy as np
import pytest
from reference import assert_same, noise

import swdft


@pytest.mark.parametrize(
    ("time", "seconds"),
    [
        (np.timedelta64(10_000_000, "ns"), 0.01),
        (np.timedelta64(10, "ms"), 0.01),
        (np.timedelta64(2, "5ms"), 0.01),
        (np.timedelta64(3, "as"), 3e-18),
        (np.timedelta64(2, "W"), 1209600),
        (np.timedelta64(90, "m"), 5400),
        (np.array(7, "m8[us]"), 7e-6),
        (datetime.timedelta(days=1, milliseconds=500), 86400.5),
    ],
)
def test_any_unit(time, seconds):
    assert_same(swdft.frequencies(10, spacing=time)[0], swdft.frequencies(10, spacing=seconds)[0])


def test_pandas_keeps_its_nanoseconds():
    time = pytest.importorskip("pandas").Timedelta(1500, "ns")
    assert swdft.coordinates(2, 1, spacing=time)[0].tolist() == [0, 1.5e-6]


@pytest.mark.parametrize(
    "spacing", [(np.timedelta64(250, "ms"), 2), np.array([250, 2000], "m8[ms]")]
)
def test_every_call_takes_a_time_for_each_axis(spacing):
    def results(spacing):
        x, options = noise((12, 9)), {"spacing": spacing, "scaling": "density"}
        stream = swdft.Stream((4, 4), 9, features="centroid", **options)
        yield swdft.average(x, (4, 4), **options)
        yield swdft.features(x, (4, 4), "centroid", **options)["centroid"]
        yield stream.push(x)["centroid"]

    for got, expected in zip(results(spacing), results((0.25, 2)), strict=True):
        assert_same(got, expected)


@pytest.mark.parametrize(
    ("time", "words"),
    [
        (np.timedelta64(1, "M"), "fixed length"),
        (np.timedelta64(1, "Y"), "fixed length"),
        (np.timedelta64("NaT", "s"), "fixed length"),
        (np.timedelta64(0, "s"), "positive"),
        (datetime.timedelta(seconds=-1), "positive"),
    ],
)
def test_refusals(time, words):
    with pytest.raises(ValueError, match=f"spacing must be.*{words}"):
        swdft.frequencies(10, spacing=time)


def test_a_time_is_no_frequency():
    with pytest.raises(ValueError, match="min_frequency must be a real number"):
        swdft.features(noise(9), 4, "centroid", min_frequency=np.timedelta64(1, "ns"))
