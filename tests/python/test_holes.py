"""`missing`, `min_coverage` and `cover_end`, and the warnings that tell of losses.

A warning that a test does not expect is an error, so every test also checks for silence.
"""

import dask.array
import numpy as np
import pytest
from reference import assert_close, assert_same, filtered, noise, spectra, with_holes

import swdft


def coverage(x, window, **options):
    """The DC of a window of ones and zeros counts the ones."""
    return 1 - spectra(np.isnan(x), window, **options)[..., 0, 0].real / np.prod(window)


@pytest.mark.parametrize("pad", ["none", "zero", "reflect", "wrap"])
@pytest.mark.parametrize("least", [None, 0, 0.7, 1])
def test_zero_and_min_coverage(pad, least):
    x = with_holes(noise((2, 14, 12)), 0.1)
    x[0, :6, :5] = np.nan
    placing = {"pad": (pad, pad), "hop": (2, 1)}
    shares = coverage(x, (5, 3), **placing)
    expected = spectra(np.nan_to_num(x), (5, 3), detrend="mean", **placing)
    expected[shares < (0.5 if least is None else least) - 1e-9] = np.nan
    options = {"missing": "zero", "min_coverage": least, "detrend": "mean", **placing}
    assert_close(swdft.transform(x, (5, 3), **options), expected)
    maps = swdft.features(x, (5, 3), ["power", "coverage"], **options)
    assert_close(maps["power"], (abs(expected) ** 2).sum((-2, -1)))
    assert_close(maps["coverage"], shares)


@pytest.mark.parametrize("missing", ["omit", "zero", "fill"])
def test_coverage_is_the_same_in_every_mode(missing):
    x = with_holes(noise((14, 12)), 0.5)
    result = swdft.features(np.ma.masked_invalid(x), (4, 3), "coverage", missing=missing)
    assert_close(result["coverage"], coverage(x, (4, 3)))


def test_fill_keeps_the_spectrum_of_a_smooth_surface():
    rows, cols = np.ogrid[:40, :44]
    clean = 1000 + 3 * rows + 20 * np.cos(0.3 * cols + 0.2 * rows)
    x = with_holes(clean, 0.03)
    x[18:22, 20:23] = np.nan

    def centroid(data, **options):
        options |= {"taper": "hann", "detrend": "linear"}
        return swdft.features(data, (24, 24), "centroid", **options)["centroid"]

    assert np.isnan(centroid(x)).all()
    assert abs(centroid(x, missing="fill") / centroid(clean) - 1).max() < 0.03
    assert abs(centroid(x, missing="zero") / centroid(clean) - 1).min() > 1


@pytest.mark.parametrize("missing", ["zero", "fill"])
@pytest.mark.parametrize("pad", ["none", "zero", "reflect", "wrap"])
def test_an_array_outside_memory_has_the_same_holes(missing, pad):
    x, options = with_holes(noise((2, 30, 25)), 0.1), {"missing": missing, "pad": pad, "hop": 2}
    options["cover_end"] = pad != "none"
    x[:, 9:12, :4] = np.nan
    whole, stored = swdft.transform(x, (5, 4), **options), dask.array.from_array(x)
    for index, block in swdft.blocks(stored, (5, 4), max_bytes=10_000, **options):
        assert_same(block, whole[index])


def test_a_stream_takes_zero_and_refuses_fill():
    x, options = with_holes(noise((30, 9)), 0.3), {"missing": "zero", "min_coverage": 0.6}
    stream = swdft.Stream((6, 4), 9, **options)
    assert_same(np.concatenate(list(map(stream.push, x))), swdft.transform(x, (6, 4), **options))
    with pytest.raises(ValueError, match=r"(?i)fill"):
        swdft.Stream(8, missing="fill")


@pytest.mark.parametrize("wrap", [np.asarray, dask.array.from_array])
def test_an_average_warns_beyond_a_tenth_of_its_windows(wrap, monkeypatch):
    monkeypatch.setattr(swdft._plan, "BLOCK_BYTES", 200)
    x = noise(80)
    x[[3, 40]] = np.nan
    swdft.average(wrap(x), 4, hop=4)
    x[60:63] = np.nan
    with pytest.warns(swdft.CoverageWarning, match=r'3 of 20 windows \(15%\).*missing="fill"') as w:
        mean = swdft.average(wrap(x), 4, hop=4)
    assert [warning.filename for warning in w] == [__file__]
    assert_close(mean, np.nanmean(abs(spectra(x, (4,), hop=[4])) ** 2, 0))
    swdft.average(wrap(x), 4, hop=4, missing="zero")
    with pytest.warns(swdft.CoverageWarning, match="3 of 20 windows.*lower min_coverage"):
        swdft.average(wrap(x), 4, hop=4, missing="zero", min_coverage=0.9)


@pytest.mark.parametrize("call", [swdft.csd, swdft.coherence])
def test_two_inputs_warn_of_the_holes_of_both(call):
    x, y = noise((2, 40))
    x[3] = y[20] = np.nan
    with pytest.warns(swdft.CoverageWarning, match="2 of 10 windows"):
        call(x, y, 4, hop=4)


def test_a_filter_counts_the_samples_that_it_leaves_unfiltered():
    x = 1 + noise(60)
    x[10] = np.nan
    swdft.filter(x, 8, ("gain", 0))  # a window on either side still reaches each neighbour
    x[[16, 18]] = np.nan
    with pytest.warns(swdft.CoverageWarning, match='^6 samples came back.*missing="zero"') as w:
        result = swdft.filter(x, 8, ("gain", 0))
    assert [warning.filename for warning in w] == [__file__]
    assert np.count_nonzero(result == x) == 6


def test_the_parts_of_one_filter_are_counted_together(monkeypatch):
    monkeypatch.setattr(swdft._synthesis, "BLOCK_BYTES", 200)
    x = 1 + noise((60, 3))
    x[[10, 16]] = np.nan
    with pytest.warns(swdft.CoverageWarning, match="^15 samples") as caught:
        swdft.filter(x, 8, ("gain", 0), axes=0, out=np.empty_like(x))
    assert len(caught) == 1


def test_a_filter_through_holes_leaves_them_where_they_were():
    x, gain = with_holes(noise((15, 12)), 0.05), noise((8, 6), seed=1) / 100
    x[3, 4] = -np.inf
    holes = ~np.isfinite(x)
    expected = filtered(np.where(holes, 0, x), (8, 6), lambda s: gain * s, (2, 2))
    options = {"hop": 2, "taper": "hamming"}
    result = swdft.filter(x, (8, 6), ("gain", gain), missing="zero", **options)
    assert_same(result[holes], x[holes])
    assert_close(result[~holes], expected[~holes])
    result = swdft.filter(x, (8, 6), ("gain", 0), missing="fill", **options)
    assert_same(result, np.where(holes, x, 0))


ENDS = [(1023, 512, 256, "hann"), (1100, 512, 384, "hamming")]


@pytest.mark.parametrize(("length", "window", "hop", "taper"), ENDS)
def test_cover_end_gives_back_every_sample(length, window, hop, taper):
    x, options = noise(length), {"hop": hop, "taper": taper, "pad": "zero", "onesided": True}
    short = swdft.transform(x, window, **options)
    with pytest.warns(swdft.CoverageWarning, match=r"cover \d+ samples.*cover_end=True"):
        swdft.inverse(short, window, length, **options)
    options["cover_end"] = True
    covered = swdft.transform(x, window, **options)
    assert_same(covered[:-1], short)
    assert swdft.coordinates(length, window, **options)[0][-1] == len(short) * hop
    assert_close(swdft.inverse(covered, window, length, **options), x)
    stream = swdft.Stream(window, **options)
    assert_same(np.concatenate([stream.push(x), stream.flush()]), covered)


def test_an_unpadded_inverse_names_pad():
    options = {"hop": 8, "taper": "hann"}
    with pytest.warns(swdft.CoverageWarning, match='pad="reflect"'):
        swdft.inverse(swdft.transform(noise(64), 32, **options), 32, 64, **options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"missing": "skip"}, "missing must be one of omit, zero, fill"),
        ({"missing": "zero", "min_coverage": 1.5}, "min_coverage"),
        ({"missing": "zero", "min_coverage": np.nan}, "min_coverage"),
        ({"missing": "zero", "min_coverage": "half"}, "min_coverage"),
        ({"cover_end": True}, "cover_end.*pad"),
        ({"cover_end": "yes", "pad": "zero"}, "cover_end"),
    ],
)
def test_bad_values_are_named(options, words):
    with pytest.raises(ValueError, match=words):
        swdft.transform(noise(9), 4, **options)
