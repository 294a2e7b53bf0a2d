"""MRC and raw binary."""

import struct
import unittest
from pathlib import Path

import numpy as np
from program import FAILURE, ProgramTest

RAMP = np.arange(24).reshape(2, 3, 4)


def mrc(shape, mode, body, order="<", **others):
    words = dict(enumerate([*shape[::-1], mode])) | {16: 1, 17: 2, 18: 3}
    places = {"depth": 9, "most": 20, "group": 22, "extension": 23, "imod": 38, "flags": 39}
    words |= {places[name]: value for name, value in others.items()}
    header = bytearray(1024)
    for index, value in words.items():
        struct.pack_into(order + ("f" if index == 20 else "i"), header, 4 * index, value)
    Path("x").write_bytes(header + body)


class Mrc(ProgramTest):
    def test_every_mode_and_byte_order(self):
        for mode, code, x in [
            (0, "i1", RAMP - 9),
            (1, "i2", RAMP * -1000),
            (2, "f4", RAMP / 8),
            (4, "c8", RAMP * (1 - 2j)),
            (6, "u2", RAMP * 2500),
            (12, "f2", RAMP / 8),
        ]:
            for order in "<>":
                with self.subTest(order + code):
                    mrc(
                        x.shape, mode, b"odd" + x.astype(order + code).tobytes(), order, extension=3
                    )
                    self.check_read("x", x)
        mrc((1, 1, 2), 3, struct.pack("<4h", 1, -2, 3, 4))
        self.check_read("x", [[1 - 2j, 3 + 4j]])
        mrc((1, 2, 3), 101, b"\x21\x03\x54\x0f")
        self.check_read("x", [[1, 2, 3], [4, 5, 15]])

    def test_sign_of_bytes(self):
        imod = int.from_bytes(b"IMOD", "little")
        for words, value in [
            ({}, -56),
            ({"most": 200}, 200),
            ({"imod": imod}, 200),
            ({"imod": imod, "flags": 1, "most": 200}, -56),
        ]:
            mrc((1, 1, 1), 0, bytes([200]), **words)
            self.check_read("x", [[value]])

    def test_bytes_that_hold_two_pixels(self):
        mrc((1, 2, 1), 0, b"\x21\xf3", imod=int.from_bytes(b"IMOD", "little"), flags=16)
        self.check_read("x", [[1, 2], [3, 15]])

    def test_voxel_size_follows_the_order_of_axes(self):
        mrc((2, 3, 4), 0, bytes(24))
        self.check_spacing("x", None)
        file = bytearray(Path("x").read_bytes())
        for angle, expected in [
            (90, "3 angstrom, 1.5 angstrom, 0.25 angstrom"),
            (120, "none, none, none, since its axes are not at right angles"),
        ]:
            struct.pack_into("<3i6f3i", file, 28, 10, 20, 40, 15, 60, 10, 90, 90, angle, 3, 1, 2)
            Path("x").write_bytes(file)
            self.check_spacing("x", expected)

    def test_stack_of_volumes(self):
        mrc((6, 2, 2), 0, bytes(range(24)), group=401, depth=3)
        self.check_read("x", RAMP.reshape(2, 3, 2, 2))

    def test_larger_than_memory_is_mapped(self):
        mrc((2**9, 2**15, 2**15), 0, b"")
        try:
            with open("x", "r+b") as file:
                file.truncate(1024 + 2**39)
        except OSError as error:
            self.skipTest(f"no large sparse files here: {error}")
        assert b"512 GiB, mapped" in self.succeed("plan x -w 2x2")

    def test_more_than_the_header_says(self):
        mrc((1, 1, 2), 0, bytes(5))
        done = self.attempt("info x")
        assert done.returncode == 0
        assert b"3 bytes after the last section" in done.stderr

    def test_damage(self):
        for shape, mode, words, cause in [
            ((2, 3, 4), 2, {}, "needs 96 bytes, but the file has 8"),
            ((2**31 - 1,) * 3, 4, {}, "truncated"),
            ((1, 1, 1), 0, {"extension": 2**31 - 1}, "truncated"),
            ((1, -1, 1), 0, {}, "damaged"),
            ((1, 1, 1), 7, {}, "mode 7"),
        ]:
            mrc(shape, mode, bytes(8), **words)
            self.refuse("info x", FAILURE, cause)
        Path("x").write_bytes(Path("x").read_bytes()[:500])
        self.refuse("info x", FAILURE, "inside the header")


class Raw(ProgramTest):
    def test_types(self):
        for name in ["uint8", "int16", "uint32", "float32", "float64", "complex64"]:
            RAMP.astype(name).tofile("x")
            self.check_read("x", RAMP, f"--shape 2x3x4 --type {name}")

    def test_content_is_not_looked_at(self):
        Path("x").write_bytes(b"\x89PNG")
        self.check_read("x", [[137, 80], [78, 71]], "--shape 2x2 --type uint8")

    def test_wrong_size(self):
        Path("x").write_bytes(bytes(10))
        self.refuse("info x --shape 2x3 --type int16", FAILURE, "needs 12 bytes")
        done = self.attempt("info x --shape 2x2 --type int16")
        assert done.returncode == 0
        assert b"8 of 10 bytes" in done.stderr


if __name__ == "__main__":
    unittest.main()
