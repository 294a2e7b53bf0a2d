"""Turn swdft-bench's CSV files into the table and plot of docs/performance.md.

usage: python3 bench/report.py PLOT.png LABEL=FILE.csv...
"""

import csv
import sys
from pathlib import Path

import matplotlib.pyplot as plt

Row = dict[str, str]
Run = dict[tuple[str, str], Row]

RACES = ("stored", "callback", "primes", "sizes", "hann", "ranks", "peak", "hops")
PEERS = {"fftw_window": "FFTW", "fftw_shared": "FFTW", "mkl": "MKL", "ducc0": "ducc0"}


def read_run(path: Path) -> Run:
    with path.open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["group"] in RACES]
    return {(row["case"], row["threads"]): row for row in rows}


def fastest_peer(row: Row) -> tuple[float, str]:
    """swdft's speed over that of the fastest other library, and that library's name."""
    time, name = min((float(row[key]), name) for key, name in PEERS.items() if row[key])
    return time / float(row["swdft"]), name


def figure_cell(row: Row) -> str:
    return f"{float(row['figure']):.2f}" + ("" if row["met"] == "yes" else " ✗")


def print_table(runs: dict[str, Run]) -> None:
    first = next(iter(runs.values()))
    threads = sorted({count for _, count in first}, key=int)
    heads = ["case", "ns", "target"]
    for label in runs:
        heads += [f"{label}, {count}" for count in threads] + ["over the fastest"]
    print("| " + " | ".join(heads) + " |\n|" + " --- |" * len(heads))
    for case in dict.fromkeys(case for case, _ in first):
        row = first[case, threads[0]]
        target = row["target"].replace(">= ", "≥ ").replace("<= ", "≤ ") + row["figure_name"]
        cells = [case, f"{float(row['swdft']):.2f}", target]
        for run in runs.values():
            ratio, name = fastest_peer(run[case, threads[0]])
            cells += [figure_cell(run[case, count]) for count in threads] + [f"{ratio:.2f} {name}"]
        print("| " + " | ".join(cells) + " |")


def draw(runs: dict[str, Run], path: Path) -> None:
    cases = [case for case, threads in next(iter(runs.values())) if threads == "1"]
    figure, axes = plt.subplots(figsize=(7, 1.2 + 0.19 * len(cases)), layout="constrained")
    for (label, run), marker in zip(runs.items(), "osD^", strict=False):
        ratios = [fastest_peer(run[case, "1"])[0] for case in cases]
        axes.plot(ratios, range(len(cases)), marker, label=label, markersize=5)
    ticks = [0.5, 1, 2, 4, 8]
    axes.axvline(1, color="black", linewidth=1)
    axes.set_xscale("log")
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.minorticks_off()
    axes.set_yticks(range(len(cases)), cases, fontsize=8)
    axes.set_ylim(len(cases), -1)
    axes.set_xlabel("speed over the fastest of FFTW, MKL and ducc0, on one thread")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=100)


def main() -> None:
    if len(sys.argv) < 3 or not all("=" in argument for argument in sys.argv[2:]):
        sys.exit(__doc__)
    named = (argument.split("=", 1) for argument in sys.argv[2:])
    runs = {label: read_run(Path(path)) for label, path in named}
    print_table(runs)
    draw(runs, Path(sys.argv[1]))


if __name__ == "__main__":
    main()
