"""Pictures, read back through their own colour bars."""

import re
import sys
import unittest

import numpy as np
from program import USAGE, ProgramTest, needs, noise, spectra

try:
    from PIL import Image
except ImportError:
    sys.exit(77)

TOP, LEFT, BAR_GAP, LEAST_BAR = 38, 16, 6, 352


def load():
    with Image.open("out.png") as image:
        return np.asarray(image).astype(int)


def panel(height, width):
    """The first panel's data area and its colour bar."""
    image = load()
    bar = image[TOP + height + BAR_GAP, LEFT : LEFT + max(width, LEAST_BAR)]
    return image[TOP : TOP + height, LEFT : LEFT + width], bar


def fractions(area, bar):
    """Where on the bar each colour is."""
    places = {tuple(colour): i / (len(bar) - 1) for i, colour in enumerate(bar)}
    return np.array([[places[tuple(colour)] for colour in row] for row in area])


def lightness(colours):
    """CIE L* of sRGB colours."""
    linear = np.where(colours > 10, ((colours / 255 + 0.055) / 1.055) ** 2.4, colours / 3294.6)
    return 116 * np.cbrt(linear @ [0.2126, 0.7152, 0.0722]) - 16


@needs("png")
class Pictures(ProgramTest):
    def check_scale(self, got, values, low=None, high=None):
        low, high = (values.min(), values.max()) if low is None else (low, high)
        self.check_close(got, np.clip((values - low) / (high - low), 0, 1), 0.01)

    def test_map(self):
        x = noise(19, 35)
        np.save("x.npy", x)
        power = (abs(spectra(x, (4, 4))) ** 2).sum(axis=(2, 3))
        labels = []
        for option, ends in [("", ()), ("--range 200:300", (200, 300))]:
            self.succeed(f"map x.npy -w 4x4 -f power {option} -o out.png")
            area, bar = panel(256, 512)
            self.check_scale(fractions(area[::16, ::16], bar), power, *ends)
            labels.append(load()[TOP + 256 :])
        assert (labels[0] != labels[1]).any()
        steps = np.diff(lightness(bar[::32]))
        assert steps.min() > 0.7 * steps.max()
        assert abs(np.diff(bar, axis=0)).max() <= 4

    def test_angles_are_cyclic_and_nan_is_grey(self):
        x = noise(35, 35)
        x[0, 0] = np.nan
        np.save("x.npy", x)
        self.succeed("map x.npy -w 4x4 -f orientation -o out.png")
        area, bar = panel(512, 512)
        assert (bar[0] == bar[-1]).all()
        assert np.ptp(lightness(bar)) < 6
        assert (area[:16, :16] == 128).all()

    def test_mosaic(self):
        x = noise(16, 24)
        np.save("x.npy", x)
        self.succeed("transform x.npy -w 8x8 -o out.png")
        decibels = 20 * np.log10(abs(np.fft.fftshift(spectra(x, (8, 8))[::8, ::8], axes=(2, 3))))
        area, bar = panel(2 * 33 - 1, 3 * 33 - 1)
        rows, columns = ([33 * i + 4 * j for i in range(n) for j in range(8)] for n in (2, 3))
        self.check_scale(
            fractions(area[rows][:, columns], bar), decibels.swapaxes(1, 2).reshape(16, 24)
        )

    def test_spectrogram(self):
        x = noise(125)
        np.save("x.npy", x)
        self.succeed("transform x.npy -w 30 --output magnitude -o out.png")
        area, bar = panel(512, 1536)
        self.check_scale(fractions(area[::32, ::16], bar), abs(spectra(x, (30,)))[:, 15::-1].T)

    def test_large_inputs_are_thinned(self):
        for shape, options in [("20000x20000", "-w 32x32"), ("99999999", "-w 256")]:
            for feature in ["", "-f power,entropy"]:
                plan = self.succeed(f"plan --shape {shape} {options} {feature} -o out.png").decode()
                assert int(re.search(r"\((\d+) bytes\), in 1 slab", plan)[1]) <= 64 << 20

    def test_flat_input(self):
        np.save("x.npy", np.zeros(200))
        for line in ["transform x.npy -w 8", "map x.npy -w 8 -f power,peak-frequency"]:
            self.succeed(f"{line} -o out.png")
            assert load().shape[1] > LEAST_BAR

    def test_a_volume_is_refused(self):
        np.save("x.npy", noise(3, 8, 8))
        self.refuse("map x.npy -w 4x4 -f power -o out.png", USAGE, "write .tif or .npy")


if __name__ == "__main__":
    unittest.main()
