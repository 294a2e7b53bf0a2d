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

    def test_shapes_of_spectra_and_the_disc(self):
        x = noise(2, 9, 12) + 3
        np.save("x.npy", x)
        power = abs(spectra(x, (5, 7))) ** 2
        down, across = np.meshgrid(np.fft.fftfreq(5), np.fft.fftfreq(7), indexing="ij")
        radius, angle = np.hypot(down, across), np.arctan2(down, across)
        p, f, angle = power[..., radius > 0], radius[radius > 0], angle[radius > 0]
        centroid = (p @ f / p.sum(-1))[..., None]
        expected = [
            np.sqrt(((f - centroid) ** 2 * p).sum(-1) / p.sum(-1)),
            np.exp(np.log(p).mean(-1)) / p.mean(-1),
            abs(p @ np.exp(2j * angle)) / p.sum(-1),
        ]
        line = "map x.npy -w 5x7 -f"
        self.check_close(
            self.result(f"{line} spread,flatness,anisotropy"), np.stack(expected, -1), 1e-9
        )
        self.check_close(self.result(f"{line} peak-power --include-dc"), power[..., 0, 0])
        disc = np.hypot(down - 0.2, across + 0.3) <= 0.19
        got = self.result(f"{line} peak-frequency --near 0.2x-0.3 --radius 0.19")
        self.check_close(got, np.stack([down[disc], across[disc]], -1)[power[..., disc].argmax(-1)])


if __name__ == "__main__":
    unittest.main()
