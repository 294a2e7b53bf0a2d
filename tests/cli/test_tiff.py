"""TIFF beyond plain pages: stacks, missing data, other samples, georeferencing and named pages."""

import itertools
import struct
import sys
import unittest
from pathlib import Path

import numpy as np
from program import FAILURE, USAGE, ProgramTest, needs, noise

try:
    import tifffile
    from PIL import Image
except ImportError:
    sys.exit(77)

SCALE, TIES, MATRIX, KEYS, DOUBLES, TEXT = 33550, 33922, 34264, 34735, 34736, 34737
METADATA, NODATA, RPC = 42112, 42113, 50844


def ramp(*shape, dtype="u2"):
    return np.arange(np.prod(shape)).reshape(shape).astype(dtype)


def save(x, tags=(), **options):
    options = {"photometric": "minisblack", "metadata": None, **options}
    extra = [(tag, kind, len(value), value) for tag, kind, value in tags]
    tifffile.imwrite("x", x, extratags=extra, **options)


def nodata(text):
    return [(NODATA, "s", text)]


def overwrite(**tags):
    with tifffile.TiffFile("x", mode="r+b") as file:
        for name, value in tags.items():
            file.pages[0].tags[name].overwrite(value)


def leave_out(*blocks, kind="Tile"):
    with tifffile.TiffFile("x") as file:
        lists = {f"{kind}Offsets": file.pages[0].dataoffsets}
        lists[f"{kind}ByteCounts"] = file.pages[0].databytecounts
    for name, values in lists.items():
        overwrite(**{name: [0 if i in blocks else value for i, value in enumerate(values)]})


def save_strips(strips, tags, order="<"):
    """For what tifffile does not write. Every tag is a list of 16-bit numbers."""
    sizes = [len(strip) for strip in strips]
    tags = {**tags, 273: 8 + np.cumsum([0, *sizes[:-1]]), 279: sizes}
    body, entries = b"".join(strips), b""
    for tag, values in sorted(tags.items()):
        field = struct.pack(f"{order}{len(values)}H", *values)
        if len(field) > 4:
            field, body = struct.pack(order + "I", 8 + len(body)), body + field
        entries += struct.pack(order + "HHI4s", tag, 3, len(values), field)
    header = struct.pack(order + "2sHI", b"II" if order == "<" else b"MM", 42, 8 + len(body))
    Path("x").write_bytes(header + body + struct.pack(order + "H", len(tags)) + entries + bytes(4))


def ome(body, order="XYZCT", c=1, t=1, z=1):
    pixels = f"o:Pixels SizeC='{c}' SizeT='{t}'\nSizeZ = '{z}' DimensionOrder='{order}'"
    return (
        "<?xml version='1.0'?><!-- <Pixels SizeC='9'> --><o:OME xmlns:o='ome' UUID='urn:a'>"
        f"<o:Image Name='a > b'><{pixels}>{body}</o:Pixels></o:Image></o:OME>"
    )


class TiffTest(ProgramTest):
    def check_warning(self, expected, cause):
        done = self.attempt("transform x -w 1 -o out.npy")
        assert done.returncode == 0, done.stderr
        assert cause in done.stderr.decode(), done.stderr
        got = np.load("out.npy")[..., 0]
        assert got.shape == expected.shape, got.shape
        np.testing.assert_array_equal(got, expected)

    def check_missing(self, expected, missing, options=""):
        got = self.result(f"transform x -w 1 {options}")[..., 0]
        np.testing.assert_array_equal(np.isnan(got), missing)
        np.testing.assert_allclose(got[~missing], expected[~missing], rtol=1e-14)


@needs("tiff")
class Stacks(TiffTest):
    def test_imagej(self):
        for shape in [(2, 3, 4), (1, 3, 2), (3, 1, 2), (3, 2, 1)]:
            for truncate, order in [(False, "<"), (True, ">")]:
                x = ramp(*shape, 5, 6)
                tifffile.imwrite("x", x, imagej=True, truncate=truncate, byteorder=order)
                self.check_read("x", np.moveaxis(x, 2, 0).squeeze())
                last = shape[2] - 1
                self.check_read("x", x[:, :, last].squeeze(), f"--channel {last}")
                self.refuse(f"info x --channel {last + 1}", USAGE, f"no channel {last + 1}")

    def test_every_order(self):
        x = ramp(2, 3, 4, 5, 6)
        for order, is_ome in itertools.product(itertools.permutations(range(3)), [True, False]):
            axes = "".join("CTZ"[axis] for axis in order) + "YX"
            save(x.transpose(*order, 3, 4), ome=is_ome, metadata={"axes": axes})
            self.check_read("x", x)
            self.check_read("x", x[1], "--channel 1")

    def test_samples_are_channels_too(self):
        x = ramp(2, 3, 4, 6, 5)
        save(x, ome=True, planarconfig="contig", metadata={"axes": "CZYXS"})
        channels = np.moveaxis(x, 4, 1).reshape(10, 3, 4, 6)
        self.check_read("x", channels)
        self.check_read("x", channels[7], "--channel 7")
        save(x[..., :3], ome=True, photometric="rgb", metadata={"axes": "TZYXS"})
        self.check_read("x", x[..., :3] @ [299, 587, 114] / 1000)

    def test_ome_places_each_page(self):
        x = ramp(4, 5, 6)
        data = "".join(
            f"<o:TiffData IFD='{page}' FirstC='{c}' FirstZ='{z}'/>"
            for page, (c, z) in enumerate([(1, 1), (0, 0), (1, 0), (0, 1)])
        )
        save(x, description=ome(data, c=2, z=2))
        self.check_read("x", x[[[1, 3], [2, 0]]])

    def test_what_is_not_read_is_named(self):
        x = ramp(2, 2, 5, 6)
        with tifffile.TiffWriter("x", ome=True) as file:
            file.write(x, metadata={"axes": "CZYX"})
            file.write(ramp(7, 8))
        self.check_warning(x, "more than one OME image")
        data = "".join(
            f"<o:TiffData FirstT='{t}' PlaneCount='4'><o:UUID>urn:{file}</o:UUID></o:TiffData>"
            for t, file in enumerate(["ab", "a"])
        )
        save(x, description=ome(data, c=2, t=2, z=2))
        self.check_warning(x, "only 4 of its OME image's 8 planes")
        for text in [ome("<o:TiffData/>", c=3, z=3), ome("<o:TiffData/>", c=10**30), ome("")]:
            save(x, description=text)
            self.check_warning(x.reshape(4, 5, 6), "does not fit")
        save(x, description="ImageJ=1.5\nimages=4\nchannels=3\n")
        self.check_warning(x.reshape(4, 5, 6), "does not fit")
        save(x, metadata={})
        self.check_warning(x.reshape(4, 5, 6), "along 2 axes")
        with tifffile.TiffWriter("x") as file:
            file.write(x[0, 0], subifds=1)
            file.write(x[0, 1])
        self.check_warning(x[0, 0], "SubIFDs")
        with tifffile.TiffWriter("x") as file:
            file.write(x[0, 0])
            file.write(x[0, 0, 1:] > 3, subfiletype=4, photometric="mask")
        self.check_warning(x[0, 0], "mask")
        save(np.ones((5, 6, 4), "u1"), photometric="rgb", extrasamples=["unspecified"])
        self.check_warning(np.ones((5, 6)), "bands beyond")

    def test_single_directories(self):
        x = ramp(5, 20, 18)
        save(x, metadata={}, truncate=True, rowsperstrip=3)
        self.check_read("x", x)
        Path("x").write_bytes(Path("x").read_bytes()[:-1])
        self.refuse("info x", FAILURE, "only 4 of its 5 pages")
        save(x, volumetric=True, tile=(2, 16, 16))
        self.refuse("info x", FAILURE, "tiles of several planes")
        save(x, volumetric=True, tile=(1, 16, 16), compression="zlib")
        self.check_read("x", x)
        tifffile.imwrite("x", x[0], extratags=[(33629, "2I", 5, [1] * 10)], metadata=None)
        Path("x").write_bytes(Path("x").read_bytes() + x[1:].tobytes())
        self.check_read("x", x)

    def test_absurd_counts(self):
        for count in [10**9, 10**30]:
            save(ramp(5, 6), description=f"ImageJ=1.5\nimages={count}\n")
            self.refuse("info x", FAILURE, "holds only 1 of")
        save(ramp(5, 6), description="ImageJ=1.5\nimages=2\n", compression="zlib")
        self.refuse("info x", FAILURE, "lists only 1 of its 2 pages")


@needs("tiff")
class Missing(TiffTest):
    def test_every_type(self):
        for dtype, text, value in [
            *[(kind + size, "99", 99) for kind in "uif" for size in "248"],
            ("u1", "255", 255),
            ("i1", "-128", -128),
            ("i8", str(2**63 - 1), 2**63 - 1),
            ("u8", str(2**64 - 1), 2**64 - 1),
            ("f2", "-9999", -9999),
            ("f4", "-9999,9", -9999.9),
            ("f4", "-3.40282e+38", np.finfo("f4").min),
            ("f4", "nan", np.nan),
            ("f8", "-1.#INF", -np.inf),
            ("c8", "-9999", -9999),
        ]:
            with self.subTest((dtype, text)):
                x = (ramp(20, 40) % 50).astype(dtype)
                x[3, 4] = value
                save(x, nodata(text), tile=(16, 16), byteorder=">")
                leave_out(1, 5)
                missing = np.zeros(x.shape, bool)
                missing[3, 4] = missing[:16, 16:32] = missing[16:, 32:] = True
                self.check_missing(x, missing)

    def test_sparse_without_a_tag(self):
        x = ramp(9, 7) + 1
        save(x, rowsperstrip=2, compression="zlib")
        leave_out(0, 4, kind="Strip")
        x[:2] = x[8:] = 0
        self.check_read("x", x)
        self.check_missing(x, x == 0, "--nodata 500")

    def test_unlisted_tiles_are_not_sparse(self):
        save(ramp(32, 32), tile=(16, 16))
        overwrite(ImageLength=6400)
        self.refuse("info x", FAILURE, "too few strips or tiles")

    def test_colours_and_palettes(self):
        x = ramp(5, 6, 3, dtype="u1")
        x[0, 0] = [6, 8, 9]
        save(x, nodata("7"), photometric="rgb")
        self.check_missing(x @ [0.299, 0.587, 0.114], (x == 7).any(axis=2))
        self.check_missing(x[..., 1], x[..., 1] == 7, "--channel green")
        x, palette = ramp(5, 6, dtype="u1"), np.tile(np.arange(256) // 2 * 300, (3, 1)).astype("u2")
        save(x, nodata("7"), photometric="palette", colormap=palette)
        self.check_missing(palette[0][x], x == 7)
        self.check_missing(palette[0][x], x == 7, "--channel red")
        self.check_missing(x, x == 7, "--channel index")

    def test_masks_of_pages(self):
        x = ramp(2, 5, 6)
        with tifffile.TiffWriter("x") as file:
            for page in x:
                file.write(page)
                file.write(page % 7 > 0, subfiletype=4, photometric="mask")
                file.write(page[::2, ::2] < 0, subfiletype=5, photometric="mask")
        self.check_missing(x, x % 7 == 0)
        self.check_read("x", x, "--nodata none")
        self.check_missing(x[1], x[1] % 7 == 0, "--dataset 1")
        save(x[0])
        self.refuse("info x --dataset 0", USAGE, "this has one")

    def test_a_mask_beside_the_file(self):
        x = ramp(5, 6, 2)
        save(x, planarconfig="contig")
        options = {"photometric": "minisblack", "planarconfig": "contig"}
        tifffile.imwrite("x.msk", (x % 7).astype("u1"), **options)
        self.check_missing(x[..., 1], x[..., 1] % 7 == 0, "--channel 1")
        x = x[..., 0]
        save(x)
        tifffile.imwrite("x.msk", (x % 7).astype("u1"))
        self.check_missing(x, x % 7 == 0)
        for content in [Path("x.msk").read_bytes()[:-9], b"no TIFF"]:
            Path("x.msk").write_bytes(content)
            self.check_warning(x, ".msk file is not applied")

    def test_alpha_hides_pixels_only_on_a_map(self):
        grey = ramp(5, 6, dtype="u1")
        grid = [(SCALE, "d", [1, 1, 0]), (TIES, "d", [0] * 6)]
        for colours, photometric in [(1, "minisblack"), (3, "rgb")]:
            x = np.stack([*[grey] * colours, grey % 7], -1)
            options = {"photometric": photometric, "extrasamples": ["unassalpha"]}
            save(x, grid, **options)
            self.check_missing(grey, grey % 7 == 0)
            self.check_read("x", grey % 7, f"--channel {colours}")
            save(x, **options)
            self.check_read("x", grey)

    def test_a_tag_that_is_no_number(self):
        save(ramp(5, 6), nodata("none"))
        self.check_warning(ramp(5, 6), "give --nodata")


@needs("tiff")
class Samples(TiffTest):
    def test_complex_integers(self):
        for size, order in itertools.product([2, 4], "<>"):
            parts = (noise(5, 6, 2) * 2 ** (8 * size - 4)).astype(f"{order}i{size}")
            tags = {256: [6], 257: [5], 258: [16 * size], 262: [1], 339: [5]}
            save_strips([parts.tobytes()], tags, order)
            self.check_read("x", parts @ [1, 1j])

    def test_ycbcr(self):
        random = np.random.default_rng(1)
        for (h, v), planar in itertools.product([(1, 1), (2, 1), (2, 2), (4, 2)], [1, 2]):
            y = random.integers(0, 256, (8, 8), "u1")
            chroma = random.integers(0, 256, (2, 8 // v, 8 // h), "u1")
            if planar == 1:
                cells = y.reshape(8 // v, v, 8 // h, h).swapaxes(1, 2).reshape(8 // v, 8 // h, -1)
                strips = np.split(np.dstack([cells, *chroma]), 2)
            else:
                strips = [half for plane in [y, *chroma] for half in np.split(plane, 2)]
            tags = {256: [8], 257: [7], 258: [8] * 3, 262: [6], 277: [3], 278: [4], 284: [planar]}
            save_strips([strip.tobytes() for strip in strips], {**tags, 530: [h, v]})
            cb, cr = chroma.repeat(v, 1).repeat(h, 2) - 128.0
            rgb = np.clip([y + 1.402 * cr, y - 0.34414 * cb - 0.71414 * cr, y + 1.772 * cb], 0, 255)
            for c in range(3):
                got = self.result(f"transform x -w 1 --channel {c}")[..., 0]
                np.testing.assert_allclose(got, rgb[c, :7], atol=0.51)

    def test_planar_jpeg(self):
        for step in [1, 2]:
            strips = []
            for value, size in [(50, 16), (128, 16 // step), (148, 16 // step)]:
                Image.new("L", (size, size), value).save("plane", "JPEG", quality=100)
                strips.append(Path("plane").read_bytes())
            tags = {256: [16], 257: [16], 258: [8] * 3, 259: [7], 262: [6], 277: [3], 284: [2]}
            save_strips(strips, {**tags, 530: [step, step]})
            self.check_read("x", np.full((16, 16), 78), "--channel red")


@needs("tiff")
class Calibration(TiffTest):
    def test_resolution(self):
        for options, expected in [
            ({}, None),
            ({"resolution": (50, 20), "resolutionunit": "CENTIMETER"}, "0.05 cm, 0.02 cm"),
            ({"resolution": (400, 400)}, "0.0025 inch, 0.0025 inch"),
        ]:
            save(ramp(2, 3), **options)
            self.check_spacing("x", expected)
        save(ramp(2, 3), resolution=(72, 72))
        self.refuse("plan x -w 2 --spacing auto", USAGE, "72")

    def test_stacks(self):
        x = ramp(2, 3, 2, 4, 5)
        imagej = {"axes": "TZCYX", "unit": "\\u00B5m", "spacing": 3, "finterval": 0.1}
        save(x, imagej=True, resolution=(4, 2), metadata=imagej)
        self.check_spacing("x", "none, 0.1 s, 3 um, 0.5 um, 0.25 um")
        self.check_spacing("x --channel 1", "0.1 s, 3 um, 0.5 um, 0.25 um")
        sizes = {"PhysicalSizeX": 0.25, "PhysicalSizeY": 0.5, "PhysicalSizeYUnit": "µm"}
        sizes |= {"PhysicalSizeZ": 80, "PhysicalSizeZUnit": "nm", "TimeIncrement": 2}
        save(x, ome=True, metadata={"axes": "TZCYX", **sizes})
        self.check_spacing("x", "none, 2 s, 80 nm, 0.5 um, 0.25 um")

    def test_imagej_units(self):
        per_cm = {"resolution": (20000, 20000), "resolutionunit": "CENTIMETER"}
        save(ramp(2, 3), description="ImageJ=1.54f\nunit=um\n", **per_cm)
        self.check_spacing("x", "0.5 um, 0.5 um")
        save(ramp(2, 3), description="ImageJ=1.54f\nunit=nm\n", **per_cm)
        self.warn("plan x -w 2 --spacing auto", "per cm")
        save(ramp(2, 4, 5), imagej=True, resolution=(4, 4), metadata={"axes": "ZYX", "unit": "um"})
        self.check_spacing("x", "1 um, 0.25 um, 0.25 um")

    def test_imagej_values(self):
        x = ramp(2, 3)
        signed = "ImageJ=1.54f\ncf=0\nc0=-32768.0\nc1=1.0\n"
        save(x, description=signed)
        self.check_read("x", x - 32768.0)
        for kind in ["i2", "f4"]:
            save(x.astype(kind), description=signed)
            self.check_read("x", x)
        save(x.astype("u1"), description="ImageJ=1.54f\ncf=0\nc0=1\nc1=0.5\n")
        self.check_read("x", 1 + x / 2)
        save(x, description=signed.replace("cf=0", "cf=4"))
        self.check_warning(x, "calibration is no straight line")

    def test_electron_microscopes(self):
        fei = "[Scan]\r\nPixelWidth=2.5e-009\r\nPixelHeight=3e-009\r\n"
        zeiss = b"AP_IMAGE_PIXEL_SIZE\r\nImage Pixel Size = 1.5 \xb5m\r\n"
        for tag, expected in [
            ((34682, "s", fei), "3 nm, 2.5 nm"),
            ((34118, "B", zeiss), "1.5 um, 1.5 um"),
        ]:
            save(ramp(2, 3), [tag], resolution=(40, 40), resolutionunit="CENTIMETER")
            self.check_spacing("x", expected)

    def test_mercator(self):
        def place(step, *key):
            north = 6378137 * np.arccosh(2) + step  # the middle is at 60 degrees
            keys = (KEYS, "H", [1, 1, 0, 2, 1024, 0, 1, 1, *key])
            save(
                ramp(2, 3),
                [(SCALE, "d", [step, step, 0]), (TIES, "d", [0, 0, 0, 0, north, 0]), keys],
            )

        place(10, 3072, 0, 1, 3857)
        self.check_spacing("x", "5 m, 5 m")
        self.succeed("plan x -w 2 --spacing auto")
        place(10**6, 3072, 0, 1, 3857)
        self.warn("plan x -w 2 --spacing auto", "middle latitude")
        place(10, 3075, 0, 1, 7)
        self.warn("plan x -w 2 --spacing auto", "Mercator")

    def test_ground(self):
        def keys(model, *others):
            return (KEYS, "H", [1, 1, 0, 1 + len(others) // 4, 1024, 0, 1, model, *others])

        def matrix(a, b, c, d):
            return (MATRIX, "d", [a, b, 0, 0, c, d, 0, 0, *[0] * 7, 1])

        grid = [(SCALE, "d", [0.5, 1, 0]), (TIES, "d", [0, 0, 0, 10, 61, 0])]
        for tags, expected in [
            ([*grid, keys(1, 3076, 0, 1, 9002)], "1 ft, 0.5 ft"),
            ([*grid, keys(1, 3072, 0, 1, 32633)], "1 m, 0.5 m"),
            ([matrix(3, 8, 4, -6)], "10, 5"),
            ([matrix(3, 8, 4, 6)], "none, none, since its axes are not at right angles"),
            ([*grid, keys(2)], "1 deg, 0.5 deg"),
        ]:
            save(ramp(2, 3), tags)
            self.check_spacing("x", expected)
        self.warn("plan x -w 2x2 --spacing auto", "--spacing 111195m,27798.8m")
        save(ramp(2, 3), [(TIES, "d", noise(18))])
        self.refuse("plan x -w 2 --spacing auto", USAGE, "control points")

    def test_scale_and_offset(self):
        items = (
            '<GDALMetadata><Item role="offset">0</Item><Item role="scale">{}</Item></GDALMetadata>'
        )
        save(ramp(2, 3), [(METADATA, "s", items.format(0.01))])
        self.check_warning(ramp(2, 3), "scale (0.01) and offset (0) are not applied")
        self.check_warning(ramp(2, 3), "--unscale")
        self.check_read("x", ramp(2, 3) * 0.01, "--unscale")
        item = '<Item sample="{}" role="{}">{}</Item>'.format
        bands = item(0, "scale", 2) + item(1, "scale", 0.5) + item(1, "offset", 100)
        x = ramp(2, 4, 3)
        save(x, [(METADATA, "s", bands), *nodata("4")], photometric="rgb")
        self.check_missing(x[..., 1] / 2 + 100, x[..., 1] == 4, "--unscale --channel 1")
        self.check_read("x", x[..., 2], "--channel 2")
        self.refuse("info x --unscale", USAGE, "different scales")
        save(ramp(2, 3), [(METADATA, "s", items.format(1))])
        self.check_read("x", ramp(2, 3))


def geo_keys(raster_type):
    keys = [1, 1, 0, 3, 1025, 0, 1, raster_type, 1026, TEXT, 5, 0, 2057, DOUBLES, 1, 0]
    return [(KEYS, "H", keys), (DOUBLES, "d", [6378137.0, 2.0]), (TEXT, "s", "name|")]


@needs("tiff")
class Output(TiffTest):
    MAP = "map x -w 4x7 --hop 2x3 -f power,entropy"

    def written(self, tags):
        """The output's tags in each layout, for an input with these."""
        save(noise(20, 30), tags)
        for layout in ["", "--pages --spacing 5x7"]:
            self.succeed(f"{self.MAP} {layout} -o out.tif")
            with tifffile.TiffFile("out.tif") as file:
                got = {tag.code: tag.value for tag in file.pages[-1].tags}
            assert got[NODATA] == "nan"
            for tag, _, value in tags:
                if tag in (KEYS, DOUBLES, TEXT):
                    assert list(got[tag]) == list(value)
            yield got

    # The first window is centred on column 3 and row 2. These are the input's raster coordinates of
    # the result's origin: the corner of its first pixel for areas (1), the centre for points (2).
    ORIGINS = ((1, np.array([2, 1.5])), (2, np.array([3, 2])))

    def test_tie_point_and_scale(self):
        for raster_type, (column, row) in self.ORIGINS:
            tags = [(SCALE, "d", [10, 20, 0]), (TIES, "d", [1, 2, 0, 500, 900, 0])]
            for got in self.written(tags + geo_keys(raster_type)):
                assert got[SCALE] == (30, 40, 0)
                assert got[TIES] == (0, 0, 0, 500 + 10 * (column - 1), 900 - 20 * (row - 2), 0)

    def test_moved_axes_never_give_a_wrong_place(self):
        save(noise(20, 30), [(SCALE, "d", [10, 20, 0]), (TIES, "d", [0, 0, 0, 500, 900, 0])])
        self.warn("map x -w 4 --axes 0 -f power -o out.tif", "no georeferencing")
        assert b"geotransform" not in self.succeed("info out.tif")
        self.succeed("filter x -w 4 --axes 0 --spacing auto --rule threshold:1 -o out.tif")
        assert b"geotransform: 500, 10, 0, 900, 0, -20" in self.succeed("info out.tif")

    def test_matrix(self):
        matrix = np.array([[8, 3, 0, 500], [2, -9, 0, 900], [0, 0, 0, 0], [0, 0, 0, 1.0]])
        for raster_type, origin in self.ORIGINS:
            move = np.diag([3.0, 2, 1, 1])
            move[:2, 3] = origin
            for got in self.written([(MATRIX, "d", matrix.ravel()), *geo_keys(raster_type)]):
                np.testing.assert_array_equal(np.ravel(got[MATRIX]), (matrix @ move).ravel())

    def test_control_points(self):
        points = noise(3, 6)
        for raster_type, origin in self.ORIGINS:
            expected = np.hstack([(points[:, :2] - origin) / [3, 2], points[:, 2:]])
            for got in self.written([(TIES, "d", points.ravel()), *geo_keys(raster_type)]):
                assert SCALE not in got
                self.check_close(np.ravel(got[TIES]), expected.ravel())

    def test_rational_polynomials(self):
        rpc = noise(92)
        expected = rpc.copy()
        expected[2:4], expected[7:9] = (rpc[2:4] - [2, 3]) / [2, 3], rpc[7:9] / [2, 3]
        for got in self.written([(RPC, "d", rpc)]):
            self.check_close(np.array(got[RPC]), expected)

    def test_named_pages(self):
        save(noise(20, 30))
        expected = self.result(self.MAP).astype("f4")
        self.succeed(f"{self.MAP} --pages --slab 100 -o out.tif")
        with Image.open("out.tif") as image:
            assert image.n_frames == 2
            for page, name in enumerate(["power", "entropy"]):
                image.seek(page)
                assert image.tag_v2[285] == name
                np.testing.assert_array_equal(image, expected[..., page])
        with tifffile.TiffFile("out.tif") as file:
            assert file.imagej_metadata["Labels"] == ["power", "entropy"]
            first, second = file.pages
            assert second.dataoffsets[0] == first.dataoffsets[0] + expected[..., 0].nbytes
        self.succeed(f"{self.MAP} -o out.tif")
        with tifffile.TiffFile("out.tif") as file:
            np.testing.assert_array_equal(file.asarray(), expected)
            assert 'sample="1" role="description">entropy<' in file.pages[0].tags[METADATA].value

    def test_pages_of_a_stack(self):
        tifffile.imwrite("x", noise(3, 5, 2, 8, 13).astype("f4"), imagej=True)
        expected = np.moveaxis(self.result(self.MAP).astype("f4"), 5, 1).reshape(4, 3, 5, 3, 3)
        self.succeed(f"{self.MAP} --pages -o out.tif")
        np.testing.assert_array_equal(np.moveaxis(tifffile.imread("out.tif"), 2, 0), expected)
        self.check_read("out.tif", expected)

    def test_pages_longer_than_the_buffer(self):
        np.save("x.npy", noise(600_000))
        line = "map x.npy -w 4 -f power,entropy"
        self.succeed(f"{line} --pages -o out.tif")
        got = tifffile.imread("out.tif").reshape(2, -1)
        np.testing.assert_array_equal(got, self.result(line).astype("f4").T)


if __name__ == "__main__":
    unittest.main()
