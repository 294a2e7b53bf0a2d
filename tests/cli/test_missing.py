"""Missing data becomes NaN: --nodata, ESRI grids and NumPy's masks."""

import os
import resource
import unittest
from pathlib import Path

import numpy as np
from program import FAILURE, USAGE, ProgramTest, needs

NAN = np.nan
HEADER = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 50\ncellsize 10\nNODATA_value -9999\n"
CELLS = "1 2 3\n4 -9999 6\n"
GRID = [[1, 2, 3], [4, NAN, 6]]


class Nodata(ProgramTest):
    def test_every_type_and_order_keeps_its_values_and_precision(self):
        for dtype in ["i1", "u1", "i2", ">u2", "i4", "u4", "i8", "f2", "f4", ">f4", "f8", "c8"]:
            for order in "CF":
                with self.subTest(dtype=dtype, order=order):
                    x = np.array([[1, 99, 3], [99, 5, 6]], dtype, order=order)
                    if dtype in ("i4", "u4"):
                        x[0, 0] = 2**31 - 1
                    np.save("x.npy", x)
                    got = self.check_read("x.npy", np.where(x == 99, NAN, x), "--nodata 99")
                    assert got.dtype == self.check_read("x.npy", x).dtype
                    assert b"missing: 2\n" in self.succeed("info x.npy --nodata 99")
                    np.testing.assert_array_equal(np.load("x.npy"), x)

    def test_an_absent_value_changes_nothing(self):
        np.save("x.npy", np.array([0, 255, 241], "u1"))
        for value in ["-9999", "-1", "0.5", "nan"]:
            shown = self.succeed(f"info x.npy --nodata {value}")
            assert b"type: uint8\n" in shown
            assert b"missing: 0\n" in shown

    def test_values_are_compared_as_stored(self):
        lowest = np.finfo("f4").min
        np.save("x.npy", np.array([-99.9, lowest, -lowest, NAN], "f4"))
        for value in ["-99.9", "-3.40282e38", "-3.4028235e38", "nan"]:
            assert b"missing: 1\n" in self.succeed(f"info x.npy --nodata {value}")
        np.save("x.npy", np.array([0, 2j, 3]))
        self.check_read("x.npy", [NAN, 2j, 3], "--nodata 0")
        self.refuse("info x.npy --nodata sea", USAGE, "a number or none")

    def test_only_windows_over_a_hole_are_lost(self):
        np.save("x.npy", np.array([1, 2, -9999, 4, 5, 6, 7], "i2"))
        got = self.result("transform x.npy -w 4 --nodata -9999")[:, 0]
        np.testing.assert_array_equal(got, [NAN, NAN, NAN, 22])

    def test_a_copy_that_memory_cannot_hold_goes_to_a_scratch_file(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_DATA, (24 << 20, 24 << 20))

        try:
            self.succeed("--version", preexec_fn=limit)
        except AssertionError:
            self.skipTest("sanitizers need more memory than this to start")
        np.save("x.npy", np.tile(np.array([0, 2, 4, 6], "u1"), 1 << 20))
        line = "info x.npy --nodata 0"
        shown = self.succeed(line, preexec_fn=limit, env={**os.environ, "TMPDIR": "."})
        assert b"2 to 6, mean 4\n" in shown
        assert b"missing: 1048576\n" in shown
        assert os.listdir() == ["x.npy"]

    def test_masked_records(self):
        for dtype in ["i2", ">i4", "f4", "f8", "c8", "c16"]:
            for order in "CF":
                x = np.ma.masked_equal(np.array([[1, 2, 3], [4, 9, 6]], dtype), 9)
                np.save("x.npy", np.asarray(x.torecords(), order=order))
                self.check_read("x.npy", GRID)
        self.check_read("x.npy", x.data, "--nodata none")
        assert b"missing: 1\n" in self.succeed("info x.npy")
        Path("x.npy").write_bytes(Path("x.npy").read_bytes()[:-1])
        self.refuse("info x.npy", FAILURE, "truncated")

    @needs("png")
    def test_a_filtered_png_warns_of_its_holes(self):
        np.save("x.npy", np.arange(144, dtype="u1").reshape(12, 12))
        done = self.attempt("filter x.npy -w 2x2 --rule threshold:0 --nodata 7 -o out.png")
        assert (done.returncode, b"a PNG has no NaN" in done.stderr) == (0, True)
        assert b"type: uint8\nvalues: 0 to 143" in self.succeed("info out.png")


class EsriGrid(ProgramTest):
    def test_forms(self):
        text = HEADER + CELLS
        for content in [
            text.encode(),
            text.replace("NODATA_value -9999\n", "").encode(),
            text.upper().replace(" ", " \t ").replace("\n", "\r\n").encode("utf-8-sig"),
            text.encode("utf-16"),
            (HEADER + "1 2\n3 4\n-9999.0 6").encode(),
            text.replace("-9999", "-9999,5").encode(),
            text.replace("-9999", "nan").encode(),
            (
                HEADER.replace("-9999", "-3.4028234663852886e+38")
                + CELLS.replace("-9999", "-3.402823e+38")
            ).encode(),
        ]:
            with self.subTest(content):
                Path("x").write_bytes(content)
                self.check_read("x", GRID)
                assert b"missing: 1\n" in self.succeed("info x")

    def test_options(self):
        Path("x").write_text(HEADER + CELLS)
        self.check_read("x", [[1, 2, 3], [4, -9999, 6]], "--nodata none")
        self.check_read("x", [[NAN, 2, 3], [4, -9999, 6]], "--nodata 1")
        self.check_read("x", GRID, "--skip-rows 6")
        self.check_read("x", [2, NAN], "--skip-rows 6 --channel 1")

    def test_place_on_the_ground(self):
        for header, place in [
            (HEADER, "100, 10, 0, 70, 0, -10"),
            (HEADER.replace("corner", "center"), "95, 10, 0, 65, 0, -10"),
            (HEADER.replace("cellsize 10", "dx 2\ndy 3"), "100, 2, 0, 56, 0, -3"),
        ]:
            Path("x").write_text(header + CELLS)
            assert f"geotransform: {place}\n".encode() in self.succeed("info x")

    def test_faults_are_named(self):
        for content, cause in [
            (HEADER + CELLS[:-3], "truncated: an ESRI grid of 2x3 has 5 values"),
            (HEADER + CELLS + "7", "too long"),
            (HEADER + CELLS.replace("4", "x"), "line 8 of this ESRI grid: 'x'"),
            (HEADER.replace("ncols 3", "ncols 1e300") + CELLS, "truncated"),
            (HEADER.replace("ncols 3", "ncols -3") + CELLS, "-3 columns"),
            ("ncols 3\nnrows", "line 2"),
        ]:
            Path("x").write_text(content)
            self.refuse("info x", FAILURE, cause)


if __name__ == "__main__":
    unittest.main()
