"""The average command and its tables."""

import unittest
from pathlib import Path

import numpy as np
from program import USAGE, ProgramTest, needs, noise, spectra, windows


class Average(ProgramTest):
    def test_welch_density_of_columns(self):
        x = noise(100, 3)
        np.savetxt("x.csv", x, delimiter=",")
        taper = np.hanning(17)[:-1]
        pieces = windows(x.T, (16,))[:, ::8]
        power = abs(np.fft.rfft((pieces - pieces.mean(-1, keepdims=True)) * taper)) ** 2
        expected = power.mean(1) / (250 * (taper**2).sum()) * [1, *[2] * 7, 1]
        line = "average x.csv --axes 0 -w 16 --hop 8 --taper hann --detrend constant --onesided"
        line += " --rate 250 --scaling density"
        got = self.result(f"{line} --slab 100")
        self.check_close(got, expected)
        self.check_close(self.result(f"{line} --output db"), 10 * np.log10(expected))
        self.succeed(f"{line} -o out.txt")
        self.succeed(f"{line} --slab 100 -o out.csv")
        for table in [np.loadtxt("out.txt"), np.loadtxt("out.csv", delimiter=",", skiprows=1)]:
            self.check_close(table[:, 0], np.fft.rfftfreq(16, 1 / 250))
            np.testing.assert_array_equal(table[:, 1:].T, got)
        assert Path("out.csv").read_text().startswith("frequency (Hz),channel 0 power/Hz,channel 1")

    def test_a_plane_without_its_missing_windows(self):
        x = noise(9, 12)
        x[0, 0] = np.nan
        np.save("x.npy", x)
        expected = np.nanmean(abs(spectra(x, (3, 4))) ** 2, axis=(0, 1))
        self.check_close(self.result("average x.npy -w 3x4"), expected)
        self.succeed("average x.npy -w 3x4 --spacing 2x5m -o out.tsv")
        grid = np.meshgrid(np.fft.fftfreq(3, 2), np.fft.fftfreq(4, 5), indexing="ij")
        self.check_close(np.loadtxt("out.tsv"), np.stack([*grid, expected], -1).reshape(12, 3))
        assert (
            "# frequency y (cycles/m)\tfrequency x (cycles/m)\tpower\n"
            in Path("out.tsv").read_text()
        )
        assert b"result:     3x4 float64" in self.succeed("plan x.npy -w 3x4 --average")
        done = self.attempt("average x.npy -w 12 -o out.npy")
        assert done.returncode == 0, done.stderr
        assert b"1 of 9 means are NaN" in done.stderr
        assert b"1 of 9 windows (11%) are left out" in done.stderr

    @needs("tiff")
    def test_a_tiff_has_a_pixel_per_bin(self):
        np.save("x.npy", noise(2, 9, 12))
        self.succeed("average x.npy -w 3x4 --slab 1 -o out.tif")
        self.check_read("out.tif", self.result("average x.npy -w 3x4").astype("f4"))

    def test_refusals(self):
        for options, cause in [
            ("--output complex -o o.npy", "power or db"),
            ("-o o.jpg", "use .csv, .tsv, .txt, .npy"),
            ("-f power", "no --feature"),
            ("-o o.png", "up to 16 means"),
        ]:
            self.refuse(f"plan --average --shape 20x30 -w 4 {options}", USAGE, cause)


if __name__ == "__main__":
    unittest.main()
