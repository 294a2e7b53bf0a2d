"""Measures strong and weak scaling on this machine, and recommends OpenMP settings."""

import argparse
import csv
import dataclasses
import importlib.util
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from advice import explain
from sweep import (
    WORKLOADS,
    Machine,
    Point,
    Sweep,
    busy_cpus,
    survey,
    thread_counts,
)

COEFFICIENT_BYTES = 16
FFTW_NOTE = "FFTW is this system's build; Debian's has no AVX2 or AVX-512 code."


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is no positive whole number")
    return int(text)


def counts(text: str) -> list[int]:
    return sorted({positive(word) for word in text.split(",")})


def window(text: str) -> str:
    if not re.fullmatch(r"[1-9]\d*(x[1-9]\d*){0,2}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is no window such as 64, 32x32 or 8x8x8")
    return text


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/scaling.sh", description=__doc__)
    add = parser.add_argument
    add("--probe", type=Path, required=True, help=argparse.SUPPRESS)
    add("-o", "--out", type=Path, default="build-scaling", help="folder (default: %(default)s)")
    add("-w", "--window", type=window, default="32x32", help="default: %(default)s")
    add("--threads", type=counts, help="as in 1,2,6 (default: powers of two, up to all CPUs)")
    add("--mib", type=positive, help="of coefficients per thread (default: up to 256)")
    add("--rounds", type=positive, default=3, help="of the whole sweep (default: %(default)s)")
    return parser.parse_args()


def share_of_memory(mib: int | None, threads: int) -> int:
    """The stored output at the most threads has to leave the machine room."""
    total = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") >> 20
    if mib and mib * threads > total * 3 // 4:
        sys.exit(f"scaling: {threads} threads of {mib} MiB do not fit in {total} MiB; lower --mib")
    return mib or max(min(256, min(total // 4, 8192) // threads), 1)


def record_topology(machine: Machine, folder: Path) -> None:
    text = (
        f"{machine.description}usable:     {machine.cores} cores, {machine.cpus} hardware threads,"
        f" on {machine.nodes} NUMA node(s)\n"
    )
    print(text)
    if lstopo := shutil.which("lstopo-no-graphics"):
        command = [lstopo, "--no-io", "--of"]
        (folder / "topology.xml").write_bytes(subprocess.check_output([*command, "xml"]))
        text += "\n" + subprocess.check_output([*command, "console"], text=True)
    (folder / "topology.txt").write_text(text)


def write_csv(points: Iterable[Point], sweep: Sweep, path: Path) -> None:
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["window", *(field.name for field in dataclasses.fields(Point))])
        table.writerows([sweep.window, *(v or "" for v in vars(p).values())] for p in points)


def run_sweep(sweep: Sweep, machine: Machine, rounds: int, path: Path) -> list[Point]:
    """Whole rounds follow each other, so that a slow spell of the machine hits no one setting.

    The CSV is kept current, and an interrupted sweep leaves what it has.
    """
    points: dict[int, Point] = {}
    line = "{:8}{:10}{:>7}  {:16}{:>8}{:>8}{:>14}".format
    for number in range(1, rounds + 1):
        print(f"Round {number} of {rounds}: the best so far, in billion coefficients a second")
        print(line("scaling", "workload", "threads", "binding", "swdft", "FFTW", "memory limit"))
        for index, new in enumerate(sweep.round(machine)):
            p = points[index] = new.merged(points.get(index, new))
            write_csv(points.values(), sweep, path)
            rates = (f"{r:.3f}" if r else "" for r in (p.swdft, p.fftw, p.memory_limit))
            row = line(p.scaling, p.workload, p.threads, str(p.binding), *rates)
            print(row.rstrip(), flush=True)
        print()
    return list(points.values())


def plot(points: list[Point], sweep: Sweep, folder: Path) -> None:
    if not importlib.util.find_spec("matplotlib"):
        print("scaling: no plots, since Matplotlib is not installed", file=sys.stderr)
        return
    from figures import draw

    sizes = {
        "strong": f"{sweep.per_thread * sweep.threads[-1] / 1e6:.3g} million coefficients",
        "weak": f"{sweep.per_thread / 1e6:.3g} million coefficients a thread",
    }
    for scaling, size in sizes.items():
        title = f"{scaling.capitalize()} scaling: {sweep.window} windows, {size}\n{FFTW_NOTE}"
        draw([p for p in points if p.scaling == scaling], title, folder / f"{scaling}.png")


def main() -> None:
    arguments = parse_arguments()
    machine = survey(arguments.probe)
    threads = arguments.threads or thread_counts(machine)
    per_thread = (share_of_memory(arguments.mib, threads[-1]) << 20) / COEFFICIENT_BYTES
    sweep = Sweep(arguments.probe, arguments.window, per_thread, threads)
    arguments.out.mkdir(parents=True, exist_ok=True)
    record_topology(machine, arguments.out)
    busy = busy_cpus()
    points = run_sweep(sweep, machine, arguments.rounds, arguments.out / "scaling.csv")
    busy = max(busy, busy_cpus())
    advice = "".join(explain(points, workload) for workload in WORKLOADS) + FFTW_NOTE + "\n"
    if busy > 0.5:
        advice += f"Warning: other programs kept {busy:.1f} CPUs busy. Repeat on an idle machine.\n"
    (arguments.out / "recommended.txt").write_text(advice)
    plot(points, sweep, arguments.out)
    print(f"Recommended:\n{advice}\nThe results are in {arguments.out}")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"scaling: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
