"""HDF5 and MATLAB 7.3."""

import unittest
from pathlib import Path

import numpy as np
from program import FAILURE, USAGE, ProgramTest, needs, noise

try:
    import h5py
except ImportError:
    h5py = None

NAN = np.nan


def save(data, attributes=(), **options):
    with h5py.File("x.h5", "w") as file:
        file.create_dataset("a/b", data=data, **options).attrs.update(attributes)


@needs("hdf5")
@unittest.skipUnless(h5py, "needs h5py")
class Hdf5(ProgramTest):
    def test_every_type_and_byte_order(self):
        for code in "?bBhHiIqQefdFD":
            kind = np.dtype(code).kind
            ends = [np.iinfo(code).min, np.iinfo(code).max] if kind in "iu" else [0, -1.5]
            x = np.array([*ends, 1 + 2j if kind == "c" else 1], code)
            for order in "<>":
                with self.subTest(order + code):
                    save(x.astype(order + code))
                    self.check_read("x.h5", x)

    def test_spacing_from_scales(self):
        with h5py.File("x.h5", "w") as file:
            file["x"] = np.ones((3, 4, 3))
            scales = [[1.0, 2, 5], 2**60 + 1000 * np.arange(4), np.array([9, 7, 5], "u8")]
            for axis, values in enumerate(scales):
                scale = file.create_dataset(f"axis{axis}", data=values)
                scale.attrs["units"] = "nanoseconds since 1970-01-01"
                scale.make_scale()
                file["x"].dims[axis].attach_scale(scale)
        self.check_spacing(
            "x.h5", "none, 1000 ns, 2 ns, since its coordinates are not evenly spaced"
        )

    def test_complex_compounds(self):
        save(np.array([(2, 1), (-4, 3)], [("Imag", ">i2"), ("Real", ">i2")]))
        self.check_read("x.h5", [1 + 2j, 3 - 4j])
        save(np.zeros(2, [("x", "f4"), ("y", "f4")]))
        self.refuse("info x.h5", FAILURE, "no array of numbers")
        self.refuse("info x.h5 --dataset a/b", FAILURE, "no integers")

    def test_many_chunks(self):
        x = noise(5, 70, 101)
        save(x, chunks=(2, 3, 2), compression="gzip", shuffle=True)
        self.check_read("x.h5", x)

    def test_mapped_after_a_user_block_and_from_a_pipe(self):
        x = noise(4, 5)
        with h5py.File("x.h5", "w", userblock_size=1024) as file:
            file["x"] = x
        assert b"mapped" in self.succeed("plan x.h5 -w 2")
        self.check_read("x.h5", x)
        save(x)
        got = self.result("transform - -w 1", input=Path("x.h5").read_bytes())
        np.testing.assert_array_equal(got[..., 0], x)

    def test_choice(self):
        with h5py.File("x.h5", "w") as file:
            file["g/one"], file["title"], file["gain"] = [[1, 2]], "text", 2.0
            file["same"] = file["g/one"]
        self.check_read("x.h5", [[1, 2]])
        with h5py.File("x.h5", "a") as file:
            file["two"] = [3, 4, 5]
        self.refuse("info x.h5", USAGE, "--dataset: g/one (1x2), two (3)")
        self.refuse("info x.h5 --dataset g", USAGE, "no dataset 'g': it holds g/one")
        self.check_read("x.h5", [3, 4, 5], "--dataset /two")

    def test_other_files(self):
        save([1.0, 2.0])
        with h5py.File("link.h5", "w") as file:
            file["link"] = h5py.ExternalLink("x.h5", "a/b")
            layout = h5py.VirtualLayout((2,), "f8")
            layout[:] = h5py.VirtualSource("x.h5", "a/b", (2,))
            file.create_virtual_dataset("virtual", layout)
        for name in ["link", "virtual"]:
            self.check_read("link.h5", [1, 2], "--dataset " + name)
        Path("x.h5").unlink()
        assert b"x.h5, which is absent" in self.attempt("info link.h5").stderr

    def test_absent_sources_at_any_depth(self):
        def virtual(name, source, dataset):
            layout = h5py.VirtualLayout((2,), "f8")
            layout[:] = h5py.VirtualSource(source, dataset, (2,))
            with h5py.File(name, "w") as file:
                file.create_virtual_dataset("v", layout)

        save([1.0, 2.0])
        Path("d").mkdir()
        Path("x.h5").rename("d/x.h5")
        virtual("d/outer.h5", "inner.h5", "v")
        virtual("d/inner.h5", "x.h5", "a/b")
        self.check_read("d/outer.h5", [1, 2])
        for source, cause in [("x.h5", "c of x.h5"), ("gone.h5", "gone.h5"), (".", "c of .")]:
            virtual("d/inner.h5", source, "c")
            for name in ["inner", "outer"]:
                self.warn(f"info d/{name}.h5", f"{cause}, which is absent")
        virtual("d/inner.h5", "outer.h5", "v")
        self.refuse("info d/outer.h5", FAILURE, "its own source")

    def test_a_newer_version_is_not_called_damage(self):
        save(noise(4, 5))
        with h5py.File("x.h5") as file:
            place = file["a/b"].id.get_offset().to_bytes(8, "little")
        whole = Path("x.h5").read_bytes()
        Path("x").write_bytes(whole.replace(b"\3\1" + place, b"\x09\1" + place))
        for options in ["", "--dataset a/b"]:
            self.refuse(f"info x {options}", FAILURE, "newer HDF5")

    def test_missing_and_packed_values(self):
        for attributes, expected in [
            ({"_FillValue": -1}, [NAN, 2, 4, 6]),
            ({"_FillValue": -1, "missing_value": [4, 6]}, [NAN, 2, NAN, NAN]),
            ({"missing_value": "4"}, [-1, 2, NAN, 6]),
            ({"valid_range": [0, 4]}, [NAN, 2, 4, NAN]),
            ({"valid_range": "0 4"}, [NAN, 2, 4, NAN]),
            ({"valid_range": "[0.f, 4.f]"}, [NAN, 2, 4, NAN]),
            ({"valid_max": 2}, [-1, 2, NAN, NAN]),
            ({"_Unsigned": "true"}, [65535, 2, 4, 6]),
            ({"_Unsigned": "true", "_FillValue": -1}, [NAN, 2, 4, 6]),
            ({"_FillValue": 2, "scale_factor": 0.5, "add_offset": 10}, [9.5, NAN, 12, 13]),
        ]:
            with self.subTest(attributes):
                save(np.array([-1, 2, 4, 6], "i2"), attributes)
                self.check_read("x.h5", expected)
        save(np.array([1e20, 1], "f4"), {"missing_value": 1e20})
        self.check_read("x.h5", [NAN, 1])
        save([1], {"scale_factor": "half"})
        self.refuse("info x.h5", FAILURE, "scale_factor")
        save([1], {"valid_range": "any"})
        self.check_warned("x.h5", [1], "valid_range")

    def test_refusals(self):
        save(noise(100))
        Path("x").write_bytes(Path("x.h5").read_bytes()[:-8])
        self.refuse("info x", FAILURE, "truncated")
        save(None, shape=(10**5, 10**5), dtype="f4", chunks=(10, 10))
        self.refuse("info x.h5", FAILURE, "were written")
        save(None, shape=(0, 3), dtype="f4")
        self.refuse("info x.h5", FAILURE, "empty")
        save(np.zeros((1,) * 9))
        self.refuse("info x.h5", FAILURE, "9 axes")
        with h5py.File("x.h5", "w") as file:
            x = file.create_dataset("x", (1,), "u1", compression=300, allow_unknown_filter=True)
            x.id.write_direct_chunk((0,), b"\1")
        self.refuse("info x.h5", FAILURE, "filter 300")


def save_mat(**variables):
    """Each variable is its values and its class."""
    with h5py.File("x", "w", userblock_size=512) as file:
        for name, (values, kind) in variables.items():
            file[name] = np.transpose(values)
            file[name].attrs["MATLAB_class"] = np.bytes_(kind)
    with Path("x").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


@needs("mat")
@unittest.skipUnless(h5py, "needs h5py")
class Matlab(ProgramTest):
    def test_axes_are_in_matlabs_order(self):
        for x in [noise(4, 6), noise(2, 3, 4), (9 * noise(3, 5)).astype("i2")]:
            save_mat(x=(x, "double"))
            self.check_read("x", x)
        pairs = np.rec.fromarrays([noise(4, 6), -noise(4, 6)], names="real,imag")
        save_mat(z=(pairs, "double"))
        self.check_read("x", noise(4, 6) * (1 - 1j))

    def test_a_row_or_a_column_is_a_signal(self):
        for shape in [(1, 5), (5, 1)]:
            save_mat(x=(noise(*shape), "double"))
            self.check_read("x", noise(5))

    def test_choice(self):
        text = (np.array([[104, 105]], "u2"), "char")
        others = {"rate": ([[8000.0]], "double"), "title": text, "#refs#/a": ([[1, 2]], "double")}
        save_mat(x=(noise(2, 3), "double"), **others)
        self.check_read("x", noise(2, 3))
        self.refuse("info x --dataset title", FAILURE, "no array of numbers")
        save_mat(x=(noise(2, 3), "double"), y=(noise(4, 5), "double"))
        self.refuse("info x", USAGE, "x (2x3), y (4x5)")


if __name__ == "__main__":
    unittest.main()
