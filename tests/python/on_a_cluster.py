"""Uses a dask cluster of two processes on loopback. usage: on_a_cluster.py DIRECTORY

It is a program of its own, so that the cluster's threads do not outlive it in the test process.
"""

import os
import re
import sys
from pathlib import Path

import dask
import numpy as np
import xarray as xr
import zarr
from distributed import Client, LocalCluster
from reference import assert_same, noise

import swdft
import swdft.xarray as sx

ALLOWED_BYTES = 512 << 20  # for each process
SHAPE, CHUNK = (12288, 12288), 1024  # of doubles: more than both workers may hold together
WINDOW = {"y": 8, "x": 8}


def by_position(block, positions):
    block *= positions.sum(1)[:, None, None]


def small_arrays_give_the_same_bits():
    x = xr.DataArray(noise((60, 50)), {"y": -30 * np.arange(60), "x": 30 * np.arange(50)})
    edit = swdft.Rule("edit", function=by_position, positions=True)
    for call in (
        lambda v: sx.transform(v, WINDOW, hop=3, pad="wrap"),
        lambda v: sx.features(v, WINDOW, ["peak_frequency", "entropy"], taper="hann"),
        lambda v: sx.filter(v, WINDOW, "denoise", taper="hann"),
        lambda v: sx.filter(v, WINDOW, edit, hop=2),
    ):
        xr.testing.assert_identical(call(x.chunk(y=33, x=28)).compute(), call(x))


def a_large_array_passes_through(folder):
    """Zarr stores no chunk that has only the fill value, so the file is small."""
    assert 8 * np.prod(SHAPE) > 2 * ALLOWED_BYTES
    stored = zarr.open_group(folder / "in.zarr", mode="w").create_array(
        "heights", shape=SHAPE, chunks=(CHUNK, CHUNK), dtype="f8", dimension_names=("y", "x")
    )
    # Few windows, so that an unoptimised build soon gets through.
    options = {"hop": 128, "pad": "reflect"}
    around_a_corner = np.s_[CHUNK - 256 : CHUNK + 256, 5 * CHUNK - 256 : 5 * CHUNK + 256]
    stored[around_a_corner] = patch = noise((512, 512))

    x = xr.open_zarr(folder / "in.zarr", consolidated=False)["heights"]
    sx.features(x, WINDOW, "centroid", **options).to_zarr(folder / "out.zarr", consolidated=False)

    expected = np.zeros([n // 128 for n in SHAPE])
    part = swdft.features(np.pad(patch, 128), (8, 8), "centroid", **options)["centroid"]
    expected[5:11, 37:43] = part
    assert part.any()
    assert_same(zarr.open_array(folder / "out.zarr/centroid")[:], expected)


def peak_bytes():
    """The peak that getrusage gives is inherited from the parent."""
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


if __name__ == "__main__":
    with (
        dask.config.set({"distributed.worker.profile.enabled": False}),
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            memory_limit=ALLOWED_BYTES,
            local_directory=sys.argv[1],
        ) as cluster,
        Client(cluster) as client,
    ):
        workers = client.run(os.getpid)
        small_arrays_give_the_same_bits()
        a_large_array_passes_through(Path(sys.argv[1]))
        assert client.run(os.getpid) == workers, "a worker was restarted"
        peaks = [peak_bytes(), *client.run(peak_bytes).values()]
        assert max(peaks) < ALLOWED_BYTES, peaks
