"""A map and a filter with known answers, from the package as a user has installed it.

usage: map_and_filter.py VERSION [PROGRAM]
"""

import subprocess
import sys
from pathlib import Path

import numpy as np

import swdft

assert Path(swdft.__file__).is_relative_to(sys.prefix), swdft.__file__
assert swdft.__version__ == sys.argv[1], swdft.__version__

y, x = np.mgrid[:96, :128]
clean = np.cos(2 * np.pi * (y / 8 + x / 4))
noisy = clean + np.random.default_rng(0).normal(0, 0.5, clean.shape)


def check(peaks, filtered):
    assert np.array_equal(peaks, np.broadcast_to([1 / 8, 1 / 4], (81, 113, 2)))
    error = np.std(filtered - clean)
    assert error < 0.2, error
    print(f"the map finds the wave everywhere, and the filter takes the noise to {error:.2f}")


peaks = swdft.features(noisy, (16, 16), "peak_frequency")["peak_frequency"]
check(peaks, swdft.filter(noisy, (16, 16), "denoise", taper="hann"))

for program in sys.argv[2:]:
    np.save("in.npy", noisy)
    for command in (
        "map in.npy -w 16x16 -f peak-frequency -o map.npy",
        "filter in.npy -w 16x16 --taper hann --rule denoise -o out.npy",
    ):
        subprocess.run([program, *command.split()], check=True)
    check(np.load("map.npy"), np.load("out.npy"))
