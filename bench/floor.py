"""Races each operation against SciPy on a sliding_window_view, where swdft has least to gain.

Every call plans, allocates and computes, on one thread. The two take turns, and their results are
compared first. A figure is swdft's speed over SciPy's.
"""

import argparse
import functools
import itertools
import math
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
# Window, shape and hop. Axes of the shape that the window lacks are a batch.
CASES = (
    "4096:2097152:1024 16384:2097152:4096 65536:2097152:16384 65537:2097152:16384 "
    "1048576:4194304:262144 1021:5000:1 4099:6000:1 65536:65664:1 "
    "128x128:768x768:32 257x257:265x265:1 512x512:1152x1152:128 2048x2048:2048x2048:1 "
    "64x64x64:112x112x112:16 8:500000x8:1 8x8:100000x8x8:1 1018:500x1018:1"
)


@dataclass
class Case:
    window: tuple[int, ...]
    x: Array
    hop: int

    @property
    def axes(self) -> tuple[int, ...]:
        return tuple(range(-len(self.window), 0))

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
        options["onesided"] = True
        if operation == "inverse":
            shape = self.x.shape[-len(self.window) :]
            return swdft.inverse(self.spectra, self.window, shape, **options)
        return (swdft.average if operation == "average" else swdft.transform)(
            self.x, self.window, **options
        )

    def taper(self) -> Array:
        tapers = [scipy.signal.get_window("hamming", n).astype(self.x.dtype) for n in self.window]
        return np.asarray(functools.reduce(np.multiply.outer, tapers))

    def overlap_add(self, spectra: Array, taper: Array) -> Array:
        rank = len(self.window)
        windows = scipy.fft.irfftn(spectra, self.window, self.axes) * taper
        sums, weights = np.zeros_like(self.x), np.zeros(self.x.shape[-rank:], self.x.dtype)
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
        spectra = np.asarray(scipy.fft.rfftn(windows[hops] * taper, axes=self.axes))
        if operation == "transform":
            return spectra
        powers = spectra.real**2 + spectra.imag**2
        if operation == "peak":
            return np.asarray(powers.reshape(*powers.shape[:-rank], -1)[..., 1:].max(axis=-1))
        if operation == "average":
            return np.asarray(powers.mean(axis=tuple(range(-2 * rank, -rank))))
        return self.overlap_add(spectra * (powers >= self.threshold**2), taper)


def parse(text: str) -> Case:
    window, shape, hop = (tuple(map(int, part.split("x"))) for part in text.split(":"))
    return Case(window, np.random.default_rng(0).standard_normal(shape, np.float32), hop[0])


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
    parser.add_argument("cases", nargs="*", default=CASES.split(), help="WINDOW:SHAPE:HOP")
    parser.add_argument("--operations", nargs="+", choices=OPERATIONS, default=OPERATIONS)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    warnings.simplefilter("ignore", swdft.CoverageWarning)
    print("| window | shape | hop |", " | ".join(args.operations), "|")
    print("| --- " * (3 + len(args.operations)) + "|")
    for text in args.cases:
        case = parse(text)
        figures = [f"{race(case, name, args.rounds):.2f}" for name in args.operations]
        print("|", " | ".join(text.split(":") + figures), "|", flush=True)


if __name__ == "__main__":
    main()
