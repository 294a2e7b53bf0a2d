"""FITS."""

import unittest
from pathlib import Path

import numpy as np
from program import FAILURE, USAGE, ProgramTest, needs, noise

try:
    from astropy.io import fits
except ImportError:
    fits = None


def handmade(bitpix, shape, body, **keys):
    axes = {f"NAXIS{i + 1}": length for i, length in enumerate(shape[::-1])}
    cards = {"SIMPLE": "T", "BITPIX": bitpix, "NAXIS": len(shape)} | axes | keys
    text = "".join(f"{key:8}= {value:>20}".ljust(80) for key, value in cards.items())
    Path("x").write_bytes((text + "END").ljust(2880).encode() + body)


@needs("fits")
class Handmade(ProgramTest):
    def test_scaling_and_blank(self):
        body = np.array([2, -7, 4], ">i2").tobytes()
        handmade(16, [3], body, BSCALE=0.5, BZERO=100, BLANK=-7)
        self.check_read("x", [101, np.nan, 102])
        self.check_read("x", [101, 96.5, 102], "--nodata none")
        handmade(16, [3], body, BZERO=32768, BLANK=-7)
        self.check_read("x", [32770, np.nan, 32772])

    def test_spacing(self):
        sky = {"CTYPE1": "'RA---TAN'", "CTYPE2": "'DEC--TAN'"}
        scale = {"CDELT1": -0.5, "CDELT2": 2}
        for keys, expected in [
            ({}, None),
            (sky | scale, "2 deg, 0.5 deg"),
            (scale | {"CUNIT1": "'Angstrom'"}, "2, 0.5 angstrom"),
            (sky | {"CD1_1": 3, "CD2_1": 4, "CD1_2": -8, "CD2_2": 6}, "10 deg, 5 deg"),
            (scale | {"PC1_1": 0, "PC1_2": 1, "PC2_1": 1, "PC2_2": 0}, "0.5, 2"),
            (scale | {"PC1_2": 1}, "none, none, since its axes are not at right angles"),
            (sky | {"PC1_1": -0.5, "PC2_2": 2}, "2 deg, 0.5 deg"),
            (scale | {"CD1_1": 3, "CD2_2": 4}, "4, 3"),
            (scale | {"CTYPE1": "'VELO-LSR'"}, "2, 0.5"),
            *[
                (scale | {"CTYPE1": f"'{kind}'"}, "2, none, since its coordinates are not linear")
                for kind in ["WAVE-LOG", "WAVE-F2W", "FELO-HEL", "RA---TAB"]
            ],
        ]:
            handmade(8, [2, 3], bytes(2880), **keys)
            self.check_spacing("x", expected)

    def test_pc_goes_before_cd(self):
        keys = {"PC1_1": 1, "CDELT1": 0.5, "CDELT2": 2, "CD2_2": 2}
        handmade(8, [2, 3], bytes(2880), CD1_1=0.5, **keys)
        self.succeed("plan x -w 2x2 --spacing auto")
        handmade(8, [2, 3], bytes(2880), CD1_1=5, **keys)
        self.check_spacing("x", "2, 0.5")
        self.warn("plan x -w 2x2 --spacing auto", "PC and CDELT, which its CD contradicts")

    def test_a_name_is_only_a_name(self):
        handmade(8, [2], b"\1\2")
        for name in ["a.fits[1]", "a.fits+1", "mem:", "a(b).fits"]:
            Path(name).write_bytes(Path("x").read_bytes())
            self.check_read(name, [1, 2])

    def test_damage(self):
        for bitpix, shape, cause in [
            (16, [2, 3], "needs 12 bytes, but the file has 8"),
            (8, [10**6, 10**6], "truncated"),
            (64, [2**40, 2**40], "truncated"),
            (8, [-1], "damaged"),
            (7, [1], "damaged"),
            (8, [1] * 9, "9 axes"),
        ]:
            handmade(bitpix, shape, bytes(8))
            self.refuse("info x", FAILURE, cause)
        Path("x").write_bytes(Path("x").read_bytes()[:200])
        self.refuse("info x", FAILURE, "truncated")


@needs("fits")
@unittest.skipUnless(fits, "needs astropy")
class Astropy(ProgramTest):
    def test_every_type(self):
        for code in ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]:
            with self.subTest(code):
                x = np.array([[np.iinfo(code).min, 1, 5], [np.iinfo(code).max, 0, 100]], code)
                fits.writeto("x.fits", x, overwrite=True)
                self.check_read("x.fits", x)
        for code in ["f4", "f8"]:
            x = noise(2, 3, 4).astype(code)
            fits.writeto("x.fits", x, overwrite=True)
            self.check_read("x.fits", x)

    def test_extensions(self):
        table = fits.BinTableHDU.from_columns([fits.Column("a", "E", array=[1])])
        images = [fits.ImageHDU(np.full((2, 3), i), name=n) for i, n in enumerate(["SCI", "ERR"])]
        fits.HDUList([fits.PrimaryHDU(), table, *images]).writeto("x.fits")
        done = self.attempt("info x.fits")
        assert b"values: 0 to 0" in done.stdout
        assert b"2 SCI (2x3), 3 ERR (2x3)" in done.stderr
        for name in ["3", "err"]:
            self.check_read("x.fits", np.ones((2, 3)), "--dataset " + name)
        self.refuse("info x.fits --dataset 1", USAGE, "2 SCI")
        table.writeto("table.fits")
        self.refuse("info table.fits", FAILURE, "save the column as .npy")

    def test_compressed(self):
        x = (noise(40, 50) * 5000 + 32768).astype("u2")
        fits.CompImageHDU(x).writeto("x.fits")
        self.check_read("x.fits", x)
        Path("x").write_bytes(Path("x.fits").read_bytes()[:-2880])
        self.refuse("info x", FAILURE, "truncated")
        x = noise(40, 50).astype("f4")
        fits.CompImageHDU(x).writeto("real.fits")
        got = self.result("transform real.fits -w 1")[..., 0]
        np.testing.assert_allclose(got, x, atol=0.1)

    def test_tiles_that_cfitsio_cannot_read(self):
        fits.CompImageHDU(np.ones((4, 6), "i4"), compression_type="GZIP_1").writeto("x.fits")
        whole = Path("x.fits").read_bytes()
        for key, value, cause in [
            (b"ZBITPIX = ", b"64", "64-bit integers"),
            (b"ZCMPTYPE= ", b"'NOCOMPRESS'", "NOCOMPRESS"),
        ]:
            at = whole.index(key)
            Path("x").write_bytes(whole[:at] + (key + value).ljust(80) + whole[at + 80 :])
            self.refuse("info x", FAILURE, cause)

    def test_damaged_tiles(self):
        fits.CompImageHDU((noise(4, 50) * 5000).astype("i2")).writeto("x.fits")
        whole, table = Path("x.fits").read_bytes(), 2 * 2880
        Path("x").write_bytes(whole[: table + 400])
        self.refuse("info x", FAILURE, "truncated: an array of 4x50")
        tile = whole.index(b"ZTILE1  =") + 10
        Path("x").write_bytes(whole[:tile] + b"0".rjust(20) + whole[tile + 20 :])
        self.refuse("info x", FAILURE, "damaged")


if __name__ == "__main__":
    unittest.main()
