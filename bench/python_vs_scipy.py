"""Times a fresh swdft.transform against scipy.fft.fft2 over sliding_window_view.

Every call allocates its result and computes it. The two take turns, with the same number of
threads or each with its default, and their results are compared before anything is timed. The time
that one thread needs just to touch a fresh result's pages is a floor for both.
"""

import argparse
import mmap
import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

import swdft

Transform = Callable[[NDArray[Any], tuple[int, int], int | None], NDArray[Any]]


def with_swdft(x: NDArray[Any], window: tuple[int, int], threads: int | None) -> NDArray[Any]:
    return swdft.transform(x, window, threads=threads)


def with_scipy(x: NDArray[Any], window: tuple[int, int], threads: int | None) -> NDArray[Any]:
    return np.asarray(scipy.fft.fft2(sliding_window_view(x, window), workers=threads))


def touch_only(x: NDArray[Any], window: tuple[int, int], _threads: int | None) -> NDArray[Any]:
    result = np.empty(sliding_window_view(x, window).size, np.result_type(x, np.complex64))
    result[:: mmap.PAGESIZE // result.itemsize] = 0
    return result


def seconds(
    transform: Transform, x: NDArray[Any], window: tuple[int, int], threads: int | None
) -> float:
    start = time.perf_counter()
    result = transform(x, window, threads)
    elapsed = time.perf_counter() - start
    del result
    return elapsed


def check(x: NDArray[Any], window: tuple[int, int]) -> None:
    rows = zip(with_swdft(x, window, None), with_scipy(x, window, None), strict=True)
    for ours, theirs in rows:
        if not np.abs(ours - theirs).max() <= 100 * np.finfo(x.dtype).eps * np.abs(theirs).max():
            raise SystemExit(f"the results differ for {x.dtype}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=192, help="of the square image")
    parser.add_argument("--window", type=int, default=32, help="of the square window")
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()

    window = (args.window, args.window)
    real, imaginary = np.random.default_rng(0).normal(size=(2, args.side, args.side))
    print(f"swdft {swdft.__version__}, SciPy {scipy.__version__}, NumPy {np.__version__}")
    print(f"{args.side}x{args.side} input, window {window}, median of {args.repeats} calls\n")
    print("| input | threads | SciPy, ms | swdft, ms | ratio | touching alone, ms |")
    print("| --- " * 6 + "|")
    contenders = (with_scipy, with_swdft, touch_only)
    for x in (real + 1j * imaginary, real, real.astype(np.float32)):
        check(x, window)
        for threads in (*args.threads, None):
            turns = [
                [seconds(transform, x, window, threads) for transform in contenders]
                for _ in range(args.repeats)
            ]
            theirs, ours, floor = (1e3 * statistics.median(t) for t in zip(*turns, strict=True))
            print(
                f"| {x.dtype} | {threads or 'defaults'} | {theirs:.0f} | {ours:.0f} "
                f"| {theirs / ours:.1f} | {floor:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
