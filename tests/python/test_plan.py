"""Plans, blocks and the coordinate helpers."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from reference import assert_close, assert_same, noise, spectra

import swdft
from swdft import _recent


def test_a_plan_tells_the_result_before_any_data():
    plan = swdft.Plan((3, 4096, 4096), (32, 32), np.float32, onesided=True)
    assert plan.shape == (3, 4065, 4065, 32, 17)
    assert plan.dtype == np.complex64
    assert plan.nbytes == 3 * 4065**2 * 32 * 17 * 8
    assert 0 < plan.workspace_bytes < plan.nbytes / 100
    assert "4065" in str(plan)
    assert "complex64" in repr(plan)


def test_a_plan_takes_any_layout_and_keeps_its_precision():
    x = noise((10, 10), np.uint8)
    plan = swdft.Plan(x.shape, (4, 3), np.float32)
    for variant in (x, x.T, x.astype(">f8"), x[::-1], x * 1j, x):
        result = plan.transform(variant)
        assert result.dtype == np.complex64
        assert_close(result, spectra(variant, (4, 3)))
    with pytest.raises(ValueError, match=r"\(10, 10\), not \(9, 10\)"):
        plan.transform(x[1:])


def test_a_plan_copies_its_options_and_can_be_pickled():
    x, weights = noise(12), noise(4, seed=1)
    plan = swdft.Plan(12, 4, taper=weights)
    expected = spectra(x, (4,), taper=[weights])
    weights[:] = 0
    assert_close(plan.transform(x), expected)
    assert_close(pickle.loads(pickle.dumps(plan)).transform(x), expected)


def unpickled(name):
    return pickle.loads((Path(__file__).parent / "pickles" / f"{name}.pickle").read_bytes())


def test_a_plan_pickled_by_release_0_1_loads():
    plan = unpickled("plan-0.1.0")
    x, taper = noise((2, 12, 10), np.float32), [("gaussian", 2), np.array([1, 3, 2])]
    options = {"hop": (2, 1), "pad": ("reflect", "none"), "nfft": (8, 3), "norm": "ortho"}
    result = plan.transform(x)
    assert result.dtype == np.complex64
    assert_close(result, spectra(x, (6, 3), taper=taper, onesided=True, **options))


def test_a_plan_pickled_by_release_0_2_loads():
    plan, x = unpickled("all-0.2.0")["plan"], noise((12, 2, 10), np.float32)
    options = {"axes": (2, 0), "hop": (2, 1), "pad": ("reflect", "none"), "spacing": (0.5, 2)}
    options |= {"taper": [("kaiser", 3), [1, 3, 2, 1]], "detrend": "linear", "onesided": True}
    options |= {"scaling": "density", "phase_origin": "center", "output": "power"}
    fresh = swdft.Plan(x.shape, (6, 4), x.dtype, **options)
    assert str(plan) == str(fresh)
    assert_same(plan.transform(x), fresh.transform(x))
    assert_same(plan.average(x), fresh.average(x))


def test_features_pickled_by_earlier_releases_load():
    second = unpickled("all-0.2.0")
    band = swdft.Feature("band_power", min_frequency=0.1, max_frequency=0.4)
    for old, fresh in [
        (unpickled("feature-0.1.0")["feature"], band),
        (second["feature"], band),
        (second["rings"], swdft.Feature("rings", edges=[0, 0.2, 0.4])),
    ]:
        assert_same(*swdft.features(noise(20), 8, {"old": old, "fresh": fresh}).values())


@pytest.mark.parametrize("max_bytes", [1, 400, 3000, 12000, 10**9])
def test_blocks_cover_the_result_once_and_in_order(max_bytes):
    x, options = noise((3, 17, 9)).transpose(0, 2, 1), {"hop": (1, 2), "pad": "reflect"}
    whole = swdft.transform(x, (4, 3), **options)
    parts = list(swdft.blocks(x, (4, 3), max_bytes=max_bytes, **options))
    for index, block in parts:
        assert block.nbytes <= max(max_bytes, 4 * 3 * 16)
        assert_same(block, whole[index])
    assert_same(np.concatenate([block.ravel() for _, block in parts]), whole.ravel())
    assert len(parts) <= 2 * whole.nbytes / max_bytes + 1


def test_blocks_of_a_result_beyond_memory():
    x = np.broadcast_to(noise(50_000), (50_000, 50_000))
    index, block = next(swdft.blocks(x, (32, 32), max_bytes=1 << 20))
    assert index == (slice(0, 1), slice(0, 64))
    assert_close(block, spectra(x[:32, :95], (32, 32)))


def test_blocks_check_their_arguments_at_the_call():
    with pytest.raises(ValueError, match="max_bytes"):
        swdft.blocks(noise(9), 4, max_bytes=0)


def test_frequencies_are_numpys():
    down, across = swdft.frequencies((5, 8), nfft=(6, 9), onesided=True, shift=True)
    assert_close(down, np.fft.fftshift(np.fft.fftfreq(6)))
    assert_close(across, np.fft.rfftfreq(9))
    assert_close(swdft.frequencies(8)[0], np.fft.fftfreq(8))
    assert swdft.frequencies(8, frequencies=[0.3, -0.1])[0].tolist() == [0.3, -0.1]


def test_coordinates_are_window_centres():
    rows, cols = swdft.coordinates((2, 10, 7), (4, 3), hop=(3, 2), pad=("none", "zero"))
    assert rows.tolist() == [2, 5, 8]
    assert cols.tolist() == [0, 2, 4, 6]


@pytest.mark.parametrize(
    "call",
    [
        lambda x, n: swdft.transform(x, n),
        lambda x, n: swdft.features(x, n, ["power"])["power"],
        lambda x, n: swdft.average(x, n),
        lambda x, n: swdft.csd(x, x, n),
        lambda x, n: swdft.filter(x, 8, ("threshold", n)),
        lambda x, n: swdft.inverse(np.outer(x[: 51 - n], np.ones(n)), n, 50),
    ],
)
def test_a_function_keeps_its_plan_only_for_the_same_call(call, monkeypatch):
    def kept():
        return _recent._latest[0][1]

    x = np.random.default_rng(0).standard_normal(50)
    first, plan = call(x, 4), kept()
    assert not np.array_equal(call(x[::-1].copy(), 4), first)
    assert_same(call(x, 4), first)
    assert kept() is plan
    assert not np.array_equal(call(x, 5), first)
    assert kept() is not plan
    monkeypatch.setenv("SWDFT_ISA", "none")
    with pytest.raises(ValueError, match="SWDFT_ISA"):
        call(x, 5)


def test_a_plan_with_a_large_workspace_is_not_kept(monkeypatch):
    swdft.transform(np.ones(50), 4)
    monkeypatch.setattr(_recent, "_MOST_WORKSPACE", swdft.Plan(50, 5).workspace_bytes - 1)
    swdft.transform(np.ones(50), 5)
    assert not _recent._latest
