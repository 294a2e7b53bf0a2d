"""The .npy reader, and what all formats share."""

import io
import unittest
from pathlib import Path

import numpy as np
from program import FAILURE, USAGE, ProgramTest, noise, spectra


def handmade(header, data=b""):
    Path("x.npy").write_bytes(
        b"\x93NUMPY\1\0" + len(header).to_bytes(2, "little") + header.encode() + data
    )


def header(descr="'<f8'", shape="(2,)"):
    return f"{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}}}"


class Npy(ProgramTest):
    def test_every_dtype_and_byte_order(self):
        for code in "?bBhHiIqQefdgFDG":
            kind = np.dtype(code).kind
            if kind in "iu":
                x = np.array([np.iinfo(code).min, np.iinfo(code).max, 0, 1, 2, 100], code)
            else:
                x = np.array([0, 1e-7, -1.5, 65504, 0.1, 3]) * (1 + 2j if kind == "c" else 1)
            for order, layout in [("<", "C"), (">", "F")]:
                with self.subTest(order + code):
                    stored = x.reshape(2, 3).astype(order + code, order=layout)
                    np.save("x.npy", stored)
                    got = self.check_read("x.npy", stored)
                    assert got.dtype == ("c8" if code in "fF" else "c16")

    def test_half_precision_specials(self):
        np.save("x.npy", np.array([np.inf, -np.inf, np.nan, -2], "f2"))
        assert b"values: -2 to -2, mean -2\nnot finite: 3" in self.succeed("info x.npy")

    def test_versions_and_fortran_order(self):
        x = np.asfortranarray(noise(4, 5, 6))
        for version in [1, 2, 3]:
            with open("named.png", "wb") as file:
                np.lib.format.write_array(file, x, version=(version, 0))
            self.check_close(self.result("transform named.png -w 2x3x4"), spectra(x, (2, 3, 4)))

    def test_header_of_another_writer(self):
        for padding in ["", " "]:  # The values are misaligned in at least one.
            handmade(
                '{"shape":(1L,2L),"fortran_order":False,"descr":"<f8"}' + padding,
                np.array([3, 4], "<f8").tobytes(),
            )
            self.check_read("x.npy", [[3, 4]])

    def test_standard_input(self):
        x, file = noise(300, 100), io.BytesIO()
        np.save(file, x)
        self.check_close(self.result("transform - -w 2", input=file.getvalue()), spectra(x, (2,)))

    def test_larger_than_memory_is_mapped(self):
        try:
            np.lib.format.open_memmap("x.npy", "w+", "u1", (2**20, 2**19))
        except OSError as error:
            self.skipTest(f"no large sparse files here: {error}")
        assert b"512 GiB, mapped" in self.succeed("plan x.npy -w 2x2")

    def test_damaged_headers(self):
        for text, cause in [
            (header(), "truncated: an array of 2 needs 16 bytes, but the file has 8"),
            (header(shape="(1000000, 1000000)"), "truncated"),
            (header(shape=f"({2**40}, {2**40})"), "too large"),
            (header(shape=f"({10**30},)"), "damaged"),
            (header(shape="(-1,)"), "damaged"),
            (header(shape="(3, 0)"), "empty"),
            (header(shape="()"), "0 axes"),
            (header(shape=str((1,) * 9)), "9 axes"),
            (header("'|O'"), "dtype '|O'"),
            (header("'<U1'"), "dtype '<U1'"),
            (header("'<M8[s]'"), "dtype '<M8[s]'"),
            (header("'<'"), "dtype '<'"),
            (header("[('a', '<f8')]"), "structured"),
            ("{'descr': '<f8'}", "lacks"),
            (header()[:-1], "damaged"),
        ]:
            handmade(text, bytes(8))
            self.refuse("info x.npy", FAILURE, cause)

    def test_other_files(self):
        for content, cause in [
            (b"", "empty"),
            (b"\x93NUMPY\1\0", "truncated"),
            (b"\x93NUMPY\2\0\xff\xff\xff\xff{", "truncated"),
            (b"\x93NUMPY\4\0\0\0\0\0", "version 4"),
            (b"PK\3\4....", "unzip an .npz"),
            (b"\x1f\x8b..", "gunzip"),
            (b"MATLAB 5.0 MAT-file", "-v7.3"),
            (b"\x89HDF\r\n", "HDF5"),
            (bytes(range(256)), "'swdft info' lists the formats"),
        ]:
            Path("x").write_bytes(content)
            self.refuse("info x", FAILURE, cause)
        self.refuse("info absent", FAILURE, "absent: No such file")
        self.refuse("info .", FAILURE, "directory")
        np.save("x.npy", [1, 2])
        self.refuse("info x.npy --channel 0", USAGE, "--channel")
        self.refuse("info x.npy --skip-rows 1", USAGE, "for text")


if __name__ == "__main__":
    unittest.main()
