"""Each option of the transform reaches the library with its meaning."""

import unittest

import numpy as np
from program import FAILURE, USAGE, ProgramTest, noise, spectra, windows

X = noise(13, 11)


class Transform(ProgramTest):
    def setUp(self):
        super().setUp()
        np.save("x.npy", X)

    def check(self, options, expected):
        with self.subTest(options):
            self.check_close(self.result(f"transform x.npy {options}"), expected)

    def test_geometry(self):
        full = spectra(X, (4, 6))
        self.check("-w 4x6", full)
        self.check("-w 4x6 --hop 3x2", full[::3, ::2])
        self.check("--window=4,6 --hop=2", full[::2, ::2])
        self.check("-w4x6 --nfft 7x8", np.fft.fft2(windows(X, (4, 6)), s=(7, 8)))
        for name, mode in [("zero", "constant"), ("reflect",) * 2, ("edge",) * 2, ("wrap",) * 2]:
            self.check(f"-w 4x5 --pad {name}", spectra(np.pad(X, [(2, 1), (2, 2)], mode), (4, 5)))
        self.check("-w 4x5 --pad none,edge", spectra(np.pad(X, [(0, 0), (2, 2)], "edge"), (4, 5)))

    def test_leading_axes_are_a_batch(self):
        self.check("-w 4 --hop 2 --nfft 6", np.fft.fft(windows(X, (4,)), 6)[:, ::2])
        self.check("-w 1x4", spectra(X, (1, 4)))
        volume = noise(5, 6, 7)
        np.save("x.npy", volume)
        self.check("-w 3x4", spectra(volume, (3, 4)))
        self.check("-w 2x3x4", spectra(volume, (2, 3, 4)))

    def test_tapers(self):
        np.savetxt("w.txt", [1, 2, 4, 3, 0.5, 1])
        tapers = {
            "hann": np.hanning(7)[:-1],
            "hamming": np.hamming(7)[:-1],
            "blackman": np.blackman(7)[:-1],
            "gaussian:1.5": np.exp(-0.5 * ((np.arange(6) - 2.5) / 1.5) ** 2),
            "weights:w.txt": np.loadtxt("w.txt"),
        }
        samples = windows(X, (6, 6))
        for name, taper in tapers.items():
            self.check(f"-w 6x6 --taper {name}", np.fft.fft2(samples * np.outer(taper, taper)))
            self.check(f"-w 6x6 --taper none,{name}", np.fft.fft2(samples * taper))
        centred = samples - samples.mean(axis=(2, 3), keepdims=True)
        self.check("-w 6x6 --detrend mean", np.fft.fft2(centred))
        self.refuse("plan x.npy -w 5 --taper weights:w.txt", USAGE, "6 weights, but 5")

    def test_bins(self):
        samples, full = windows(X, (4, 6)), spectra(X, (4, 6))
        self.check("-w 4x6 --onesided", np.fft.rfft2(samples))
        self.check("-w 4x6 --shift", np.fft.fftshift(full, axes=(2, 3)))
        for norm in ["ortho", "forward"]:
            self.check(f"-w 4x6 --norm {norm}", np.fft.fft2(samples, norm=norm))
        down = np.exp(-2j * np.pi * np.outer([0, 1 / 7], range(4)))
        across = np.exp(-2j * np.pi * np.outer(range(6), [-0.1, 0, 0.1, 0.2, 0.45]))
        self.check("-w 4x6 --frequencies 0,1/7x-0.1:0.1:0.2,0.45", down @ samples @ across)
        self.check("-w 4x6 --frequencies allx1/6", full[..., 1:2])

    def test_outputs(self):
        z = X + 1j * X[::-1, ::-1] ** 2
        np.save("x.npy", z)
        full = spectra(z, (4, 4))
        self.check("-w 4x4 --output magnitude", abs(full))
        self.check("-w 4x4 --output power", abs(full) ** 2)
        self.check("-w 4x4 --output dB", 20 * np.log10(abs(full)))
        self.check("-w 4x4 --output phase", np.angle(full))
        self.refuse("plan x.npy -w 4x4 --onesided", USAGE, "sided")

    def test_precision(self):
        np.save("single.npy", X.astype("f4"))
        for line, dtype in [
            ("x.npy", "c16"),
            ("x.npy --precision single", "c8"),
            ("single.npy", "c8"),
            ("single.npy --precision double --output power", "f8"),
        ]:
            assert self.result(f"transform {line} -w 4x4").dtype == dtype

    def test_computation(self):
        for options in ["--method tree", "--method scan,direct", "--schedule whole", "-j 1"]:
            self.check(f"-w 4x6 {options}", spectra(X, (4, 6)))
        for method in ["tree", "scan", "direct"]:
            assert method.encode() in self.succeed(f"plan x.npy -w 4x6 --method {method}")
        plans = [
            self.succeed(f"plan --shape 999x999 -w 8x8 {options}")
            for options in ["-j 1", "-j 3", "-j 1 --schedule whole"]
        ]
        assert len(set(plans)) == len(plans)

    def test_plan_foretells_the_result(self):
        for options in ["-w 4x6 --hop 2", "-w 5 --output db --precision single"]:
            result = self.result(f"transform x.npy {options}")
            plan = self.succeed(f"plan x.npy {options}").decode()
            assert f"result:     {'x'.join(map(str, result.shape))} {result.dtype}" in plan
            assert f"({result.nbytes} bytes)" in plan
        plan = self.succeed("plan --shape 4096x4096 --type uint8 -w 32x32").decode()
        assert f"252 GiB ({4065**2 * 1024 * 16} bytes), in 1017 slabs" in plan

    def test_a_hopeless_size_is_refused_with_advice_that_applies(self):
        self.refuse(f"plan --shape 70 -w 8 --nfft {10**14}", FAILURE, "can have; lower nfft")
        self.refuse(f"plan --shape {10**14} -w {10**14}", FAILURE, "can have; use a window shorter")


if __name__ == "__main__":
    unittest.main()
