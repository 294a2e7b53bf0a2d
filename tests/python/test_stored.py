"""`blocks` and `average` on arrays that lie outside memory."""

import dask.array
import h5py
import numpy as np
import pytest
import zarr
from reference import assert_close, noise

import swdft
from swdft import _plan

PADS = ["none", "zero", "reflect", "edge", "wrap"]


class Watched:
    """Can only be sliced, and notes the size of each read."""

    def __init__(self, array):
        self.array, self.shape, self.dtype = array, array.shape, array.dtype
        self.reads = []

    def __getitem__(self, index):
        part = self.array[index]
        self.reads.append(part.nbytes)
        return part


def assert_same_blocks(stored, x, window, **options):
    pairs = zip(*(swdft.blocks(a, window, **options) for a in (stored, x)), strict=True)
    for (index, block), (expected_index, expected) in pairs:
        assert (index, block.dtype) == (expected_index, expected.dtype)
        assert block.tobytes() == expected.tobytes(), (x.shape, x.dtype, window, options, index)


@pytest.mark.parametrize("pad", PADS)
def test_h5py_zarr_and_dask(pad, tmp_path, monkeypatch):
    x = noise((2, 21, 17), np.float32)
    with h5py.File(tmp_path / "x.h5", "w") as file:
        dataset = file.create_dataset("x", data=x.astype(">f4"))
        monkeypatch.delattr(h5py.Dataset, "__array__")
        monkeypatch.delattr(zarr.Array, "__array__")
        for stored in (dataset, zarr.array(x, chunks=(1, 16, 16)), dask.array.from_array(x, 16)):
            assert_same_blocks(stored, x, (6, 5), pad=pad, max_bytes=30_000)


def test_dask_computes_only_the_chunks_under_a_block():
    computed = set()

    def chunk(block_id):
        computed.add(block_id[0])
        return np.ones(100)

    x = dask.array.map_blocks(chunk, chunks=((100,) * 50,), meta=np.empty(0))
    next(swdft.blocks(x, 8, pad="wrap", max_bytes=150 * 8 * 16))
    assert computed == {0, 1, 49}


@pytest.mark.parametrize("seed", range(150))
def test_random_problems_have_the_bits_of_an_array_in_memory(seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    rank = pick(1, 2, 2, 3)
    shape = rng.integers(1, (600, 40, 10)[rank - 1], rank).tolist()
    pad = [pick(*PADS) for _ in shape]
    longest = (70, 17, 6)[rank - 1]
    window = [
        int(rng.integers(1, 1 + (min(n, longest) if mode == "none" else longest)))
        for n, mode in zip(shape, pad, strict=True)
    ]
    x = noise(pick([], [2]) + shape, pick("u1", "i8", "f4", "f8", "c16"), seed)
    options = {
        "pad": pad,
        "hop": [pick(1, 1, 2, 7) for _ in shape],
        "taper": [pick(None, "hann", ("gaussian", 2)) for _ in shape],
        "frequencies": [pick(None, None, [0.1, 0.37]) for _ in shape],
        "detrend": pick(None, "mean", "linear"),
        "phase_origin": pick(None, "center"),
        "output": pick("complex", "power"),
    }
    if pick(False, True):
        options["axes"] = rng.permutation(x.ndim)[:rank]
        x = np.moveaxis(x, range(-rank, 0), options["axes"]).copy()
    size = swdft.Plan(x.shape, window, x.dtype, **options).nbytes
    assert_same_blocks(Watched(x), x, window, max_bytes=size // pick(1, 3, 40) + 1, **options)


@pytest.mark.parametrize("options", [{"pad": "wrap"}, {"hop": 8, "frequencies": 0.1}, {"hop": 50}])
def test_reads_are_no_larger_than_blocks(options):
    x = Watched(noise((120, 120)))
    assert_same_blocks(x, x.array, (4, 4), max_bytes=20_000, **options)
    assert max(x.reads) <= 20_000 + 2 * 4 * 4 * 8


@pytest.mark.parametrize(
    ("window", "options"),
    [
        (8, {"axes": 0, "hop": 3, "onesided": True, "scaling": "density", "output": "db"}),
        ((4, 3), {"pad": "wrap", "detrend": "linear"}),
        ((4, 3), {"axes": (2, 0)}),
    ],
)
@pytest.mark.filterwarnings("ignore::swdft.CoverageWarning")
def test_an_average_reads_in_pieces(window, options, monkeypatch):
    monkeypatch.setattr(_plan, "BLOCK_BYTES", 3000)
    x = Watched(noise((30, 5, 12)))
    x.array[:16, 1] = x.array[:, 2] = x.array[20] = np.nan
    mean, expected = (swdft.average(data, window, **options) for data in (x, x.array))
    assert_close(np.nan_to_num(mean, nan=-1), np.nan_to_num(expected, nan=-1))
    assert max(x.reads) <= 3000 + 2 * 12 * 8


def test_a_plan_reads_in_its_own_precision_and_checks_the_shape():
    x = noise((9, 9))
    plan = swdft.Plan(x.shape, (4, 4), np.float32)
    assert next(plan.blocks(Watched(x)))[1].tobytes() == plan.transform(x).tobytes()
    with pytest.raises(ValueError, match="shape"):
        plan.blocks(Watched(x[1:]))


def test_an_array_that_cannot_be_sliced_is_read_whole():
    class Whole:
        shape, dtype = (9,), np.dtype(float)

        def __array__(self, dtype=None, copy=None):
            return noise(9)

    assert_same_blocks(Whole(), noise(9), 4)
