"""swdft.xarray on arrays in chunks: lazy, and with the bits of the array in memory."""

import subprocess
import sys
from pathlib import Path

import dask
import dask.array
import numpy as np
import pytest
import xarray as xr
from reference import assert_close, assert_same, noise, with_holes

import swdft
import swdft.xarray as sx
from swdft import Rule

PADS = ["none", "zero", "reflect", "edge", "wrap"]
WINDOW = {"y": 6, "x": 5}


@pytest.fixture(autouse=True)
def _on_this_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


def image(seed=0):
    return xr.DataArray(noise((24, 2, 20), seed=seed), dims=("y", "band", "x"))


def random_problem(seed):
    """An array, its chunks, a window and options, and a function that picks at random."""
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    dims = pick("x", "xy", "xy", "xyz")
    longest = (40, 9, 4)[len(dims) - 1]
    window = {dim: int(rng.integers(2, longest + 1)) for dim in dims}
    sizes = {dim: n + int(rng.integers(5 * longest)) for dim, n in window.items()}
    sizes |= pick({}, {"band": 2})
    order = [str(dim) for dim in rng.permutation(list(sizes))]
    values = noise([sizes[dim] for dim in order], pick("u1", "f4", "f8", "c16"), seed)
    missing = pick(None, None, "zero", "fill")
    holed = with_holes(values, pick(0.05, 0.8), seed)
    x = xr.DataArray(holed if missing else values, dims=order)
    options = {
        "pad": {dim: pick(*PADS) for dim in dims},
        "hop": {dim: int(rng.integers(1, n + 1)) for dim, n in window.items()},
        "taper": {dim: pick(None, "hamming", ("gaussian", n)) for dim, n in window.items()},
        "detrend": pick(None, "mean", "linear"),
        "missing": missing,
        "min_coverage": missing and 0,
    }
    chunks = {dim: -(-n // pick(1, 2, 3, 7 // len(dims))) for dim, n in sizes.items()}
    return x, chunks, window, options, pick


def assert_same_bits(lazy, expected):
    assert lazy.chunks
    assert lazy.dtype == expected.dtype
    assert lazy.values.tobytes() == expected.values.tobytes()
    xr.testing.assert_identical(lazy.coords.to_dataset(), expected.coords.to_dataset())


@pytest.mark.parametrize("seed", range(40))
def test_random_spectra_and_features(seed):
    x, chunks, window, options, pick = random_problem(seed)
    options["cover_end"] = pick(False, set(options["pad"].values()) != {"none"})
    both = (x.chunk(chunks), x)
    assert_same_bits(*(sx.transform(v, window, **options) for v in both))
    names = ["peak_frequency", "entropy", "coverage"]
    lazy, expected = (sx.features(v, window, names, **options) for v in both)
    for name in expected:
        assert_same_bits(lazy[name], expected[name])
    assert_close(*(sx.average(v, window, **options).values for v in both))


def by_position(block, positions):
    block *= positions.sum(1).reshape(-1, *[1] * (block.ndim - 1))


@pytest.mark.parametrize("seed", range(60))
def test_random_filters(seed):
    x, chunks, window, options, pick = random_problem(seed)
    rule = pick(
        ("threshold", 100),
        "denoise",
        Rule("denoise", sigma=[5, 20] if "band" in x.dims else 9),
        Rule("goldstein", alpha=x.copy(data=noise(x.shape) / 100), normalize=True),
        Rule("edit", function=by_position, positions=True),
    )
    assert_same_bits(*(sx.filter(v, window, rule, **options) for v in (x.chunk(chunks), x)))


@pytest.mark.parametrize("pad", PADS)
@pytest.mark.parametrize("hop", [1, 3])
def test_holes_at_the_ends_are_filled_as_in_the_whole(pad, hop):
    x = xr.DataArray(with_holes(noise((44, 5)), 0.6), dims=("y", "x"))
    window, options = {"y": 4, "x": 2}, {"pad": pad, "missing": "fill", "min_coverage": 0}
    options["hop"] = {"y": hop}
    both = (x.chunk(y=5), x)
    assert_same_bits(*(sx.transform(v, window, **options) for v in both))
    assert_same_bits(*(sx.filter(v, window, ("goldstein", 0.5), **options) for v in both))


def test_noise_is_estimated_from_the_same_cells_of_a_large_array():
    x = xr.DataArray(noise((1100, 30, 2), np.float32).cumsum(1), dims=("y", "x", "band"))
    x[:400] = x[..., 1] = 7
    both = (x.chunk(y=301), x)
    assert_same_bits(*(sx.filter(v, {"y": 4, "x": 4}, "denoise", hop=4) for v in both))


def test_two_inputs_in_different_chunks():
    x, y = image(), image(1)
    for a, b in [(x.chunk(y=7), y.chunk(x=6, band=1)), (x, y.chunk(y=9))]:
        for call in (sx.csd, sx.coherence):
            assert_close(call(a, b, WINDOW).values, call(x, y, WINDOW).values)
        edges = [0, 0.2, 0.5]
        assert_same_bits(sx.correlation(a, b, WINDOW, edges), sx.correlation(x, y, WINDOW, edges))


def test_nothing_is_computed_until_asked_and_then_only_the_chunks_under_it():
    computed = set()

    def chunk(block_id):
        computed.add(block_id[0])
        return noise(100, seed=block_id[0])

    x = xr.DataArray(
        dask.array.map_blocks(chunk, chunks=((100,) * 50,), meta=np.empty(0)), dims="t"
    )
    sx.average(x, {"t": 8}), sx.filter(x, {"t": 8}, "denoise"), sx.csd(x, x, {"t": 8})
    results = [
        sx.transform(x, {"t": 8}, pad="wrap"),
        sx.features(x, {"t": 8}, "power", pad="wrap")["power"],
        sx.filter(x, {"t": 8}, ("goldstein", x / 100), pad="wrap"),
        sx.filter(x, {"t": 8}, ("gain", 2), pad="wrap", missing="fill"),
    ]
    assert not computed
    for result in results:
        computed.clear()
        result[:50].compute()
        assert computed == {0, 1, 49}


def test_chunks_of_spectra_keep_to_dasks_size():
    with dask.config.set({"array.chunk-size": "40kB"}):
        lazy = sx.transform(image().chunk(), WINDOW)
    assert np.prod(lazy.data.chunksize) * 16 <= 40_000
    assert_same_bits(lazy, sx.transform(image(), WINDOW))


@pytest.mark.parametrize("pad", ["none", "reflect"])
def test_results_have_chunks_that_zarr_can_store(pad, tmp_path):
    x = image().chunk(y=7, x=6)
    maps = sx.features(x, WINDOW, "power", hop={"y": 2}, pad=pad)
    maps.to_zarr(tmp_path, consolidated=False)
    xr.testing.assert_identical(xr.open_zarr(tmp_path, consolidated=False), maps)
    assert sx.filter(x, WINDOW, ("gain", 2), pad=pad).chunks == x.chunks


def test_other_options_get_other_keys():
    x = image().chunk(y=9)
    low, high = dask.compute(*(sx.filter(x, WINDOW, ("gain", gain)) for gain in (1, 2)))
    assert_same(2 * low.values, high.values)


def test_mistakes_are_refused_at_the_call_and_losses_told_by_the_computation():
    x = image()
    x[[8, 12], 0] = np.nan
    with pytest.raises(ValueError, match="dimension 'x'"):
        sx.features(x.chunk(y=9), {"x": 40}, "power")
    for lazy in (sx.average(x.chunk(y=9), WINDOW), sx.filter(x.chunk(y=9), WINDOW, ("gain", 0))):
        with pytest.warns(swdft.CoverageWarning, match='missing="fill"'):
            lazy.compute()


def test_a_cluster_of_two_processes_and_an_array_beyond_their_memory(tmp_path):
    script = Path(__file__).with_name("on_a_cluster.py")
    subprocess.run([sys.executable, script, tmp_path], check=True, timeout=600)
