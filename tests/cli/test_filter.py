"""swdft filter against NumPy. test_images.py has its PNG files."""

import re
import resource
import unittest
from pathlib import Path

import numpy as np
from program import PROGRAM, USAGE, ProgramTest, needs, noise, spectra

SANITIZED = re.search(rb"__[at]san_init", Path(PROGRAM).read_bytes())


def filtered(x, rule, synthesis=1.0):
    """With untapered 4x6 windows and reflection."""
    padded = np.pad(x, [(2, 1), (3, 2)], "reflect")
    pieces = np.fft.ifft2(rule(spectra(padded, (4, 6)))) * synthesis
    total, weight = np.zeros(padded.shape, complex), np.zeros(padded.shape)
    for row, column in np.ndindex(x.shape):
        total[row : row + 4, column : column + 6] += pieces[row, column]
        weight[row : row + 4, column : column + 6] += synthesis
    result = (total / weight)[2:-1, 3:-2]
    return result if np.iscomplexobj(x) else result.real


class Filter(ProgramTest):
    def setUp(self):
        super().setUp()
        self.x = noise(14, 19)
        np.save("x.npy", self.x)

    def test_rules(self):
        gain = noise(4, 6)
        turn = np.asfortranarray(np.exp(1j * gain), "c8")
        np.savetxt("gain.txt", gain)
        np.save("turn.npy", turn)
        for x in [self.x, self.x + 1j * self.x[::-1]]:
            np.save("x.npy", x)
            for text, rule in [
                ("gain:gain.txt", lambda s: s * gain),
                ("gain:turn.npy", lambda s: s * turn),
                ("threshold:5", lambda s: s * (abs(s) >= 5)),
                ("subtract:9:1/8", lambda s: s * np.maximum(1 - 9 / (abs(s) ** 2 + 1e-99), 1 / 8)),
                ("goldstein:0.5", lambda s: s * abs(s) ** 0.5),
            ]:
                got = self.result(f"filter x.npy -w 4x6 --rule {text}")
                assert got.dtype == x.dtype
                self.check_close(got, filtered(x, rule), 1e-10)

    def test_synthesis(self):
        np.savetxt("v.txt", [1, 2, 3, 4, 2, 1])
        got = self.result("filter x.npy -w 4x6 --rule threshold:5 --synthesis none,weights:v.txt")
        expected = filtered(self.x, lambda s: s * (abs(s) >= 5), np.loadtxt("v.txt"))
        self.check_close(got, expected)

    def test_denoise(self):
        clean = 4 * np.cos(np.arange(64) / 2) * np.ones((64, 1))
        np.save("x.npy", clean + noise(64, 64))
        for rule, least, most in [
            ("denoise", 0, 0.5),
            ("denoise:1", 0, 0.5),
            ("denoise:0.01", 0.9, 2),
        ]:
            got = self.result(f"filter x.npy -w 16x16 --taper hann --rule {rule}")
            assert least < np.std(got - clean) < most

    def test_slabs_change_no_bit(self):
        x = noise(3, 14, 19) * np.arange(1, 15)[:, None]
        x[1, 5, 7] = np.nan
        mostly_flat = np.where(np.arange(14)[:, None] < 10, 1, x)
        for array, options in [
            (x, "--hop 2x3 --pad none"),
            (x, "--detrend mean"),
            (mostly_flat, ""),
        ]:
            np.save("x.npy", array)
            line = f"filter x.npy -w 4x6 --taper hann --rule denoise {options} -o -"
            whole = self.attempt(line)
            assert whole.returncode == 0, whole.stderr
            for slab in ["50", "500", "5K"]:
                parts = self.attempt(f"{line} --slab {slab}")
                assert (parts.stdout, parts.stderr) == (whole.stdout, whole.stderr)

    @unittest.skipIf(SANITIZED, "sanitizers cannot run under a memory limit")
    def test_a_result_larger_than_memory(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_DATA, (24 << 20, 24 << 20))

        np.save("x.npy", np.ones((2048, 2048), "u1"))
        line = "filter x.npy -w 2x2 --hop 2 --rule denoise -j 1 -o /dev/null"
        self.succeed(f"{line} --slab 1M", preexec_fn=limit)
        assert b"lower --slab" in self.attempt(line, preexec_fn=limit).stderr

    @unittest.skipIf(SANITIZED, "sanitizers cannot run under a memory limit")
    def test_advice_on_memory_fits_the_options(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_DATA, (14 << 20, 14 << 20))

        np.save("x.npy", np.ones((300, 300), "u1"))
        for line, advice in [
            ("transform x.npy -w 2x2 --nfft 1400 --slab 1K", b"; lower --nfft"),
            ("map x.npy -w 16x16 -f entropy --schedule whole", b"; use the tiled schedule"),
        ]:
            done = self.attempt(f"{line} -j 1 --precision single -o out.npy", preexec_fn=limit)
            assert advice in done.stderr, (line, done.stderr)

    @needs("tiff")
    def test_tiff(self):
        line = "filter x.npy -w 4x6 --rule threshold:5"
        self.succeed(f"{line} --slab 100 -o o.tif")
        self.check_read("o.tif", self.result(line).astype("f4"))
        np.save("x.npy", self.x + 1j)
        self.refuse(f"{line} -o o.png", USAGE, "the result is complex")

    def test_goldstein(self):
        x = noise(8, 12) + 1j * noise(12, 8).T
        np.save("x.npy", x)
        tiles = np.fft.fft2(x.reshape(2, 4, 2, 6), axes=(1, 3))
        mean = sum(np.roll(abs(tiles), (i, j), (1, 3)) for i in (-1, 0, 1) for j in (-1, 0, 1))
        alphas = abs(noise(8, 12))
        np.save("alpha.npy", alphas)
        line = "filter x.npy -w 4x6 --hop 4x6 --pad none --smooth 3 --normalize --rule goldstein:"
        for text, alpha in [
            ("0.5", 0.5),
            ("alpha.npy --slab 100", alphas.reshape(2, 4, 2, 6).mean((1, 3), keepdims=True)),
        ]:
            gain = (mean / mean.max((1, 3), keepdims=True)) ** alpha
            expected = np.fft.ifft2(tiles * gain, axes=(1, 3)).reshape(8, 12)
            self.check_close(self.result(line + text), expected)
        np.save("x.npy", x.T)
        np.save("alpha.npy", alphas.T)
        self.check_close(self.result(f"{line}alpha.npy --axes 1,0"), expected.T)
        np.save("alpha.npy", alphas)
        self.refuse(f"{line}alpha.npy -o o.npy", USAGE, "the input's shape")

    def test_each_channel_has_its_own_sigma(self):
        x = noise(3, 200) * [[1], [10], [0]] + 5
        np.save("x.npy", x)
        np.save("turned.npy", x.T)
        for together, alone in [("", ["", "", ""]), (":1,5,2", [":1", ":5", ":2"])]:
            got = self.result(f"filter x.npy -w 8 --rule denoise{together}")
            turned = self.result(f"filter turned.npy -w 8 --axes 0 --rule denoise{together}")
            self.check_close(turned.T, got)
            for row, sigma, expected in zip(x, alone, got, strict=True):
                np.save("row.npy", row)
                self.check_close(
                    self.result(f"filter row.npy -w 8 --rule denoise{sigma}"), expected
                )
        self.refuse("plan x.npy -w 8 --rule denoise:1,2", USAGE, "2 sigmas, but the input has 3")

    def test_plan(self):
        shown = self.succeed("plan --shape 90x70 --type float32 -w 8x8 --rule denoise --slab 9K")
        assert b"90x70 float32" in shown
        assert b"(25200 bytes), in 3 slabs" in shown

    def test_refusals(self):
        np.save("gain.npy", np.ones((4, 6)))
        for options, cause in [
            ("--rule gain:gain.npy --onesided", "holds 4x6 weights, but 4x4 are needed"),
            ("--rule denoise --hop 5", "hop"),
        ]:
            self.refuse(f"filter x.npy -w 4x6 {options} -o o.npy", USAGE, cause)


if __name__ == "__main__":
    unittest.main()
