"""Which settings to try on a machine, and the measurement of each."""

import json
import os
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

# The words that tell the benchmark's workloads apart.
WORKLOADS = {"stored": "c128 stored", "callback": "c128 callback", "peak map": "f32 peak"}


@dataclass(frozen=True)
class Machine:
    """Counts are of what this process may use."""

    nodes: int
    cores: int
    cpus: int
    description: str = ""


@dataclass(frozen=True)
class Binding:
    places: str  # empty: unset
    proc_bind: str

    def __str__(self) -> str:
        return f"{self.places}, {self.proc_bind}" if self.places else "unbound"

    def variables(self, threads: int) -> dict[str, str]:
        places = {"OMP_PLACES": self.places} if self.places else {}
        return {"OMP_NUM_THREADS": str(threads), **places, "OMP_PROC_BIND": self.proc_bind}


UNBOUND = Binding("", "false")
CLOSE = Binding("cores", "close")
SPREAD = Binding("cores", "spread")
THREADS = Binding("threads", "close")


@dataclass(frozen=True)
class Point:
    """Rates are in 10^9 coefficients a second. Only stored output has a memory limit."""

    scaling: str
    workload: str
    binding: Binding
    threads: int
    workers: int
    coefficients: int
    swdft: float
    fftw: float
    memory_limit: float
    swdft_slowest: float  # of the rounds; the other rates are the best

    def merged(self, other: "Point") -> "Point":
        return replace(
            self,
            swdft=max(self.swdft, other.swdft),
            fftw=max(self.fftw, other.fftw),
            memory_limit=max(self.memory_limit, other.memory_limit),
            swdft_slowest=min(self.swdft_slowest, other.swdft_slowest),
        )


def thread_counts(machine: Machine) -> list[int]:
    """Powers of two, and the counts that just fill a node, the cores and the hardware threads."""
    powers = {2**power for power in range(machine.cores.bit_length())}
    full = {max(machine.cores // machine.nodes, 1), machine.cores, machine.cpus}
    return sorted(powers | full)


def bindings(machine: Machine, threads: int) -> list[Binding]:
    """Those that differ from each other at this thread count."""
    if threads > machine.cores:
        return [UNBOUND, THREADS]
    return [UNBOUND, CLOSE, SPREAD] if 1 < threads < machine.cores else [UNBOUND, CLOSE]


def busy_cpus() -> float:
    """How many of this process's CPUs others are using just now; 0 where the system won't tell."""
    stat = Path("/proc/stat")
    if not stat.exists():
        return 0
    mine = {f"cpu{number}" for number in os.sched_getaffinity(0)}

    def seconds_used() -> float:
        rows = (line.split() for line in stat.read_text().splitlines())
        # The columns of user, nice and system time.
        ticks = sum(int(field) for row in rows if row[0] in mine for field in row[1:4])
        return ticks / os.sysconf("SC_CLK_TCK")

    before, pause = seconds_used(), 0.25
    time.sleep(pause)
    return (seconds_used() - before) / pause


def run_probe(probe: Path, arguments: list[str], variables: dict[str, str]) -> str:
    # A binding left in the caller's environment would hold for every point of the sweep.
    swept = ("OMP_NUM_THREADS", "OMP_PLACES", "OMP_PROC_BIND", "GOMP_CPU_AFFINITY", "KMP_AFFINITY")
    environment = {name: value for name, value in os.environ.items() if name not in swept}
    return subprocess.run(
        [probe.absolute(), *arguments],
        env=environment | variables,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout


def survey(probe: Path) -> Machine:
    counts, _, description = run_probe(probe, [], {}).partition("\n")
    return Machine(**json.loads(counts), description=description)


@dataclass(frozen=True)
class Sweep:
    probe: Path
    window: str
    per_thread: float  # coefficients
    threads: list[int]  # rising

    def measure(self, scaling: str, workload: str, binding: Binding, threads: int) -> Point:
        """Strong scaling keeps the problem that weak scaling reaches at the most threads."""
        size = self.per_thread * (threads if scaling == "weak" else self.threads[-1])
        arguments = [f"{self.window} {WORKLOADS[workload]}", str(threads), str(size)]
        result = json.loads(run_probe(self.probe, arguments, binding.variables(threads)))
        return Point(scaling, workload, binding, threads, **result, swdft_slowest=result["swdft"])

    def round(self, machine: Machine) -> Iterator[Point]:
        """Every point once, always in the same order."""
        for workload, threads in product(WORKLOADS, self.threads):
            for binding in bindings(machine, threads):
                strong = self.measure("strong", workload, binding, threads)
                yield strong
                if threads == self.threads[-1]:
                    yield replace(strong, scaling="weak")
                else:
                    yield self.measure("weak", workload, binding, threads)
