"""swdft inverse undoes swdft transform, and says what would fit spectra that it cannot take."""

import unittest

import numpy as np
from program import USAGE, ProgramTest, needs, noise


class Inverse(ProgramTest):
    def setUp(self):
        super().setUp()
        self.x = noise(3, 13, 17)
        np.save("x.npy", self.x)

    def transform(self, options):
        self.succeed(f"transform x.npy {options} -o s.npy")
        return np.load("s.npy")

    def test_round_trips(self):
        np.savetxt("v.txt", [1, 3, 2, 1])
        for options, shape, synthesis in [
            ("-w 4x5", "13x17", ""),
            ("-w 4 --onesided --nfft 7 --norm ortho", "17", "--synthesis weights:v.txt"),
            ("-w 2x6x8 --taper none,hann,hann --pad wrap --hop 1x2x4 --shift", "3x13x17", ""),
            ("-w 4x4 --frequencies 0:0.25:0.75", "13x17", "--synthesis gaussian:2"),
        ]:
            self.transform(options)
            got = self.result(f"inverse s.npy {options} --shape {shape} {synthesis}")
            assert got.dtype == ("f8" if "onesided" in options else "c16")
            self.check_close(got, self.x)

    def test_slabs_order_and_precision(self):
        spectra = self.transform("-w 4x4 --onesided")
        line = "inverse s.npy -w 4x4 --onesided --shape 13x17"
        whole = self.succeed(f"{line} -o -")
        single = self.succeed(f"{line} --precision single -o -")
        assert self.succeed(f"{line} --slab 100 -o -") == whole
        np.save("s.npy", np.asfortranarray(spectra))
        assert self.succeed(f"{line} -o -") == whole
        np.save("s.npy", spectra.astype("c8"))
        assert self.succeed(f"{line} -o -") == single != whole

    @needs("tiff")
    def test_tiff(self):
        self.transform("-w 4x4")
        self.succeed("inverse s.npy -w 4x4 --shape 13x17 -o o.tif")
        self.check_close(self.result("transform o.tif -w 1")[..., 0], self.x, 1e-6)
        self.transform("-w 4x4 --onesided")
        self.succeed("inverse s.npy -w 4x4 --shape 13x17 --onesided -o o.tif")
        self.check_read("o.tif", self.x.astype("f4"))

    def test_what_does_not_fit(self):
        self.transform("-w 4x6 --hop 2 --onesided")
        for arguments, cause in [
            ("x.npy -w 4 --shape 17", "needs complex spectra"),
            ("s.npy -w 2x4x6 --shape 20", "at least 6"),
            ("s.npy -w 4x6 --shape 13x17 --hop 2", "add --onesided"),
            ("s.npy -w 4x8 --shape 13x17 --onesided", "4x4 bins, but these options give 4x5"),
            ("s.npy -w 4x6 --shape 20 --hop 2 --onesided", "or --shape 12x16 to 13x17"),
            ("s.npy -w 4x6 --shape 13x17 --onesided", "the transform's --hop"),
            ("s.npy -w 4x6 --shape 13x17 --hop 2 --onesided --detrend mean", "detrend"),
        ]:
            self.refuse(f"inverse {arguments} -o o.npy", USAGE, cause)


if __name__ == "__main__":
    unittest.main()
