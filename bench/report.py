"""Turn swdft-bench's CSV files into the tables and plots of docs/performance.md.

usage: python3 bench/report.py FOLDER LABEL=FILE.csv[,FILE.csv...]...

The files of a label are whole runs of the benchmark. Ratios are taken within each run, and every
figure is the median over the runs. The tables are printed. FOLDER gets speed.png if the overview is
among the runs, and drift.png if that group is.
"""

import csv
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from statistics import median

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

Row = dict[str, str]
Key = tuple[str, str]  # group and case
Runs = dict[Key, list[Row]]
Table = dict[str, dict[str, str]]  # by case and column

PEERS = {"FFTW": ["fftw_window", "fftw_shared"], "MKL": ["mkl"], "ducc0": ["ducc0"]}
PLOTTED = ["maps", "filters", "spectra", "inverses"]
DATA = re.compile(r" (noise|fringes|texture|file=.*?)(?=, \d+ threads$|$)")


def read_runs(paths: list[str]) -> Runs:
    runs: Runs = {}
    for path in paths:
        with Path(path).open(newline="") as file:
            for row in csv.DictReader(file):
                case = row["case"] + (
                    "" if row["threads"] == "1" else f", {row['threads']} threads"
                )
                runs.setdefault((row["group"], case), []).append(row)
    return runs


def speeds_over(rows: list[Row], peer: str) -> list[float]:
    """In each run, swdft's speed over the peer's best way of doing the job."""
    return [
        min(times) / float(row["swdft"])
        for row in rows
        if (times := [float(row[column]) for column in PEERS[peer] if row[column]])
    ]


def middle(values: Iterable[float]) -> str:
    listed = list(values)
    if not listed:
        return ""
    value = median(listed)
    return (
        f"{value:.1e}" if 0 < value < 0.01 else f"{value:,.0f}" if value >= 100 else f"{value:.2f}"
    )


def cells_of(rows: list[Row]) -> dict[str, str]:
    """swdft's own value, its speed over each peer, and each figure with its target."""
    cells = {rows[0]["unit"]: middle(float(row["swdft"]) for row in rows if row["swdft"])}
    cells["recursion's"] = middle(float(row["recursive"]) for row in rows if row["recursive"])
    if rows[0]["unit"] == "ns/coef":
        cells |= {peer: middle(speeds_over(rows, peer)) for peer in PEERS}
    figures: dict[tuple[str, str], list[float]] = {}
    for row in rows:
        for i in (1, 2, 3):
            if name := row[f"name{i}"]:
                figures.setdefault((name, row[f"target{i}"]), []).append(float(row[f"figure{i}"]))
    for (name, target), values in figures.items():
        cells[name] = middle(values) + (f" ({target})" if target else "")
    return {column: text for column, text in cells.items() if text}


def split_data(case: str) -> tuple[str, str]:
    """A case without its data, and the name of the data or nothing."""
    found = DATA.search(case)
    return DATA.sub("", case), found[1].removeprefix("file=") if found else ""


def print_table(title: str, table: Table) -> None:
    columns = list(dict.fromkeys(column for cells in table.values() for column in cells))
    print(f"{title}\n\n| case | " + " | ".join(columns) + " |\n|" + " --- |" * (1 + len(columns)))
    for case, cells in table.items():
        print(f"| {case} | " + " | ".join(cells.get(column, "") for column in columns) + " |")
    print()


def print_by_data(title: str, table: Table) -> None:
    """Where cases differ in their data: a table for each measure, with the data side by side."""
    if len({split_data(case)[1] for case in table} - {""}) < 2:
        return
    for measure in ("ns/coef", "x release", "x peers"):
        by_data: Table = {}
        for case, cells in table.items():
            job, data = split_data(case)
            if data and measure in cells:
                column = "noise (the worst case)" if data == "noise" else data
                by_data.setdefault(job, {})[column] = cells[measure]
        if by_data:
            print_table(f"{title}: {measure}", by_data)


def print_tables(label: str, runs: Runs) -> None:
    for group in dict.fromkeys(group for group, _ in runs):
        table = {case: cells_of(rows) for (its, case), rows in runs.items() if its == group}
        print_table(f"{group}, {label}", table)
        print_by_data(f"{group}, {label}", table)


def line_of(key: Key) -> str | None:
    """The line of the plot that a row is on. Noise shares one with the texture."""
    job, data = split_data(key[1])
    return job if key[0] in PLOTTED and data in ("", "noise", "texture") else None


def draw_peer(axes: Axes, runs: Runs, lines: list[str], number: int, peer: str) -> None:
    """A point is the median, and its line runs from the worst run to the best."""
    colour, marker, named = f"C{number}", "osD"[number], False
    for key, rows in runs.items():
        line, speeds = line_of(key), speeds_over(rows, peer)
        if line is None or not speeds:
            continue
        y = lines.index(line) + 0.25 * (number - 1)
        hollow = split_data(key[1])[1] == "noise"
        axes.hlines(y, min(speeds), max(speeds), colour, linewidth=1)
        axes.plot(
            median(speeds),
            y,
            marker,
            color=colour,
            markerfacecolor="white" if hollow else colour,
            markersize=4,
            label=None if named or hollow else peer,
        )
        named |= not hollow


def draw_speeds(labelled: dict[str, Runs], path: Path) -> None:
    every = (line_of(key) for runs in labelled.values() for key in runs)
    lines = list(dict.fromkeys(line for line in every if line))
    if not lines:
        return
    figure, panels = plt.subplots(
        1,
        len(labelled),
        figsize=(3.5 + 4 * len(labelled), 1.5 + 0.2 * len(lines)),
        sharex=True,
        sharey=True,
        layout="constrained",
        squeeze=False,
    )
    for axes, (label, runs) in zip(panels[0], labelled.items(), strict=True):
        for number, peer in enumerate(PEERS):
            draw_peer(axes, runs, lines, number, peer)
        axes.axvline(1, color="black", linewidth=1)
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_xlabel(f"swdft's speed over the other's, {label}")
        axes.grid(alpha=0.3)
    panels[0][0].set_yticks(range(len(lines)), lines, fontsize=8)
    panels[0][0].set_ylim(len(lines), -1)
    panels[0][-1].legend(loc="lower right")
    figure.suptitle("Peak maps: filled on a texture, hollow on noise (the worst case)", fontsize=9)
    figure.savefig(path, dpi=100)


def draw_drift(runs: Runs, path: Path) -> None:
    """Errors are the same in every run."""
    windows: dict[str, dict[int, Row]] = {}
    for (group, case), rows in runs.items():
        if group == "drift":
            window, *_, slides, _ = case.split()
            windows.setdefault(window, {})[int(slides)] = rows[0]
    figure, axes = plt.subplots(figsize=(6.5, 4), layout="constrained")
    for column, name, style in (("recursive", "recursive", "o--"), ("swdft", "tree", "s-")):
        for number, (window, points) in enumerate(windows.items()):
            errors = [float(row[column]) for row in points.values()]
            label = f"{name}, window {window}"
            axes.loglog(list(points), errors, style, color=f"C{number}", markersize=4, label=label)
    axes.set_xlabel("slides")
    axes.set_ylabel("relative error in single precision")
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8)
    figure.savefig(path, dpi=100)


def main() -> None:
    if len(sys.argv) < 3 or not all("=" in argument for argument in sys.argv[2:]):
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    if not folder.is_dir():
        sys.exit(f"{folder} is not a folder")
    named = (argument.split("=", 1) for argument in sys.argv[2:])
    labelled = {label: read_runs(paths.split(",")) for label, paths in named}
    for label, runs in labelled.items():
        print_tables(label, runs)
    draw_speeds(labelled, folder / "speed.png")
    drifts = [runs for runs in labelled.values() if any(group == "drift" for group, _ in runs)]
    if drifts:
        draw_drift(drifts[0], folder / "drift.png")


if __name__ == "__main__":
    main()
