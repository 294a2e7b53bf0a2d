"""swdft-mpi against swdft. Usage: test_program.py MPIEXEC SWDFT_MPI SWDFT"""

import math
import os
import random
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

MPIEXEC, SWDFT_MPI, SWDFT = (str(Path(argument).absolute()) for argument in sys.argv[1:4])


def write_npy(path, shape, fortran=False, holes=()):
    count = 1
    for length in shape:
        count *= length
    header = repr({"descr": "<f4", "fortran_order": fortran, "shape": shape}).ljust(117) + "\n"
    draw = random.Random(f"{path.name} {count}")
    samples = (math.nan if i in holes else draw.random() for i in range(count))
    values = struct.pack(f"<{count}f", *samples)
    path.write_bytes(b"\x93NUMPY\x01\x00" + struct.pack("<H", 118) + header.encode() + values)


class Program(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        write_npy(self.folder / "in.npy", (37, 21))

    def launch(self, *command):
        return subprocess.run(
            [str(word) for word in command],
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=60,
            check=False,
        )

    def assert_same_file(self, ranks, arguments):
        words = arguments.split()
        runs = (
            self.launch(SWDFT, *words, "-o", "one.npy"),
            self.launch(MPIEXEC, "-n", ranks, SWDFT_MPI, *words, "-o", "at 12:00.npy"),
        )
        for run in runs:
            assert run.returncode == 0, run.stderr
        assert (self.folder / "at 12:00.npy").read_bytes() == (self.folder / "one.npy").read_bytes()
        return runs

    def assert_refused(self, code, cause, *launch):
        (self.folder / "out.npy").write_text("precious")
        before = sorted(self.folder.rglob("*"))
        run = self.launch(MPIEXEC, *launch)
        assert run.returncode == code, run.stderr
        assert run.stderr.count("swdft-mpi: ") == 1, run.stderr
        assert cause in run.stderr
        assert (self.folder / "out.npy").read_text() == "precious"
        assert sorted(self.folder.rglob("*")) == before

    def test_one_rank(self):
        self.assert_same_file(1, "transform in.npy -w 8x4 --pad wrap")

    def test_column_major_input_in_slabs_of_part_of_a_row(self):
        write_npy(self.folder / "in.npy", (37, 21), fortran=True)
        self.assert_same_file(2, "transform in.npy -w 5x4 --pad reflect --hop 2x1 --slab 2K")

    def test_maps_with_a_batch_axis(self):
        write_npy(self.folder / "in.npy", (4, 12, 14))
        self.assert_same_file(3, "map in.npy -w 6x6 --feature peak-frequency,entropy --slab 1K")

    def test_ranks_without_work_and_a_halo_over_all(self):
        self.assert_same_file(5, "transform in.npy -w 35x3 --taper hann --output db --onesided")

    def test_filter_in_slabs(self):
        options = "--hop 3x2 --taper hann --synthesis hamming --slab 200"
        self.assert_same_file(3, f"filter in.npy -w 8x6 --rule denoise {options}")

    def test_filter_with_ranks_that_have_no_rows(self):
        write_npy(self.folder / "in.npy", (2, 21), fortran=True)
        self.assert_same_file(3, "filter in.npy -w 5x4 --rule goldstein:0.5")

    def test_filter_along_a_moved_axis(self):
        write_npy(self.folder / "in.npy", (11, 4, 3))
        self.assert_same_file(3, "filter in.npy -w 4 --axes 0 --rule denoise --slab 200")
        self.assert_same_file(2, "filter in.npy -w 3 --axes 1 --rule denoise --slab 200")

    def test_averages_of_channels(self):
        self.assert_same_file(
            3, "average in.npy -w 8 --axes 0 --scaling density --rate 9 --slab 300"
        )

    def test_holes_filled_across_ranks(self):
        write_npy(self.folder / "in.npy", (37, 21), holes=range(11 * 21 + 3, 13 * 21 + 9))
        options = "--missing fill --pad reflect --hop 5x3 --cover-end"
        self.assert_same_file(3, f"map in.npy -w 8x6 -f centroid,coverage {options}")

    def test_losses_of_all_ranks_are_told_once(self):
        write_npy(self.folder / "in.npy", (37, 21), holes=range(5, 37 * 21, 47))
        runs = self.assert_same_file(2, "filter in.npy -w 6x6 --rule goldstein:0.5 --slab 400")
        one, shared = (
            [line.split(": ", 1)[1] for line in run.stderr.splitlines() if "--missing" in line]
            for run in runs
        )
        assert len(one) == 1
        assert shared == one

    def test_a_map_of_alpha(self):
        write_npy(self.folder / "alpha.npy", (37, 21))
        self.assert_same_file(3, "filter in.npy -w 8x6 --rule goldstein:alpha.npy --smooth 3")

    def test_two_inputs(self):
        write_npy(self.folder / "other.npy", (37, 21), fortran=True)
        self.assert_same_file(3, "correlation in.npy other.npy -w 8x6 --slab 300")
        self.assert_same_file(2, "csd in.npy other.npy -w 8 --axes 1")
        self.assert_same_file(2, "coherence in.npy other.npy -w 8 --axes 0")

    def test_one_average_as_a_table(self):
        words = ["average", "in.npy", "-w", "4x4", "--precision", "double", "-o"]
        self.launch(SWDFT, *words, "one.txt")
        self.launch(MPIEXEC, "-n", 3, SWDFT_MPI, *words, "all.txt")
        one, shared = ((self.folder / name).read_text().split() for name in ("one.txt", "all.txt"))
        assert len(one) == len(shared) > 48
        for a, b in zip(one, shared, strict=True):
            assert a == b or abs(float(a) / float(b) - 1) < 1e-13

    def assert_works_in(self, folder):
        self.folder /= folder
        self.folder.mkdir(parents=True)
        write_npy(self.folder / "in.npy", (37, 21))
        self.assert_same_file(2, "transform in.npy -w 8x4")
        assert sorted(os.listdir(self.folder)) == ["at 12:00.npy", "in.npy", "one.npy"]

    def test_a_folder_with_a_long_path(self):
        self.assert_works_in(Path("a" * 200, "b" * 200))

    def test_a_folder_with_a_colon_under_romio(self):
        # Open MPI then falls back on ROMIO, which MPICH always uses.
        with mock.patch.dict(os.environ, OMPI_MCA_io="^ompio"):
            self.assert_works_in("run 12:00")

    def test_other_commands_run_once(self):
        run = self.launch(MPIEXEC, "-n", 2, SWDFT_MPI, "info", "in.npy")
        assert run.stdout == self.launch(SWDFT, "info", "in.npy").stdout != ""

    def test_other_formats_are_refused(self):
        job = ["-n", 2, SWDFT_MPI, "transform", "in.npy", "-w", "4x4", "-o", "out.tif"]
        self.assert_refused(2, "only .npy", *job)

    def test_a_live_filter_is_refused(self):
        job = ["filter", "in.npy", "--live", "--type", "int8", "-w", "4", "--rule", "threshold:1"]
        self.assert_refused(2, "--live is for one", "-n", 2, SWDFT_MPI, *job, "-o", "out.npy")

    def test_input_missing_on_one_rank(self):
        job = ["-n", 1, SWDFT_MPI, "transform", "-w", "4x4", "-o", "out.npy"]
        self.assert_refused(1, "rank 1: ", *job, "in.npy", ":", *job, "absent.npy")

    def test_write_failing_on_one_rank(self):
        # The limit has to leave room for MPI's own shared-memory files.
        write_npy(self.folder / "in.npy", (130, 130))
        job = [SWDFT_MPI, "transform", "in.npy", "-w", "16x16", "-o", "out.npy"]
        limited = ["sh", "-c", 'trap "" XFSZ; ulimit -f 32768; exec "$@"', "sh"]
        self.assert_refused(1, "rank 1: out.npy", "-n", 1, *job, ":", "-n", 1, *limited, *job)


unittest.main(argv=sys.argv[:1])
