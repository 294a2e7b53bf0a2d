"""Races each operation against SciPy on a sliding_window_view, where swdft has least to gain.

Every call allocates and computes, on one thread, and both keep their plan from the call before. The
two take turns, and their results are compared first. A figure is swdft's speed over SciPy's.
"""

import argparse
import functools
import itertools
import math
import random
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.fft
import scipy.signal
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

import swdft

Array = NDArray[Any]
OPERATIONS = ("transform", "peak", "average", "filter", "inverse")
# Window, shape, hop and any dtype. Axes of the shape that the window lacks are a batch.
CASES = (
    "4096:2097152:1024 16384:2097152:4096 65536:2097152:16384 65537:2097152:16384 "
    "1048576:4194304:262144 1021:5000:1 4099:6000:1 65536:65664:1 "
    "128x128:768x768:32 257x257:265x265:1 512x512:1152x1152:128 2048x2048:2048x2048:1 "
    "64x64x64:112x112x112:16 8:500000x8:1 8x8:100000x8x8:1 1018:500x1018:1 "
    "127:4000x127:1:complex64"
)
DTYPES = ("float32", "float64", "complex64", "complex128")
LONGEST_SIDES = (1 << 18, 700, 64)  # of a random window, by rank
COEFFICIENTS = 600_000  # in a random case, unless one window has more


@dataclass
class Case:
    window: tuple[int, ...]
    x: Array
    hop: int

    @property
    def axes(self) -> tuple[int, ...]:
        return tuple(range(-len(self.window), 0))

    @property
    def is_real(self) -> bool:
        return self.x.dtype.kind == "f"

    @functools.cached_property
    def spectra(self) -> Array:
        return self.ours("transform")

    @property
    def threshold(self) -> float:
        return 0.1 * math.sqrt(math.prod(self.window))

    def ours(self, operation: str) -> Array:
        options: dict[str, Any] = {"hop": self.hop, "taper": "hamming", "threads": 1}
        if operation == "peak":
            return swdft.features(self.x, self.window, ["peak_power"], **options)["peak_power"]
        if operation == "filter":
            rule = ("threshold", self.threshold)
            return swdft.filter(self.x, self.window, rule, pad="none", **options)
        options["onesided"] = self.is_real
        if operation == "inverse":
            shape = self.x.shape[-len(self.window) :]
            return swdft.inverse(self.spectra, self.window, shape, **options)
        return (swdft.average if operation == "average" else swdft.transform)(
            self.x, self.window, **options
        )

    def taper(self) -> Array:
        tapers = [
            scipy.signal.get_window("hamming", n).astype(self.x.real.dtype) for n in self.window
        ]
        return np.asarray(functools.reduce(np.multiply.outer, tapers))

    def overlap_add(self, spectra: Array, taper: Array) -> Array:
        rank = len(self.window)
        back = scipy.fft.irfftn if self.is_real else scipy.fft.ifftn
        windows = back(spectra, self.window, self.axes) * taper
        sums, weights = np.zeros_like(self.x), np.zeros(self.x.shape[-rank:], taper.dtype)
        squares = taper * taper
        for position in itertools.product(*map(range, windows.shape[-2 * rank : -rank])):
            box = tuple(
                slice(p * self.hop, p * self.hop + n)
                for p, n in zip(position, self.window, strict=True)
            )
            place: Any = (..., *box)
            window: Any = (..., *position, *[slice(None)] * rank)
            sums[place] += windows[window]
            weights[box] += squares
        return np.asarray(sums / np.maximum(weights, 1e-30))

    def theirs(self, operation: str) -> Array:
        rank, taper = len(self.window), self.taper()
        if operation == "inverse":
            return self.overlap_add(self.spectra, taper)
        windows = sliding_window_view(self.x, self.window, self.axes)
        hops: Any = (..., *[slice(None, None, self.hop)] * rank, *[slice(None)] * rank)
        forward = scipy.fft.rfftn if self.is_real else scipy.fft.fftn
        spectra = np.asarray(forward(windows[hops] * taper, axes=self.axes))
        if operation == "transform":
            return spectra
        powers = spectra.real**2 + spectra.imag**2
        if operation == "peak":
            return np.asarray(powers.reshape(*powers.shape[:-rank], -1)[..., 1:].max(axis=-1))
        if operation == "average":
            return np.asarray(powers.mean(axis=tuple(range(-2 * rank, -rank))))
        return self.overlap_add(spectra * (powers >= self.threshold**2), taper)


def parse(text: str) -> Case:
    *sizes, dtype = [*text.split(":"), DTYPES[0]][:4]
    window, shape, hop = (tuple(map(int, part.split("x"))) for part in sizes)
    real, imaginary = np.random.default_rng(0).standard_normal((2, *shape))
    x = real + 1j * imaginary if np.dtype(dtype).kind == "c" else real
    return Case(window, x.astype(dtype), hop[0])


def draw(seed: int) -> str:
    """A case with any side, hop and dtype, and either one large item or many with a few windows."""
    chance = random.Random(seed)
    rank = chance.choice((1, 1, 1, 2, 2, 3))
    side = round(2 ** chance.uniform(1, math.log2(LONGEST_SIDES[rank - 1])))
    side = chance.choice((side, side, scipy.fft.next_fast_len(side, real=True)))
    hop = max(chance.choice((1, 1, 2, side // 8, side // 4, side // 2)), 1)
    windows = max(COEFFICIENTS // side**rank, 1)
    most = round(min(windows, 3000) ** (1 / rank))
    positions = min(chance.choice((1, 2, 3, 6, most, most, most)), most)
    shape = [max(windows // positions**rank, 1), *[side + (positions - 1) * hop] * rank]
    sizes = ("x".join(map(str, lengths)) for lengths in ([side] * rank, shape, [hop]))
    return ":".join([*sizes, chance.choice(DTYPES)])


def seconds(run: Callable[[str], Array], operation: str) -> float:
    start = time.perf_counter()
    run(operation)
    return time.perf_counter() - start


def race(case: Case, operation: str, rounds: int) -> float:
    ours, theirs = case.ours(operation), case.theirs(operation)
    # Medians, since a coefficient at the threshold may fall on either side.
    if not np.median(np.abs(ours - theirs)) <= 1e-3 * np.median(np.abs(theirs)):
        raise SystemExit(f"the results of {operation} differ for the window {case.window}")
    del ours, theirs
    turns = [
        (seconds(case.theirs, operation), seconds(case.ours, operation)) for _ in range(rounds)
    ]
    return min(t for t, _ in turns) / min(t for _, t in turns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES.split(), help="WINDOW:SHAPE:HOP[:DTYPE]")
    parser.add_argument("--random", type=int, default=0, help="so many random cases instead")
    parser.add_argument("--operations", nargs="+", choices=OPERATIONS, default=OPERATIONS)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    warnings.simplefilter("ignore", swdft.CoverageWarning)
    print("| window | shape | hop | dtype |", " | ".join(args.operations), "|")
    print("| --- " * (4 + len(args.operations)) + "|")
    for text in [draw(seed) for seed in range(args.random)] or args.cases:
        case = parse(text)
        figures = [f"{race(case, name, args.rounds):.2f}" for name in args.operations]
        print("|", " | ".join([*text.split(":")[:3], str(case.x.dtype), *figures]), "|", flush=True)


if __name__ == "__main__":
    main()
