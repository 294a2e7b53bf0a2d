"""Features, their options and their order in the file."""

import unittest

import numpy as np
from program import USAGE, ProgramTest, noise, spectra

X = noise(14, 15)
POWER = abs(spectra(X, (8, 8))) ** 2
DOWN, ACROSS = np.meshgrid(np.fft.fftfreq(8), np.fft.fftfreq(8), indexing="ij")
RADIUS = np.hypot(DOWN, ACROSS)


def wave(down, across):
    y, x = np.mgrid[:24, :24]
    return np.cos(2 * np.pi * (down * y + across * x))


def power_in(weights):
    return (POWER * weights).sum(axis=(2, 3))


class Map(ProgramTest):
    def setUp(self):
        super().setUp()
        np.save("x.npy", X)

    def test_several_features_equal_each_alone(self):
        names = [
            "entropy",
            "peak-frequency",
            "peak_power",
            "peak-phase",
            "power",
            "band-power",
            "centroid",
            "orientation",
        ]
        alone = [self.result(f"map x.npy -w 8x8 --feature {name}") for name in names]
        assert [each.ndim for each in alone] == [2, 3, 2, 2, 2, 2, 2, 2]
        together = self.result(f"map x.npy -w 8x8 -f {names[0]} -f {','.join(names[1:])}")
        self.check_close(together, np.dstack(alone))
        self.check_close(alone[4], power_in(1))

    def test_a_batch_has_no_frequencies(self):
        np.save("stack.npy", [wave(0.125, 0.25), 2 * wave(-0.25, 0.125)])
        for slab in ["1G", "100"]:
            got = self.result(
                f"map stack.npy -w 8x8 -f power,peak-frequency,peak-power --slab {slab}"
            )
            expected = np.array([[2048, 0.125, 0.25, 1024], [8192, -0.25, 0.125, 4096]])
            self.check_close(got, np.broadcast_to(expected[:, None, None], (2, 17, 17, 4)))

    def test_bands_and_sectors(self):
        bands = [(RADIUS >= 0.1) & (RADIUS <= 0.3), RADIUS >= 0.3]
        sectors = [DOWN == 0, ACROSS == 0]
        expected = [power_in(band & sector) for band in bands for sector in sectors]
        got = self.result(
            "map x.npy -w 8x8 -f band-power,power --band 0.1:0.3 --band 0.3:0"
            " --sector 0:0.1 --sector 90deg:5deg"
        )
        self.check_close(got, np.dstack([*expected, power_in(1)]))

    def test_band_weights(self):
        weights = np.arange(64).reshape(8, 8)
        np.save("w.npy", np.asfortranarray(weights))
        self.check_close(
            self.result("map x.npy -w 8x8 -f band-power --band-weights w.npy"), power_in(weights)
        )
        self.refuse(
            "plan x.npy -w 8x4 -f band-power --band-weights w.npy", USAGE, "8x8 weights, but 8x4"
        )

    def test_refine(self):
        np.save("x.npy", wave(0.21, 0.28))
        line = "map x.npy -w 16x16 --taper hann -f peak-frequency"
        assert abs(self.result(line) - [0.21, 0.28]).min() > 0.02
        assert abs(self.result(line + " --refine") - [0.21, 0.28]).max() < 0.005


if __name__ == "__main__":
    unittest.main()
