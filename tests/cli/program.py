"""What the program's tests share: running it in an empty folder, and NumPy's answer."""

import io
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

PROGRAM = str(Path(os.environ["SWDFT_PROGRAM"]).resolve())
ROOT = Path(__file__).resolve().parents[2]
FAILURE, USAGE = 1, 2
INFO = subprocess.run([PROGRAM, "info"], capture_output=True, text=True, check=True).stdout
CODECS = next(line for line in INFO.splitlines() if line.startswith("reads:")).split()


def needs(codec):
    return unittest.skipUnless(codec in CODECS, f"built without {codec}")


def noise(*shape):
    return np.random.default_rng(1).standard_normal(shape)


def windows(x, window):
    """Every window along the last axes of x."""
    return np.lib.stride_tricks.sliding_window_view(x, window, tuple(range(-len(window), 0)))


def spectra(x, window):
    return np.fft.fftn(windows(x, window), axes=range(-len(window), 0))


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def attempt(self, line, **options):
        command = [PROGRAM, *shlex.split(line)]
        return subprocess.run(command, capture_output=True, timeout=60, check=False, **options)

    def succeed(self, line, **options):
        done = self.attempt(line, **options)
        assert (done.returncode, done.stderr) == (0, b""), (line, done.returncode, done.stderr)
        return done.stdout

    def result(self, line, **options):
        return np.load(io.BytesIO(self.succeed(line + " -o -", **options)))

    def refuse(self, line, code, cause, **options):
        """The run must fail with this code, name the cause and leave no file behind."""
        before = set(os.listdir())
        done = self.attempt(line, **options)
        message = done.stderr.decode()
        assert done.returncode == code, (line, done.returncode, message)
        assert message.startswith("swdft: "), (line, message)
        assert cause in message, (line, message)
        assert "Sanitizer" not in message, (line, message)
        assert set(os.listdir()) == before

    def warn(self, line, cause):
        """The run must succeed, with this warning alone."""
        done = self.attempt(line)
        message = done.stderr.decode()
        assert (done.returncode, message.count("warning: ")) == (0, 1), (line, message)
        assert cause in message, (line, message)
        return message

    def check_spacing(self, name, expected):
        """What info says of each axis's spacing; None if it must say nothing."""
        lines = self.succeed(f"info {name}").decode().splitlines()
        got = dict(line.split(": ", 1) for line in lines).get("spacing")
        assert got == expected, got

    def check_read(self, name, expected, options=""):
        """A window of one sample returns the input as it was read."""
        got = self.result(f"transform {name} -w 1 {options}")[..., 0]
        assert got.shape == np.shape(expected), (got.shape, np.shape(expected))
        np.testing.assert_array_equal(got, np.asarray(expected).astype(got.dtype))
        return got

    def check_warned(self, name, expected, cause, options=""):
        """As check_read, with this warning alone."""
        self.warn(f"transform {name} -w 1 {options} -o warned.npy", cause)
        got = np.load("warned.npy")[..., 0]
        assert got.shape == np.shape(expected), (got.shape, np.shape(expected))
        np.testing.assert_array_equal(got, expected)

    def check_close(self, got, expected, tolerance=1e-12):
        assert got.shape == expected.shape, (got.shape, expected.shape)
        np.testing.assert_allclose(got, expected, rtol=0, atol=tolerance * np.abs(expected).max())
