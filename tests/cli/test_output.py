"""Slabs, progress, and files that appear whole or not at all."""

import io
import os
import pty
import resource
import select
import signal
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np
from program import CODECS, FAILURE, PROGRAM, USAGE, ProgramTest, noise

# Minutes of work for a small file; the tests that start it cut it short.
ENDLESS = "map big.npy -w 512x512 -f entropy -j 1 -o out.npy"
ENDLESS_FILTER = "filter big.npy -w 256x256 --rule threshold:1 -j 1 -o out.npy"


class Output(ProgramTest):
    def setUp(self):
        super().setUp()
        np.save("x.npy", noise(40, 30))
        Path("out.npy").write_text("old")

    def start(self, line, **options):
        np.save("big.npy", np.ones((1500, 1500), "u1"))
        process = subprocess.Popen([PROGRAM, *line.split()], **options)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def open_terminal(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        return screen, terminal

    def test_slabs_change_no_bit(self):
        np.save("x.npy", noise(7, 9, 11))
        line = "transform x.npy -w 3x4x5 --pad reflect --hop 1x2x1 -o -"
        whole = self.succeed(line)
        for slab in ["1", "4K", "25K", "120KiB"]:
            assert self.succeed(f"{line} --slab {slab}") == whole

    def test_a_failed_write_keeps_the_old_file(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

        for ending in {"npy", "tiff", "png"}.intersection(CODECS):
            old = Path(f"out.{ending}")
            old.write_text("old")
            self.refuse(
                f"map x.npy -w 4x4 -f power -o {old}", FAILURE, "File too large", preexec_fn=limit
            )
            assert old.read_text() == "old"
        if "png" in CODECS:
            self.succeed("sample --shape 99x99 -o in.png")
            line = "filter in.png -w 4x4 --rule threshold:1 -o out.png"
            self.refuse(line, FAILURE, "File too large", preexec_fn=limit)

    def test_more_than_the_disk_is_refused_at_once(self):
        np.save("x.npy", np.zeros((2000, 2000), "u1"))
        self.refuse(
            "transform x.npy -w 1000x1000 --pad zero --nfft 4096 -o out.npy", FAILURE, "free"
        )
        assert Path("out.npy").read_text() == "old"

    def test_a_signal_keeps_the_old_file(self):
        for number, line in [
            (signal.SIGINT, ENDLESS),
            (signal.SIGTERM, ENDLESS),
            (signal.SIGINT, ENDLESS_FILTER),
        ]:
            process = self.start(
                line, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
            )
            while not list(Path().glob(".swdft-*")):
                assert process.poll() is None
                time.sleep(0.01)
            process.send_signal(number)
            assert process.wait(60) == -number
            assert sorted(os.listdir()) == ["big.npy", "out.npy", "x.npy"]
            assert Path("out.npy").read_text() == "old"

    def test_replacing_keeps_mode_and_links(self):
        os.chmod("out.npy", 0o640)
        os.symlink("out.npy", "link.npy")
        self.succeed("transform x.npy -w 4x4 -o link.npy")
        assert Path("link.npy").is_symlink()
        assert os.stat("out.npy").st_mode & 0o777 == 0o640
        assert np.load("out.npy").shape == (37, 27, 4, 4)
        self.succeed("sample -o new.npy", umask=0o027)
        assert os.stat("new.npy").st_mode & 0o777 == 0o640

    def test_a_pipe_is_written_directly(self):
        os.mkfifo("pipe")
        with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
            self.succeed("sample --shape 9 -o pipe")
            assert np.load(io.BytesIO(pipe.read())).shape == (9,)

    def test_bad_targets(self):
        os.mkdir("folder")
        self.refuse("transform x.npy -w 4 -o ./x.npy", USAGE, "is the input")
        self.refuse("transform x.npy -w 4 -o absent/out.npy", FAILURE, "No such file")
        self.refuse("transform x.npy -w 4 -o folder", FAILURE, "directory")

    def test_progress_on_a_terminal(self):
        for line in [ENDLESS, ENDLESS_FILTER]:
            screen, terminal = self.open_terminal()
            process = self.start(line, stderr=terminal)
            assert select.select([screen], [], [], 60)[0]
            assert b"%, about" in os.read(screen, 1000)
            process.kill()
            process.wait()

    def test_a_map_tells_its_holes_on_a_terminal(self):
        np.save("x.npy", [1, np.nan, 2, 3, 4])
        screen, terminal = self.open_terminal()
        assert self.start("map x.npy -w 2 -f power -o out.npy", stderr=terminal).wait() == 0
        shown = b""
        while b"2 of 4 windows" not in shown:
            assert select.select([screen], [], [], 10)[0], shown
            shown += os.read(screen, 1000)

    def test_summary_on_a_terminal(self):
        screen, terminal = self.open_terminal()
        for options in ["-o quiet.npy -q", "-o out.npy"]:
            assert self.start(f"transform x.npy -w 4x4 {options}", stderr=terminal).wait() == 0
        assert select.select([screen], [], [], 60)[0]
        shown = os.read(screen, 1000)
        assert b"wrote out.npy: 37x27x4x4 complex128" in shown
        assert b"quiet" not in shown
        assert self.start("sample -o -", stdout=terminal, stderr=terminal).wait() == USAGE


if __name__ == "__main__":
    unittest.main()
