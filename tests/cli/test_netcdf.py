"""netCDF in all its versions."""

import sys
import unittest
from pathlib import Path

import numpy as np
from program import CODECS, FAILURE, USAGE, ProgramTest, needs, noise

try:
    import netCDF4
    import tifffile
except ImportError:
    sys.exit(77)

NAN = np.nan
CLASSIC = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"]
RAMP = np.arange(1, 25).reshape(4, 6)


def create(form="NETCDF4", **dimensions):
    file = netCDF4.Dataset("x.nc", "w", format=form)
    for name, length in dimensions.items():
        file.createDimension(name, length)
    return file


def add(file, name, kind, dimensions, values=None, options=None, **attributes):
    variable = file.createVariable(name, kind, dimensions, **options or {})
    if values is not None:
        variable[tuple(slice(length) for length in np.shape(values))] = values
    variable.setncatts(attributes)
    return variable


@needs("netcdf")
class Values(ProgramTest):
    def test_every_version_and_type(self):
        for form in [*CLASSIC, "NETCDF4_CLASSIC", "NETCDF4"]:
            wide = ["u1", "u2", "u4", "i8", "u8"] * (form in ("NETCDF4", CLASSIC[2]))
            with create(form, y=None, x=6) as file:
                for kind in ["i1", "i2", "i4", "f4", "f8", *wide]:
                    add(file, kind, kind, ("y", "x"), RAMP)
                add(file, "packed", "i2", "x", RAMP[0], scale_factor=0.5, missing_value=np.int16(2))
            for kind in ["i1", "i2", "i4", "f4", "f8", *wide]:
                self.check_read("x.nc", RAMP, f"--dataset {kind}")
            self.check_read("x.nc", [0.5, NAN, 1.5, 2, 2.5, 3], "--dataset packed")

    def test_the_default_fill_needs_no_attribute(self):
        for form in ["NETCDF4", CLASSIC[0]]:
            for kind, options in [("f4", {"zlib": True}), ("i4", {}), ("f8", {}), ("i2", {})]:
                with create(form, x=2) as file:
                    values = [netCDF4.default_fillvals[kind], 1]
                    add(file, "v", kind, "x", values, {"fill_value": False, **options})
                self.check_read("x.nc", [NAN, 1])

    def test_shorter_than_its_dimensions(self):
        with create(y=None, x=None) as file:
            add(file, "whole", "f4", ("y", "x"), RAMP)
            add(file, "part", "f4", ("y", "x"), RAMP[:2, :3])
            add(file, "bytes", "u1", "x", [1, 2])
        expected = np.full((4, 6), NAN)
        expected[:2, :3] = RAMP[:2, :3]
        self.check_read("x.nc", expected, "--dataset part")
        self.warn("info x.nc --dataset bytes", "ends in 255")

    def test_named_as_a_dimension(self):
        with create(station=4, depth=6) as file:
            add(file, "depth", "f4", ("station", "depth"), RAMP)
        for options in ["", "--dataset depth"]:
            self.check_read("x.nc", RAMP, options)

    def test_choice(self):
        with create(y=2, x=3, ends=2) as file:
            add(file, "x", "f8", "x", bounds="x_bounds")
            add(file, "x_bounds", "f8", ("x", "ends"))
            add(file, "lat", "f8", ("y", "x"), np.full((2, 3), 50))
            add(file, "g/height", "f4", ("y", "x"), [[1, 2, 3]], {"zlib": True}, coordinates="lat")
        for options in ["", "--dataset g/height", "--dataset /g/height"]:
            self.check_read("x.nc", [[1, 2, 3], [NAN] * 3], options)
        self.check_read("x.nc", np.full((2, 3), 50), "--dataset lat")
        self.refuse("info x.nc --dataset y", USAGE, "no dataset 'y': it holds g/height (2x3)")
        assert b"format: netCDF-4" in self.succeed("info x.nc")

    @needs("hdf5")
    def test_complex_and_mapped_values(self):
        with create(x=2) as file:
            pair = np.dtype([("r", "f8"), ("i", "f8")])
            add(
                file,
                "z",
                file.createCompoundType(pair, "pair"),
                "x",
                np.array([(1, 2), (3, 4)], pair),
            )
            add(file, "v", "f8", "x", [1, 2])
        self.check_read("x.nc", [1 + 2j, 3 + 4j], "--dataset z")
        assert b"mapped" in self.succeed("plan x.nc --dataset v -w 2")

    def test_several_slabs(self):
        x = np.arange(3 * 2**20, dtype="i8").reshape(3, -1)
        with create(CLASSIC[2], y=3, x=2**20) as file:
            add(file, "v", "i8", ("y", "x"), x)
        got = self.result(f"transform x.nc -w 1 --hop {2**20 - 1}")
        np.testing.assert_array_equal(got[..., 0], x[:, [0, -1]])

    def test_a_name_is_only_a_name(self):
        Path("file:").mkdir()
        for form in ["NETCDF4", CLASSIC[0]]:
            with create(form, x=2) as file:
                add(file, "v", "f4", "x", [1, 2])
            whole = Path("x.nc").read_bytes()
            for name in ["file://x.nc#mode=nczarr,file", "[log]x.nc", "a\\b.nc"]:
                Path(name).write_bytes(whole)
                self.check_read(f"'{name}'", [1, 2])
            got = self.result("transform - -w 1", input=whole)
            np.testing.assert_array_equal(got[..., 0], [1, 2])

    def test_truncated(self):
        for form in ["NETCDF4", *CLASSIC]:
            for length, remark in [(5000, ""), (2, "a header that is longer than the values" * 9)]:
                with create(form, x=length) as file:
                    add(file, "v", "f8", "x", noise(length), comment=remark)
                self.check_read("x.nc", noise(length))
                whole = Path("x.nc").read_bytes()
                for kept in [len(whole) - 1, 60]:
                    Path("x").write_bytes(whole[:kept])
                    self.refuse("info x", FAILURE, "truncated" if kept > 60 else "")


UTM = 'PROJCS["UTM 33N",UNIT["metre",1,AUTHORITY["EPSG","9001"]]'


@needs("netcdf")
class Grids(ProgramTest):
    def test_spacing(self):
        axes = {
            "level": ([1, 2, 5], "m"),
            "time": ([0, 6], "hours since 2000-01-01"),
            "lat": ([60.5, 60, 59.5], "degrees_north"),
            "lon": (300 + 0.25 * np.arange(5), "degrees_east"),
        }
        for form in ["NETCDF4", CLASSIC[0]]:
            with create(
                form, bare=2, **{name: len(axis[0]) for name, axis in axes.items()}
            ) as file:
                for name, (values, units) in axes.items():
                    add(file, name, "f4", name, values, units=units)
                add(file, "v", "f4", ("bare", *axes))[:] = 1
            self.check_spacing(
                "x.nc",
                "none, none, 6 h, 0.5 deg, 0.25 deg, since its coordinates are not evenly spaced",
            )
            self.warn("plan x.nc -w 2x2 --spacing auto", "--spacing 55597.5m,13899.4m")
            self.refuse("plan x.nc -w 2 --axes 1 --spacing auto", USAGE, "not evenly spaced")

    def test_times_keep_all_their_bits(self):
        for kind, start in [("i8", 1767225600 * 10**9), ("u8", 2**63 - 5000)]:
            with create(time=16) as file:
                times = np.array([start + 1000 * i for i in range(16)], kind)
                add(file, "time", kind, "time", times, units="nanoseconds since 1970-01-01")
                add(file, "v", "f4", "time", noise(16))
            self.check_spacing("x.nc", "1000 ns")

    def save_placed(self, text, order="yx", step=-10):
        with create(y=7, x=9) as file:
            add(file, "y", "f8", "y", 4999995 + step * np.arange(7), units="m")
            add(file, "x", "f8", "x", 500005 + 10 * np.arange(9), units="m")
            add(file, "crs", "i4", (), crs_wkt=text)
            add(file, "v", "f4", tuple(order), grid_mapping="crs")[:] = 1

    def test_transform(self):
        for order, step, expected in [
            ("yx", -10, "500000, 10, 0, 5000000, 0, -10"),
            ("yx", 10, "500000, 10, 0, 4999990, 0, 10"),
            ("xy", -10, "500000, 0, 10, 5000000, -10, 0"),
        ]:
            self.save_placed("", order, step)
            assert f"geotransform: {expected}\n" in self.succeed("info x.nc").decode()

    @needs("tiff")
    def test_a_map_keeps_its_place(self):
        line = "map x.nc -w 3x3 --hop 2 -f power -o map.tif"
        for text, key in [
            (UTM + ',AUTHORITY["EPSG","32633"]]', (3072, 0, 1, 32633)),
            ('GEOGCRS["WGS 84",ID["EPSG",4326]]', (2048, 0, 1, 4326)),
        ]:
            self.save_placed(text)
            self.succeed(line)
            with tifffile.TiffFile("map.tif") as file:
                tags = file.pages[0].tags
                assert tags[33550].value == (20, 20, 0)
                assert tags[33922].value == (0, 0, 0, 500005, 4999995, 0)
                assert tags[34735].value[-4:] == key
        self.save_placed(UTM + "]")
        self.warn(line, "leaves the system out")


@needs("hdf5")
@unittest.skipIf("netcdf" in CODECS, "built with netcdf")
class WithoutTheLibrary(ProgramTest):
    def test_only_version_4_is_read(self):
        for form in ["NETCDF4", CLASSIC[0]]:
            with create(form, y=4, x=6) as file:
                add(file, "v", "f4", ("y", "x"), RAMP)
            if form == "NETCDF4":
                self.check_warned("x.nc", RAMP, "-Dnetcdf=enabled")
            else:
                self.refuse("info x.nc", FAILURE, "nccopy")


if __name__ == "__main__":
    unittest.main()
