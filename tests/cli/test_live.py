"""swdft filter --live against the filter of the whole array."""

import io
import os
import re
import resource
import select
import shlex
import signal
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np
from program import FAILURE, PROGRAM, USAGE, ProgramTest, noise

SANITIZED = re.search(rb"__[at]san_init", Path(PROGRAM).read_bytes())
RULE = "--taper hann --rule threshold:3"
LINES = f"--type float64 --shape 10 -w 8x4 --hop 2 {RULE}"
PATIENCE = 60  # seconds; only a failing test waits that long


class Live(ProgramTest):
    def setUp(self):
        super().setUp()
        self.x = noise(50, 10)

    def whole(self, x):
        shape = f"--shape {len(x)}x10"
        return self.result(f"filter - {LINES} {shape}", input=x.tobytes())

    def start(self, line, **options):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        command = [PROGRAM, "filter", "-", "--live", *shlex.split(line)]
        run = subprocess.Popen(command, bufsize=0, **pipes, **options)
        self.addCleanup(run.__exit__, None, None, None)
        self.addCleanup(run.kill)
        return run

    def receive(self, pipe, count):
        got = b""
        while len(got) < count:
            assert select.select([pipe], [], [], PATIENCE)[0], f"only {len(got)} of {count} bytes"
            got += (more := pipe.read(count - len(got)))
            assert more
        return got

    def test_bytes_are_those_of_the_whole_array(self):
        np.save("gain.npy", noise(5))
        np.savetxt("v.txt", [1, 2, 3, 4, 4, 3, 2, 1])
        for shape, dtype, name, options in [
            ((700,), "f4", "float32", f"-w 32 --hop 8 {RULE}"),
            ((300,), ">i2", "int16be", f"-w 9 --pad zero --precision single {RULE}"),
            ((90, 3), "i2", "int16", "-w 8 --axes 0 --rule denoise:1,5,2"),
            ((90, 3), "f4", "float32", "-w 8 --axes 0 --onesided --rule gain:gain.npy"),
            ((90, 2, 3), "f8", "float64", f"-w 8 --axes 0 --synthesis weights:v.txt {RULE}"),
            ((40, 21), "c8", "complex64", "-w 8x6 --hop 2x3 --rule goldstein:0.5 --smooth 3"),
            ((40, 21), "i1", "int8", f"-w 8x6 --nodata 3 --missing zero {RULE}"),
            ((40, 21), "f2", "float16", f"-w 8x6 --pad edge,wrap --detrend mean -j 2 {RULE}"),
            ((5, 12, 13), "f4", "float32", f"-w 4x6 {RULE}"),
            ((5, 12, 13), "f4", "float32", f"-w 4x6 --axes 2,1 {RULE}"),
            ((20, 12, 2), "f8", "float64", "-w 6x4 --axes 0,1 --hop 3x1 --rule denoise:1,4"),
        ]:
            with self.subTest(options):
                x = 4 * noise(*shape)
                (x + 1j * x[::-1] if dtype == "c8" else x).astype(dtype).tofile("x.raw")
                line = f"filter x.raw --type {name} {options}"
                whole = self.succeed(f"{line} --shape {'x'.join(map(str, shape))} -o -")
                line += " --live" + f" --shape {'x'.join(map(str, shape[1:]))}" * (len(shape) > 1)
                self.succeed(f"{line} -o o.npy")
                assert Path("o.npy").read_bytes() == whole
                assert self.succeed(f"{line} -o -") == np.load(io.BytesIO(whole)).tobytes()

    def test_slices_come_out_at_most_a_window_behind(self):
        run = self.start(f"{LINES} -o -")
        data, got = self.x.tobytes(), b""
        for sent in range(0, len(data), 77):  # which cuts slices and samples
            run.stdin.write(data[sent : sent + 77])
            due = (min(sent + 77, len(data)) // 80 - 8) * 80
            got += self.receive(run.stdout, due - len(got))
        assert len(got) == 42 * 80
        rest, message = run.communicate(timeout=PATIENCE)
        assert (got + rest, message, run.returncode) == (self.whole(self.x).tobytes(), b"", 0)

    def test_a_signal_ends_the_input(self):
        expected = self.whole(self.x)
        for number in [signal.SIGINT, signal.SIGTERM]:
            out = Path(f"{number.name}.npy")
            run = self.start(
                f"{LINES} -o {out}", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
            )
            run.stdin.write(self.x.tobytes() + b"abc")  # short enough to arrive as one
            deadline = time.monotonic() + PATIENCE
            while not out.exists():
                assert time.monotonic() < deadline
                time.sleep(0.01)
            so_far = np.load(out)
            assert 42 <= len(so_far) < 50
            np.testing.assert_array_equal(so_far, expected[: len(so_far)])
            run.send_signal(number)
            run.send_signal(number)
            assert (run.wait(PATIENCE), run.stderr.read()) == (-number, b"")
            np.testing.assert_array_equal(np.load(out), expected)

    def test_a_partial_slice_loses_no_other(self):
        done = self.attempt(f"filter - --live {LINES} -o o.raw", input=self.x.tobytes()[:-30])
        assert done.returncode == FAILURE
        assert b"after 50 of its 80 bytes" in done.stderr
        assert b"the 49 slices before that are written" in done.stderr
        assert Path("o.raw").read_bytes() == self.whole(self.x[:-1]).tobytes()

    def test_no_slice_leaves_an_existing_file_intact(self):
        Path("o.npy").write_text("precious")
        for data, cause in [(b"", "is empty"), (b"abc", "inside a slice")]:
            self.refuse(f"filter - --live {LINES} -o o.npy", FAILURE, cause, input=data)
        self.refuse(f"filter absent --live {LINES} -o o.npy", FAILURE, "absent: No such file")
        self.refuse(f"filter . --live {LINES} -o o.npy", FAILURE, "Is a directory")
        assert Path("o.npy").read_text() == "precious"

    def test_a_reader_that_goes_away_ends_the_run(self):
        for is_fatal, code, cause in [(True, -signal.SIGPIPE, b""), (False, FAILURE, b"Broken")]:
            run = self.start(f"{LINES} -o -", restore_signals=is_fatal)
            run.stdout.close()
            run.stdin.write(self.x.tobytes())
            assert run.wait(PATIENCE) == code
            assert cause in run.stderr.read()

    def test_a_full_disk_leaves_a_file_that_loads(self):
        run = self.start(
            f"{LINES} -o o.npy",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)),
        )
        run.stdin.write(self.x.tobytes())
        assert b"cannot write o.npy" in run.communicate(timeout=PATIENCE)[1]
        assert run.returncode == FAILURE
        kept = np.load("o.npy")
        assert len(kept) >= 42
        np.testing.assert_array_equal(kept, self.whole(self.x)[: len(kept)])

    def test_losses_are_told_at_once_and_in_total(self):
        self.x[[10, 11, 48], 3:5] = np.nan
        self.x[20:36:3, ::3] = np.nan
        whole = self.attempt(f"filter - {LINES} --shape 50x10 -o -", input=self.x.tobytes())
        total = re.search(rb"\d+ samples near missing ones", whole.stderr)[0]
        run = self.start(f"{LINES} -o -")
        run.stdin.write(self.x[:30].tobytes())
        assert self.receive(run.stderr, 15) == b"swdft: warning:"
        got, message = run.communicate(self.x[30:].tobytes(), timeout=PATIENCE)
        assert got == np.load(io.BytesIO(whole.stdout)).tobytes()
        assert total in message.splitlines()[-1]
        assert b"fill" not in message

    def test_too_few_slices_come_back_unchanged(self):
        self.x[:5].tofile("x.raw")
        self.warn(f"filter x.raw --live {LINES} --pad none -o o.npy", "5 slices are too few")
        np.testing.assert_array_equal(np.load("o.npy"), self.x[:5])

    def test_a_window_across_channels_gets_a_hint(self):
        self.x.tofile("x.raw")
        self.warn(f"filter x.raw --live --type float64 --shape 2 -w 8 {RULE} -o o.raw", "--axes 0")

    @unittest.skipIf(SANITIZED, "sanitizers cannot run under a memory limit")
    def test_more_input_than_memory(self):
        line = "filter - --live --type float32 --shape 512 -w 4x4 --hop 4 --rule denoise:1"
        self.succeed(
            f"{line} -o /dev/null",
            input=bytes(64 << 20),
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (32 << 20, 32 << 20)),
        )

    def test_refusals(self):
        self.x.tofile("x.raw")
        os.mkfifo("pipe.npy")
        for options, cause in [
            ("--rule denoise", "as in --rule denoise:25"),
            ("--rule goldstein:alpha.npy", "a map of alpha"),
            ("--missing fill", "--missing fill"),
            ("--pad wrap", "wrap padding"),
            ("--slab 1M", "no --slab"),
            ("--channel 0", "no --channel"),
            ("--axes 1,0", "must name it first"),
            ("--spacing auto", "states no spacing"),
            ("-w 4 --rule denoise:1,2", "a window along axis 0"),
            ("-w 4 --axes 0 --rule denoise:1,2", "2 sigmas, but the input has 10"),
            ("-w 4x4x4", "--shape gives those of one slice"),
            ("--shape 2x2x2x2x2x2x2x2", "at most 7 axes"),
            ("-o o.wav", "use .npy, .raw or -"),
            ("-o pipe.npy", "is a pipe"),
            ("-o x.raw", "is the input"),
        ]:
            self.refuse(f"filter x.raw --live {LINES} -o o.npy {options}", USAGE, cause)
        self.refuse(f"filter x.raw --live -w 4 {RULE} -o o.npy", USAGE, "needs their --type")
        huge = f"filter x.raw --live {LINES} -o o.npy --shape 99999999x99999999x99999999"
        assert self.attempt(huge).returncode in {USAGE, FAILURE}


if __name__ == "__main__":
    unittest.main()
