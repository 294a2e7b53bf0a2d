"""The image readers and the TIFF writer, against independent codecs."""

import struct
import sys
import unittest
import zlib
from pathlib import Path

import numpy as np
from program import CODECS, FAILURE, USAGE, ProgramTest, needs, noise

try:
    import tifffile
    from PIL import Image
except ImportError:
    sys.exit(77)

# Interlacing: first row, first column, row step, column step.
ADAM7 = [
    (0, 0, 8, 8),
    (0, 4, 8, 8),
    (4, 0, 8, 4),
    (0, 2, 4, 4),
    (2, 0, 4, 2),
    (0, 1, 2, 2),
    (1, 0, 2, 1),
]


def pixels(bits, *channels):
    return np.random.default_rng(2).integers(0, 2**bits, (19, 35, *channels))


def luminance(rgb):
    return (rgb[..., :3].astype(float) * [299, 587, 114]).sum(axis=-1) / 1000


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def write_png(x, bits, colour, extra=b"", interlaced=False, shape=None):
    """Pillow cannot write every depth, or interlace."""
    data = b""
    for top, left, down, across in ADAM7 if interlaced else [(0, 0, 1, 1)]:
        for row in x[top::down, left::across]:
            data += b"\0" + np.packbits(row.reshape(-1, 1) >> np.arange(bits)[::-1] & 1).tobytes()
    height, width = shape or x.shape[:2]
    head = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, bits, colour, 0, 0, interlaced))
    body = chunk(b"IDAT", zlib.compress(data)) + chunk(b"IEND", b"")
    Path("x").write_bytes(b"\x89PNG\r\n\x1a\n" + head + extra + body)


class ImageTest(ProgramTest):
    def check_truncated(self):
        whole = Path("x").read_bytes()
        for length in [20, len(whole) // 2, len(whole) - 30]:
            Path("x").write_bytes(whole[:length])
            self.refuse("info x", FAILURE, "truncated")


@needs("png")
class Png(ImageTest):
    def test_grey_is_not_rescaled(self):
        gamma = chunk(b"gAMA", struct.pack(">I", 20000))
        for bits in [1, 2, 4, 8, 16]:
            for interlaced in [False, True]:
                write_png(pixels(bits), bits, 0, gamma, interlaced)
                self.check_read("x", pixels(bits))

    def test_colour_and_alpha(self):
        for bits in [8, 16]:
            write_png(pixels(bits, 2), bits, 4)
            self.check_read("x", pixels(bits, 2)[..., 0])
            for channels, colour in [(3, 2), (4, 6)]:
                x = pixels(bits, channels)
                write_png(x, bits, colour, interlaced=channels == 4)
                self.check_read("x", luminance(x))
                self.check_read("x", x[..., 1], "--channel green")
            self.check_read("x", x[..., 3], "--channel 3")
        self.refuse("info x --channel 4", USAGE, "no channel 4")
        self.refuse("info x --channel index", USAGE, "palette")

    def test_palette(self):
        palette = pixels(8, 3)[0, :16].astype("u1")
        write_png(pixels(4), 4, 3, chunk(b"PLTE", palette.tobytes()) + chunk(b"tRNS", b"\0\x80"))
        self.check_read("x", luminance(palette[pixels(4)]))
        self.check_read("x", pixels(4), "--channel index")

    def test_damage(self):
        write_png(pixels(8), 8, 0, shape=(2**31 - 1, 2**31 - 1))
        self.refuse("info x", FAILURE, "cannot hold an image of 2147483647x2147483647")
        write_png(pixels(8), 8, 0)
        self.check_truncated()


@needs("jpeg")
class Jpeg(ImageTest):
    def test_grey_and_colour(self):
        for channels, convert in [((), np.asarray), ((3,), luminance)]:
            for progressive in [False, True]:
                Image.fromarray(pixels(8, *channels).astype("u1")).save(
                    "x", "JPEG", progressive=progressive
                )
                with Image.open("x") as image:
                    expected = convert(np.asarray(image))
                # Decoders may round differently.
                self.check_close(self.result("transform x -w 1")[..., 0], expected, 0.01)
        self.check_truncated()

    def test_cmyk_needs_a_channel(self):
        inks = (10, 60, 120, 200)
        Image.new("CMYK", (8, 8), inks).save("x", "JPEG", quality=100)
        self.refuse("info x", USAGE, "--channel")
        for channel, ink in enumerate(inks):
            self.check_read("x", np.full((8, 8), ink), f"--channel {channel}")

    def test_harmless_oddities_are_read_and_damage_is_not(self):
        Image.fromarray(pixels(8).astype("u1")).save("x", "JPEG")
        expected = self.result("transform x -w 1")[..., 0]
        whole = Path("x").read_bytes()
        scan = whole.index(b"\xff\xda")
        for odd in [
            whole[:scan] + b"junk" + whole[scan:],
            whole[: scan + 8] + b"\0" + whole[scan + 9 :],  # the scan's last coefficient
            whole[:-2] + bytes(40) + whole[-2:],
        ]:
            Path("x").write_bytes(odd)
            self.check_read("x", expected)
        for damaged in [whole[:-2] + b"left over" * 5 + whole[-2:], whole[:-30] + whole[-2:]]:
            Path("x").write_bytes(damaged)
            self.refuse("info x", FAILURE, "Corrupt JPEG data")


@needs("tiff")
class Tiff(ImageTest):
    def test_types(self):
        for dtype in ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "c8", "?"]:
            x = (pixels(7) - (60 if dtype[0] in "ifc" else 0)).astype(dtype)
            for order in "<>":
                with self.subTest(order + dtype):
                    tifffile.imwrite("x", x, byteorder=order)
                    self.check_read("x", x)

    def test_packed_samples(self):
        for bits in [4, 12]:
            rows = [np.packbits(row[:, None] >> np.arange(bits)[::-1] & 1) for row in pixels(bits)]
            tifffile.imwrite("x", np.array(rows))
            with tifffile.TiffFile("x", mode="r+b") as file:
                file.pages[0].tags["BitsPerSample"].overwrite(bits)
                file.pages[0].tags["ImageWidth"].overwrite(35)
            self.check_read("x", pixels(bits))

    def test_layouts(self):
        x = pixels(16, 3).astype("u2")
        for layout in [
            {"rowsperstrip": 4},
            {"tile": (16, 16)},
            {"tile": (16, 32), "compression": "zlib"},
            {"bigtiff": True, "byteorder": ">"},
        ]:
            with self.subTest(layout):
                tifffile.imwrite("x", x, photometric="rgb", **layout)
                self.check_read("x", luminance(x))
                tifffile.imwrite(
                    "x", np.moveaxis(x, 2, 0), photometric="rgb", planarconfig="separate", **layout
                )
                self.check_read("x", luminance(x))
                self.check_read("x", x[..., 2], "--channel blue")

    def test_compression(self):
        image = Image.fromarray(pixels(8, 3).astype("u1"))
        for compression in ["tiff_lzw", "packbits"]:
            image.save("x", "TIFF", compression=compression)
            self.check_read("x", luminance(pixels(8, 3)))
        image.convert("YCbCr").save("x", "TIFF", compression="jpeg", quality=100)
        self.check_close(self.result("transform x -w 1")[..., 0], luminance(pixels(8, 3)), 0.03)

    def test_palette_and_bands(self):
        palette = (np.arange(768).reshape(3, 256) * 83).astype("u2")
        tifffile.imwrite("x", pixels(8).astype("u1"), colormap=palette)
        self.check_read("x", luminance(palette.T[pixels(8)]))
        self.check_read("x", pixels(8), "--channel index")
        tifffile.imwrite("x", noise(6, 7, 5), photometric="minisblack", planarconfig="contig")
        self.refuse("info x", USAGE, "5 channels")
        self.check_read("x", noise(6, 7, 5)[..., 4], "--channel 4")

    def test_pages(self):
        volume = noise(3, 6, 7)
        with tifffile.TiffWriter("x") as file:
            for page in volume:
                file.write(page[::2, ::2], subfiletype=1)
                file.write(page)
        self.check_read("x", volume)
        tifffile.imwrite("x", noise(3, 4).astype("f4"), append=True)
        self.check_warned("x", volume, "(1 of 4) are taken for thumbnails")
        tifffile.imwrite("x", noise(5, 7), append=True)
        self.refuse("info x", FAILURE, "page 4 (5x7")
        tifffile.imwrite(
            "x", volume[0].astype("f4"), description="ImageJ=1.5\nimages=9\n", metadata=None
        )
        self.refuse("info x", FAILURE, "1 of its 9 pages")

    def test_damage(self):
        tifffile.imwrite("x", noise(5, 20, 20), photometric="minisblack", compression="zlib")
        self.check_truncated()
        tifffile.imwrite("x", noise(20, 20), compression="zlib")
        with tifffile.TiffFile("x", mode="r+b") as file:
            for tag in ["ImageWidth", "ImageLength", "RowsPerStrip"]:
                file.pages[0].tags[tag].overwrite(10**7)
        self.refuse("info x", FAILURE, "10000000x10000000 is too large")

    def test_writing(self):
        for shape, line in [
            ((12, 13), "map x.npy -w 4x4 -f power"),
            ((12, 13), "map x.npy -w 4x4 -f peak-frequency --slab 100"),
            ((5, 12, 13), "map x.npy -w 4x4 -f power,entropy --precision single"),
            ((12, 13), "transform x.npy -w 4x4 --output db"),
            ((50,), "transform x.npy -w 8 --output power"),
            ((50,), "transform x.npy -w 8 --slab 200"),
            ((12, 13), "transform x.npy -w 4x4 --precision single"),
        ]:
            np.save("x.npy", noise(*shape))
            self.succeed(f"{line} -o out.tif")
            expected, got = self.result(line), tifffile.imread("out.tif")
            expected = expected.astype("c8" if expected.dtype.kind == "c" else "f4")
            assert got.dtype == expected.dtype
            assert got.shape[: len(shape)] == expected.shape[: len(shape)]
            np.testing.assert_array_equal(got.ravel(), expected.ravel())
        np.save("x.npy", noise(9, 8) * (1 + 2j))
        self.succeed("filter x.npy -w 4x4 --rule threshold:0 -o out.tif")
        self.check_close(self.result("transform out.tif -w 1")[..., 0], np.load("x.npy"), 1e-6)


class Codecs(ProgramTest):
    def test_the_sample_is_the_same_in_each_format(self):
        expected = self.result("sample --shape 40x50")
        for codec in ["png", "tiff"]:
            line = f"sample --shape 40x50 -o x.{codec}"
            if codec in CODECS:
                self.succeed(line)
                self.check_read(f"x.{codec}", expected)
            else:
                self.refuse(line, FAILURE, f"-D{codec}=enabled")

    def test_a_missing_reader_is_named(self):
        for codec in ["png", "tiff", "jpeg"]:
            Image.new("L", (8, 8)).save("x", codec)
            if codec in CODECS:
                assert b"shape: 8x8" in self.succeed("info x")
            else:
                self.refuse("info x", FAILURE, f"without lib{codec}")


@needs("png")
class FilteredImages(ImageTest):
    SAME = "filter x -w 4x4 --rule threshold:0 --slab 1K -o out.png"

    def check_png(self, expected, bits, colour):
        """Pillow cannot read every depth, so the program's own reader, tested above, does."""
        assert tuple(Path("out.png").read_bytes()[24:26]) == (bits, colour)
        for channel, plane in enumerate(np.moveaxis(np.atleast_3d(expected), 2, 0)):
            self.check_read("out.png", plane, f"--channel {channel}")

    def test_depth_and_channels_are_kept(self):
        kinds = [(bits, 1, 0) for bits in [1, 2, 4, 8, 16]] + [(8, 2, 4), (8, 3, 2), (16, 4, 6)]
        for bits, channels, colour in kinds:
            write_png(pixels(bits, channels), bits, colour)
            self.succeed(self.SAME)
            self.check_png(pixels(bits, channels), bits, colour)

    def test_each_colour_is_filtered_alone_and_alpha_is_not(self):
        x = pixels(8, 4) // [1, 2, 8, 1]
        write_png(x, 8, 6)
        line = "filter x -w 4x4 --rule denoise"
        planes = [self.result(f"{line} --channel {channel}") for channel in range(3)]
        self.succeed(f"{line} -o out.png")
        expected = np.dstack([*planes, x[..., 3]]).round().clip(0, 255)
        np.testing.assert_array_equal(Image.open("out.png"), expected)
        self.succeed(f"{line} --channel luminance -o out.png")
        self.check_png(self.result(line).round().clip(0, 255), 8, 0)

    def test_values_are_clipped_and_not_rescaled(self):
        write_png(pixels(4), 4, 0)
        np.save("gain.npy", [[0.5, 3], [3, 3]])
        line = "filter x -w 2x2 --rule gain:gain.npy"
        values = self.result(line)
        assert values.min() < -1
        assert values.max() > 16
        self.succeed(f"{line} -o out.png")
        self.check_png(values.round().clip(0, 15), 4, 0)

    def test_palette_and_transparent_colour_become_channels(self):
        palette = pixels(8, 3)[0, :16].astype("u1")
        write_png(pixels(4), 4, 3, chunk(b"PLTE", palette.tobytes()))
        self.succeed(self.SAME)
        self.check_png(palette[pixels(4)], 8, 2)
        write_png(pixels(4), 8, 0, chunk(b"tRNS", b"\0\3"))
        self.succeed(self.SAME)
        self.check_png(np.dstack([pixels(4), 255 * (pixels(4) != 3)]), 8, 4)

    @needs("tiff")
    @needs("jpeg")
    def test_other_formats(self):
        x = pixels(16, 4).astype("u2")
        tifffile.imwrite("x", x, photometric="rgb", extrasamples=["unassalpha"])
        self.succeed(self.SAME)
        self.check_png(x, 16, 6)
        Image.fromarray(pixels(8, 3).astype("u1")).save("x", "JPEG")
        self.succeed(self.SAME)
        self.check_png(
            np.dstack([self.result(f"transform x -w 1 --channel {c}") for c in range(3)]), 8, 2
        )
        with open("x", "wb") as file:
            np.save(file, x[..., 0])
        self.succeed(self.SAME)
        self.check_png(x[..., 0], 16, 0)

    def test_what_has_no_depth_is_refused(self):
        for x, cause in [(noise(9, 9), "not float64"), (np.ones((5, 5, 5), "u1"), "two axes")]:
            np.save("x.npy", x)
            self.refuse("filter x.npy -w 4x4 --rule denoise -o out.png", USAGE, cause)


if __name__ == "__main__":
    unittest.main()
