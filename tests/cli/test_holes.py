"""What becomes of missing samples and of the ends, and the lines that tell what was lost."""

import unittest

import numpy as np
from program import USAGE, ProgramTest, noise, spectra, windows


class Holes(ProgramTest):
    def setUp(self):
        super().setUp()
        self.x = noise(2, 12, 15)
        self.x[0, 4:7, 5:9] = self.x[1, 0, 0] = np.nan
        np.save("x.npy", self.x)
        self.coverage = windows(np.isfinite(self.x), (4, 5)).mean((-2, -1))

    def test_coverage(self):
        self.check_close(self.result("map x.npy -w 4x5 -f coverage"), self.coverage)

    def test_zero(self):
        for option, least in [("", 0.5), ("--min-coverage 0.88", 0.88), ("--min-coverage 0", 0)]:
            got = self.result(f"transform x.npy -w 4x5 --missing zero {option}")
            expected = spectra(np.nan_to_num(self.x), (4, 5))
            expected[self.coverage < least] = np.nan
            np.testing.assert_allclose(got, expected, atol=1e-12)

    def test_fill_restores_a_plane_in_any_slabs(self):
        plane = np.add.outer(np.arange(12.0), 2 * np.arange(15))
        np.save("x.npy", np.where(np.isnan(self.x[0]), -9999, plane))
        line = "transform x.npy -w 4x5 --nodata -9999 --missing fill --min-coverage 0"
        self.check_close(self.result(line), spectra(plane, (4, 5)))
        assert self.succeed(f"{line} --slab 2K -o -") == self.succeed(f"{line} -o -")

    def test_an_average_tells_what_it_left_out(self):
        lost = f"{(self.coverage < 1).sum()} of {self.coverage.size} windows"
        for command in ["average x.npy", "average x.npy --slab 1", "csd x.npy x.npy"]:
            assert "--missing fill" in self.warn(f"{command} -w 4x5 -o o.npy", lost)
            self.succeed(f"{command} -w 4x5 --missing fill -o o.npy")
        self.warn("average x.npy -w 4x5 --missing zero --min-coverage 1 -o o.npy", "lower --min")
        np.save("x.npy", self.x[1])
        self.succeed("average x.npy -w 4x5 -o o.npy")

    def test_a_filter_tells_what_it_left_unfiltered(self):
        x = noise(40)
        x[[10, 14]] = np.nan
        np.save("x.npy", x)
        line = "filter x.npy -w 4 --rule threshold:1e9"
        for slab in ["", "--slab 16"]:
            assert "--missing" in self.warn(f"{line} {slab} -o o.npy", "3 samples")
            assert np.count_nonzero(np.load("o.npy") == x) == 3
        np.testing.assert_array_equal(self.result(f"{line} --missing zero"), 0 * x)


class Ends(ProgramTest):
    def test_cover_end_brings_back_every_sample(self):
        x = noise(110)
        np.save("x.npy", x)
        options = "-w 52 --hop 38 --taper hamming --onesided"
        for more, advice in [
            ("", "--pad reflect --cover-end"),
            ("--pad reflect", "with --cover-end"),
        ]:
            self.succeed(f"transform x.npy {options} {more} -o s.npy")
            self.warn(f"inverse s.npy {options} {more} --shape 110 -o o.npy", advice)
        options += " --pad reflect --cover-end"
        self.succeed(f"transform x.npy {options} -o s.npy")
        self.check_close(self.result(f"inverse s.npy {options} --shape 110"), x)
        self.refuse(f"inverse s.npy {options} --shape 77 -o no.npy", USAGE, "--shape 78 to 115")


if __name__ == "__main__":
    unittest.main()
