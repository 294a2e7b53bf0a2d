"""csd, coherence and correlation."""

import unittest

import numpy as np
from program import USAGE, ProgramTest, needs, noise, spectra


class TwoInputs(ProgramTest):
    def setUp(self):
        super().setUp()
        self.a, other = (50 * noise(2, 2, 12, 15)).astype("i2")
        self.b = self.a + other / 2
        np.save("a.npy", self.a)
        np.save("b.npy", np.asfortranarray(self.b))
        self.x, self.y = spectra(self.a, (4, 5)), spectra(self.b, (4, 5))

    def test_csd_and_coherence(self):
        def mean(p, q):
            return (p.conj() * q).mean((1, 2))

        csd = mean(self.x, self.y)
        coherence = abs(csd) ** 2 / (mean(self.x, self.x) * mean(self.y, self.y)).real
        for options in ["", "--slab 1"]:
            self.check_close(self.result(f"csd a.npy b.npy -w 4x5 {options}"), csd)
            self.check_close(self.result(f"coherence a.npy b.npy -w 4x5 {options}"), coherence)

    def test_correlation(self):
        radius = np.hypot(np.fft.fftfreq(4)[:, None], np.fft.fftfreq(5))

        def over(bins):
            x, y = self.x[..., bins & (radius > 0)], self.y[..., bins & (radius > 0)]
            norms = np.linalg.norm(x, axis=-1) * np.linalg.norm(y, axis=-1)
            return (x.conj() * y).real.sum(-1) / norms

        line = "correlation a.npy b.npy -w 4x5"
        self.check_close(self.result(f"{line} --slab 100"), over(radius < 1))
        self.check_close(self.result(f"{line} --band 0.3:0"), over(radius >= 0.3))
        rings = np.stack([over(radius < 0.3), over(radius >= 0.3)], -1)
        self.check_close(self.result(f"{line} --edges 0,0.3,1"), rings)
        got = self.result("map a.npy b.npy -w 4x5 -f power,correlation")
        self.check_close(got[..., 0], (abs(self.x) ** 2).sum((-2, -1)))
        self.check_close(got[..., 1], over(radius < 1))

    def test_two_slices_of_one_file(self):
        line = "csd pair.npy pair.npy -w 4x5 --dataset 0 --second-dataset"
        for order in "CF":
            np.save("pair.npy", np.array([self.a, self.b], order=order))
            self.check_close(self.result(f"{line} 1"), (self.x.conj() * self.y).mean((1, 2)))
        for name in ["2", "-1", "b"]:
            self.refuse(f"{line} {name} -o o.npy", USAGE, "from 0 to 1")

    def test_two_columns_to_a_table(self):
        x = noise(50, 2)
        np.savetxt("x.txt", x)
        self.succeed("csd x.txt x.txt --channel 0 --second-channel 1 -w 8 --rate 4 -o o.csv")
        csd = (spectra(x[:, 0], (8,)).conj() * spectra(x[:, 1], (8,))).mean(0)
        expected = np.stack([np.fft.fftfreq(8, 1 / 4), csd.real, csd.imag], -1)
        self.check_close(np.loadtxt("o.csv", delimiter=",", skiprows=1), expected)

    @needs("png")
    @needs("tiff")
    def test_images(self):
        self.succeed("csd a.npy b.npy -w 4x5 -o o.tif")
        expected = self.result("csd a.npy b.npy -w 4x5").astype("c8")
        self.check_read("o.tif", expected)
        np.save("a.npy", self.a[0])
        np.save("b.npy", self.b[0])
        for command in ["csd", "coherence", "correlation --edges 0,0.3,1"]:
            for window in ["4x5", "8"]:
                self.succeed(f"{command} a.npy b.npy -w {window} -o o.png")
                assert b"format: PNG" in self.succeed("info o.png")

    def test_refusals(self):
        np.save("c.npy", self.b[0])
        for line, cause in [
            ("csd a.npy -o o.npy", "second input file is missing"),
            ("csd a.npy c.npy -o o.npy", "a.npy is 2x12x15 and c.npy is 12x15"),
            ("csd a.npy b.npy -o b.npy", "is the input"),
            ("coherence - - -o o.npy", "standard input"),
            ("map a.npy b.npy -f power -o o.npy", "unexpected argument"),
        ]:
            self.refuse(f"{line} -w 4", USAGE, cause)


if __name__ == "__main__":
    unittest.main()
