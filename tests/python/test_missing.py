"""Masked values and pandas' NA are NaN wherever data comes in."""

import dask.array
import numpy as np
import pandas as pd
import pytest
from reference import assert_same, noise

import swdft

pytestmark = pytest.mark.filterwarnings("ignore::swdft.CoverageWarning")


def joined(blocks):
    return np.concatenate([block.ravel() for _, block in blocks])


CALLS = {
    "transform": lambda x: swdft.transform(x, (4, 2)),
    "features": lambda x: swdft.features(x, (4, 2), "power")["power"],
    "average": lambda x: swdft.average(x, (4, 2)),
    "blocks": lambda x: joined(swdft.blocks(x, (4, 2), max_bytes=1000)),
    "filter": lambda x: swdft.filter(x, (4, 2), ("threshold", 50)),
    "inverse": lambda x: swdft.inverse(x, 8, 19),
    "Plan.transform": lambda x: swdft.Plan((12, 8), (4, 2)).transform(x),
    "Plan.features": lambda x: swdft.Plan((12, 8), (4, 2)).features(x, "power")["power"],
    "Plan.blocks": lambda x: joined(swdft.Plan((12, 8), (4, 2)).blocks(x)),
    "Stream": lambda x: swdft.Stream((4, 2), 8, complex).push(x),
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def with_gaps(dtype):
    """A masked array, and what it stands for."""
    values = noise((12, 8), dtype)
    mask = np.zeros(values.shape, bool)
    mask[1, 1] = mask[9, 7] = True
    expected = values.astype(dtype if values.dtype.kind in "fc" else float)
    expected[mask] = complex(np.nan, np.nan) if values.dtype.kind == "c" else np.nan
    return np.ma.array(values, mask=mask), expected


def test_only_windows_over_a_masked_sample_are_nan():
    x = np.ma.masked_equal([1.0, 2, -9999, 4, 5, 6, 7], -9999)
    assert_same(swdft.transform(x, 4)[:, 0].real, np.array([np.nan, np.nan, np.nan, 22]))
    assert x.data[2] == -9999


@every_call
@pytest.mark.parametrize("dtype", ["?", "u1", ">i2", "i8", "f2", "f4", "f8", "c8"])
def test_masked_arrays(call, dtype):
    x, expected = with_gaps(dtype)
    assert_same(call(x), call(expected))


@every_call
def test_masks_inside_other_containers(call):
    x, expected = with_gaps("i2")

    class Variable:  # as netCDF4's
        def __array__(self, dtype=None, copy=None):
            return x

    lazy = dask.array.from_array(x, chunks=5, asarray=False)
    for container in (list(x), [list(row) for row in x], Variable(), lazy):
        assert_same(call(container), call(expected))


@pytest.mark.parametrize("dtype", ["u1", "i2", "u4", "f4", "c8"])
def test_a_stream_of_the_masked_arrays_own_dtype(dtype):
    x, expected = with_gaps(dtype)
    stream = swdft.Stream((4, 2), 8, x.dtype)
    rows = [stream.push(part) for part in (x[:3], *x[3:])]
    assert_same(np.concatenate(rows), swdft.transform(expected, (4, 2)))


def test_a_stream_judges_loss_by_the_values_that_are_present():
    stream = swdft.Stream(1, dtype=np.uint8)
    x = np.ma.masked_equal([7, -9999], -9999)
    assert_same(stream.push(x).real, np.array([[7], [np.nan]]))
    assert np.isnan(stream.push(x[1])).all()
    with pytest.raises(ValueError, match="loss"):
        stream.push(np.ma.masked_equal([300, -9999], -9999))


def test_masked_options_are_not_read_through_their_masks():
    weights = np.ma.masked_equal([1, -9999, 1, 1], -9999)
    with pytest.raises(ValueError, match="nan"):
        swdft.transform(noise(9), 4, taper=[weights])
    with pytest.raises(ValueError, match="nan"):
        swdft.filter(noise(9), 4, ("gain", weights))


@every_call
@pytest.mark.parametrize(
    ("nullable", "dtype"), [("Float64", "f8"), ("Float32", "f4"), ("Int16", "i2"), ("boolean", "?")]
)
def test_nullable_frames(call, nullable, dtype):
    x, expected = with_gaps(dtype)
    frame = pd.DataFrame(x.data).astype(nullable).mask(x.mask)
    assert frame.iloc[1, 1] is pd.NA
    assert_same(call(frame), call(expected))


def test_other_pandas_objects():
    values = pd.array([1, None, 3, 4, 5], "Int64")
    expected = swdft.transform([1, np.nan, 3, 4, 5], 2)
    for x in (values, pd.Series(values), pd.Index(values)):
        assert_same(swdft.transform(x, 2), expected)
    mixed = pd.DataFrame({"nullable": values, "plain": [0.5] * 5})
    assert_same(swdft.transform(mixed, (2, 1))[:, 0, :, 0], expected)
    assert_same(swdft.transform(mixed, (2, 1))[0, 1, :, 0], np.array([1, 0j]))
    with pytest.raises(ValueError, match="numeric"):
        swdft.transform(mixed.assign(label="text"), (2, 1))
