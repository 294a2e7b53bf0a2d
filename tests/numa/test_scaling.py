"""The scaling tool's choices, and one tiny real sweep. Usage: test_scaling.py PROBE"""

import csv
import importlib.util
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import scaling
from advice import explain, recommend
from sweep import CLOSE, SPREAD, THREADS, UNBOUND, Machine, Point, bindings, thread_counts

PROBE = sys.argv[1]


def points(*rates):
    return [Point("strong", "stored", b, n, n, 1, rate, 0, 0, rate) for b, n, rate in rates]


def run_tool(*arguments):
    command = [sys.executable, scaling.__file__, "--probe", PROBE, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


class Scaling(unittest.TestCase):
    def test_a_two_socket_machine_gets_its_natural_counts(self):
        machine = Machine(nodes=2, cores=48, cpus=96)
        assert thread_counts(machine) == [1, 2, 4, 8, 16, 24, 32, 48, 96]
        assert bindings(machine, 24) == [UNBOUND, CLOSE, SPREAD]
        assert bindings(machine, 96) == [UNBOUND, THREADS]
        assert thread_counts(Machine(nodes=2, cores=1, cpus=1)) == [1]

    def test_advice_stops_where_the_rate_does(self):
        measured = points((SPREAD, 4, 5), (CLOSE, 8, 6), (SPREAD, 8, 9.8), (SPREAD, 16, 10))
        assert recommend(measured, "stored") == measured[2]

    def test_advice_prefers_a_binding_unless_it_loses(self):
        assert recommend(points((UNBOUND, 2, 10), (CLOSE, 2, 9.8)), "stored").binding == CLOSE
        assert recommend(points((UNBOUND, 2, 10), (CLOSE, 2, 8)), "stored").binding == UNBOUND

    def test_rounds_keep_the_best_and_own_up_to_noise(self):
        slow, fast = points((CLOSE, 2, 8), (CLOSE, 2, 10))
        assert slow.merged(fast).swdft == 10
        assert "differ by 20%" in explain([fast.merged(slow)], "stored")
        assert "uncertain" not in explain([fast], "stored")

    def test_bad_arguments_are_named(self):
        for option, value in (("--threads", "0"), ("--window", "8x"), ("--mib", "999999999")):
            run = run_tool(option, value)
            assert run.returncode != 0
            assert option in run.stderr.splitlines()[-1]

    def test_a_sweep(self):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            run = run_tool("-o", name, "-w", "4x4", "--threads", "1,2", "--mib=1", "--rounds=1")
            assert run.returncode == 0, run.stderr
            rows = list(csv.DictReader((folder / "scaling.csv").read_text().splitlines()))
            assert (folder / "recommended.txt").read_text().count("OMP_NUM_THREADS=") == 3
            assert "NUMA nodes" in (folder / "topology.txt").read_text()
            plots = 2 if importlib.util.find_spec("matplotlib") else 0
            assert len(list(folder.glob("*.png"))) == plots
        size = {}
        for row in rows:
            assert float(row["swdft"]) > 0
            assert float(row["fftw"]) > 0
            assert bool(row["memory_limit"]) == (row["workload"] == "stored")
            if row["workload"] == "stored":
                size[row["scaling"], row["threads"]] = int(row["coefficients"])
        assert size["strong", "1"] == size["strong", "2"] == size["weak", "2"]
        assert 1.9 < size["weak", "2"] / size["weak", "1"] < 2.1


unittest.main(argv=sys.argv[:1])
