"""swdft.xarray in memory: names, coordinates, units and signs."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from reference import assert_close, assert_same, noise

import swdft
import swdft.xarray as sx

WINDOW = {"y": 8, "x": 6}
PLAIN = {"axes": (0, 2), "spacing": (30, 20)}


def grid(seed=0):
    coordinates = {
        "y": ("y", 100 + 30 * np.arange(15), {"units": "m"}),
        "band": ["red", "green"],
        "x": ("x", 20.0 * np.arange(12), {"units": "m"}),
        "latitude": (("y", "x"), noise((15, 12))),
        "crs": ((), 0, {"crs_wkt": "a projection", "GeoTransform": "0 20 0 100 0 30"}),
    }
    attrs = {"units": "K", "grid_mapping": "crs"}
    return xr.DataArray(noise((15, 2, 12), seed=seed), coordinates, ("y", "band", "x"), "T", attrs)


def plane_wave(fy, fx, y_step, x_step, wave=np.cos):
    y, x = (
        xr.DataArray(step * np.arange(20), dims=d) for d, step in (("y", y_step), ("x", x_step))
    )
    return wave(2 * np.pi * (fy * y + fx * x) + 0.7).assign_coords(y=y, x=x)


def test_importing_swdft_does_not_import_xarray():
    code = "import swdft, sys; assert not {'xarray', 'dask', 'pandas'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_transform():
    x = grid()
    result = sx.transform(x, {"x": 6, "y": 8}, hop={"y": 2}, taper={"x": "hann"}, onesided=True)
    assert result.dims == ("band", "y", "x", "freq_y", "freq_x")
    options = {"hop": (2, 1), "taper": (None, "hann"), "onesided": True, **PLAIN}
    assert_same(result.values, swdft.transform(x.values, (8, 6), **options))
    assert result.y.values.tolist() == [220, 280, 340, 400]
    assert_same(result.latitude.values, x.latitude.values[4:11:2, 3:10])
    assert_close(result.freq_y.values, np.fft.fftfreq(8, 30))
    assert_close(result.freq_x.values, np.fft.rfftfreq(6, 20))
    assert (result.x.units, result.freq_x.units) == ("m", "1/m")
    assert result.attrs == {"grid_mapping": "crs"}
    assert result.crs.attrs == {"crs_wkt": "a projection"}
    xr.testing.assert_identical(x, grid())


def test_a_sequence_follows_the_order_of_the_window():
    by_name = sx.transform(grid(), WINDOW, hop={"x": 3, "y": 2})
    xr.testing.assert_identical(sx.transform(grid(), {"x": 6, "y": 8}, hop=(3, 2)), by_name)


def test_features():
    x, rings = grid(), swdft.Feature("rings", edges=[0, 0.01, 0.02])
    names = {"peak_frequency": "peak_frequency", "mean": "centroid", "rings": rings, "more": rings}
    maps = sx.features(x, WINDOW, names, pad="reflect")
    plain = swdft.features(x.values, (8, 6), names, pad="reflect", **PLAIN)
    assert list(maps) == ["peak_frequency_y", "peak_frequency_x", "mean", "rings", "more"]
    assert_same(maps.peak_frequency_x.values, plain["peak_frequency"][..., 1])
    assert_same(maps["mean"].values, plain["mean"])
    assert_same(maps.rings.values, plain["rings"])
    assert maps.more.dims == ("band", "y", "x", "more_ring")
    assert maps.ring.values.tolist() == [0.005, 0.015]
    assert maps["mean"].units == maps.ring.units == "1/m"
    for name in x.coords:
        xr.testing.assert_identical(maps[name].variable, x[name].variable)


def test_cover_end_continues_the_coordinate():
    result = sx.features(grid(), WINDOW, "power", hop=4, pad="edge", cover_end=True)
    assert result.y.values.tolist() == [100, 220, 340, 460, 580]
    assert result.x.values.tolist() == [0, 80, 160, 240]


def test_without_a_coordinate_positions_count_samples():
    result = sx.transform(xr.DataArray(noise(12), dims="t"), {"t": 4}, hop=3)
    assert result.t.values.tolist() == [2, 5, 8]
    assert_close(result.freq_t.values, np.fft.fftfreq(4))


def test_means_and_two_inputs():
    x, y = grid(), grid(1).transpose("x", "y", "band")
    a, b = x.values, grid(1).values
    for result, plain in [
        (sx.average(x, WINDOW), swdft.average(a, (8, 6), **PLAIN)),
        (sx.csd(x, y, WINDOW), swdft.csd(a, b, (8, 6), **PLAIN)),
        (sx.coherence(x, y, WINDOW), swdft.coherence(a, b, (8, 6), **PLAIN)),
    ]:
        assert result.dims == ("band", "freq_y", "freq_x")
        assert set(result.coords) == {"band", "crs", "freq_y", "freq_x"}
        assert_close(result.values, plain)
    rings = sx.correlation(x, y, WINDOW, [0, 0.01, 0.02])
    assert rings.dims == ("band", "y", "x", "ring")
    assert_same(rings.values, swdft.correlation(a, b, (8, 6), [0, 0.01, 0.02], **PLAIN))


def test_filter_keeps_all_labels():
    x = grid()
    x.encoding = {"dtype": "int16", "scale_factor": 0.1}
    result = sx.filter(x, WINDOW, ("threshold", 200), synthesis={"x": "hamming"})
    options = {"synthesis": (None, "hamming"), **PLAIN}
    plain = swdft.filter(x.values, (8, 6), ("threshold", 200), **options)
    xr.testing.assert_identical(result, x.copy(data=plain))
    assert not result.encoding


def test_labelled_parameters_of_rules():
    x = grid()
    alpha = x.latitude.T / 100
    sigma = xr.DataArray([5, 20], {"band": x.band.variable})
    gain = 1 / (1 + 100 * abs(sx.average(x, WINDOW).freq_y))
    for name, labelled, plain in [
        ("goldstein", alpha, np.broadcast_to(alpha.values.T[:, None], x.shape)),
        ("denoise", sigma, [5, 20]),
        ("gain", gain, gain.values[:, None]),
    ]:
        expected = swdft.filter(x.values, (8, 6), (name, plain), **PLAIN)
        assert_same(sx.filter(x, WINDOW, (name, labelled)).values, expected)


@pytest.mark.parametrize(
    ("time", "seconds"),
    [
        (pd.date_range("2024-05-01", periods=30, freq="10ms"), 0.01),
        (pd.date_range("2024-05-01", periods=30, freq="1us", unit="ns"), 1e-6),
        (pd.date_range("2024-05-01", periods=30, freq="h", tz="UTC"), 3600),
        (pd.timedelta_range(0, periods=30, freq="D"), 86400),
        (xr.date_range("2001-02-20", periods=30, freq="D", calendar="360_day"), 86400),
    ],
)
def test_times_count_in_seconds(time, seconds):
    x = xr.DataArray(noise(30), {"time": time})
    result = sx.transform(x, {"time": 10}, hop=4, pad="zero", cover_end=True)
    np.testing.assert_allclose(result.freq_time, np.fft.fftfreq(10, seconds), rtol=1e-15)
    assert result.freq_time.units == "Hz"
    assert list(result.indexes["time"]) == [*time[::4], time[-1] + 3 * (time[1] - time[0])]


STEPS = pytest.mark.parametrize("steps", [(2, 3), (-2, 3), (2, -3), (-2, -3)])


@STEPS
@pytest.mark.parametrize("wave", [np.cos, lambda phase: np.exp(1j * phase)])
@pytest.mark.parametrize("near", [None, {"y": -0.06, "x": 0.08}])
def test_features_have_their_true_sign(steps, wave, near):
    fy, fx = -1 / 16, 1 / 12
    x = plane_wave(fy, fx, *steps, wave)
    angle = np.arctan2(fy, fx)
    sector = swdft.Feature("band_power", sector_angle=angle, sector_width=0.1)
    names = ["peak_frequency", "peak_phase", "orientation", "power", sector]
    options = {"near": near, "radius": near and 0.02, "phase_origin": "center"}
    maps = sx.features(x, {"y": 8, "x": 8}, names, **options)
    np.testing.assert_allclose(maps.peak_frequency_y, fy)
    np.testing.assert_allclose(maps.peak_frequency_x, fx)
    np.testing.assert_allclose(maps.orientation, angle)
    assert (maps.band_power > 0.49 * maps.power).all()
    phase = 2 * np.pi * (fy * maps.y + fx * maps.x) + 0.7
    np.testing.assert_allclose(np.exp(1j * maps.peak_phase), np.exp(1j * phase))


@STEPS
@pytest.mark.parametrize(
    "options", [{}, {"onesided": True}, {"shift": True}, {"frequencies": {"y": [0.1, -0.03]}}]
)
def test_spectra_are_sums_over_the_coordinates(steps, options):
    x, y = (plane_wave(0, 0, *steps).copy(data=noise((20, 20), seed=seed)) for seed in (0, 1))
    window, options = {"y": 5, "x": 4}, {"phase_origin": "center", **options}
    result = sx.transform(x, window, **options)
    one, part = result.isel(y=3, x=6), x[3:8, 6:10]
    turns = sum(one[f"freq_{d}"].variable * (part[d].variable - float(one[d])) for d in window)
    expected = (part.variable * np.exp(-2j * np.pi * turns)).sum(["y", "x"])
    assert_close(one.values, expected.values)
    assert "onesided" not in options or (result.freq_x >= 0).all()
    phases = sx.transform(x, window, output="phase", **options)
    assert_close((abs(result) * np.exp(1j * phases)).values, result.values)
    products = result.conj() * sx.transform(y, window, **options)
    xr.testing.assert_allclose(sx.csd(x, y, window, **options), products.mean(["y", "x"]))


@STEPS
@pytest.mark.parametrize("onesided", [False, True])
def test_a_labelled_gain_can_take_a_derivative(steps, onesided):
    x, window = plane_wave(1 / 16, 1 / 12, *steps), {"y": 8, "x": 8}
    gain = 2j * np.pi * sx.average(x, window, onesided=onesided).freq_x
    slope = sx.filter(x, window, ("gain", gain), pad="none", onesided=onesided)
    assert_close(slope.values, -np.pi / 6 * plane_wave(1 / 16, 1 / 12, *steps, np.sin).values)


def test_rounded_coordinates_are_even_and_spacing_overrides_any():
    x = xr.DataArray(noise(50), {"lon": np.float32(100 + np.arange(50) / 1200)})
    np.testing.assert_allclose(sx.average(x, {"lon": 4}).freq_lon[1], 300, rtol=1e-3)
    x["lon"] = np.arange(50) ** 2
    assert sx.average(x, {"lon": 4}, spacing={"lon": 0.5}).freq_lon[1] == 0.5


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda x: sx.average(x.values, WINDOW), TypeError, "DataArray, not ndarray"),
        (lambda x: sx.average(x, (8, 6)), ValueError, "window must be a dict"),
        (lambda x: sx.average(x, {"z": 4}), ValueError, "window names 'z'"),
        (lambda x: sx.average(x, {"x": 40}), ValueError, "dimension 'x'"),
        (lambda x: sx.average(x, {"x": 4}, hop={"y": 2}), ValueError, "hop names 'y'"),
        (lambda x: sx.average(x, {"x": 4}, axes=0), TypeError, "'axes'"),
        (lambda x: sx.average(x, {"band": 2}), ValueError, "'band' holds neither"),
        (lambda x: sx.average(x.drop_isel(y=3), WINDOW), ValueError, "'y' is not evenly.*30 to 60"),
        (lambda x: sx.csd(x, x[0], WINDOW), ValueError, "dimensions"),
        (lambda x: sx.csd(x, x[1:], WINDOW), ValueError, "14 values along 'y'"),
        (lambda x: sx.csd(x, x[::-1], WINDOW), ValueError, "other coordinates along 'y'"),
        (lambda x: sx.features(x, WINDOW, {"x": "power"}), ValueError, "'x' twice"),
        (lambda x: sx.filter(x, WINDOW, ("denoise", x.y)), ValueError, "sigma.*'y'"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call(grid())
