"""WAV and FLAC."""

import struct
import unittest
import wave
from pathlib import Path

import numpy as np
from program import FAILURE, USAGE, ProgramTest, needs, noise

try:
    import soundfile
except ImportError:
    soundfile = None


def samples(bits, channels=1):
    """Over the whole range, and more than are read at once."""
    top = 2 ** (bits - 1)
    x = np.random.default_rng(3).integers(-top, top, (5000, channels))
    x[0], x[1] = -top, top - 1
    return x


def save_wav(x, width):
    with wave.open("x", "wb") as file:
        file.setparams((x.shape[1], width, 8000, 0, "NONE", ""))
        file.writeframes(x.astype("<i8")[..., None].view("u1")[..., :width].tobytes())
    return Path("x").read_bytes()


@needs("wav")
class Wav(ProgramTest):
    def test_integers_keep_their_values(self):
        for width in [1, 2, 3, 4]:
            x = samples(8 * width) + (128 if width == 1 else 0)
            save_wav(x, width)
            self.check_read("x", x[:, 0])

    def test_the_rate_is_used_on_request(self):
        save_wav(samples(16, 2), 2)
        self.check_spacing("x", "none, 0.000125 s")
        line = "map x -w 16 --hop 999 -f peak-frequency"
        self.check_close(self.result(f"{line} --spacing auto"), 8000 * self.result(line))
        self.refuse("plan x -w 2 --axes 0 --spacing auto", USAGE, "no spacing along axis 0")
        assert b"spacing of 0.000125 s" in self.succeed("plan x -w 16 -o o.png")
        assert b"spacing of" not in self.succeed("plan x -w 16 --frequencies 0.1 -o o.png")

    def test_channels(self):
        x = samples(16, 3)
        save_wav(x, 2)
        self.check_read("x", x.T)
        self.check_read("x", x[:, 2], "--channel 2")
        self.refuse("info x --channel 3", USAGE, "no channel 3")

    def test_written_to_a_pipe(self):
        x = samples(16)
        whole = save_wav(x, 2)
        for length in [0xFFFFFFFF, 0x7FFFF000]:
            content = whole[:40] + struct.pack("<I", length) + whole[44:]
            got = self.result("transform - -w 1", input=content)
            np.testing.assert_array_equal(got, x)

    def test_longer_than_stated(self):
        whole = save_wav(np.zeros((100, 1)), 2)
        Path("x").write_bytes(whole + b"LIST\4\0\0\0INFO")
        self.check_read("x", np.zeros(100))
        Path("x").write_bytes(whole + bytes(50))
        assert b"50 bytes beyond" in self.attempt("info x").stderr

    def test_a_length_that_was_never_written(self):
        x = samples(16, 2)
        x[:2] = 0x4141  # as a chunk's name could be
        whole = save_wav(x, 2)
        Path("x").write_bytes(b"RIFF$\0\0\0" + whole[8:40] + bytes(4) + whole[44:])
        self.check_warned("x", x.T, "states no length")

    def test_a_filtered_sound_keeps_its_form(self):
        for width, channels in [(1, 1), (2, 3), (3, 2), (4, 1)]:
            whole = save_wav(samples(8 * width, channels), width)
            self.succeed("filter x -w 16 --hop 8 --rule threshold:0 --slab 9K -o out.wav")
            assert Path("out.wav").read_bytes() == whole

    def test_what_a_wav_cannot_hold(self):
        x = samples(16)
        save_wav(x, 2)
        np.save("gain.npy", np.full(16, 2.0))
        self.warn("filter x -w 16 --rule gain:gain.npy -o out.wav", "clipped to the WAV's 16 bits")
        self.check_read("out.wav", np.clip(2 * x[:, 0], -32768, 32767))
        line = "filter x.npy -w 4 --rule threshold:0 -o no.wav"
        for values, options, cause in [
            (noise(9), "", "--rate 44100"),
            (noise(9), "--rate 0.5", "whole number"),
            (noise(9), "--spacing 1m", "--rate 44100"),
            (noise(9) * 1j, "--rate 8", "complex"),
            (noise(2, 2, 9), "--rate 8", "time and up to"),
        ]:
            np.save("x.npy", values)
            self.refuse(f"{line} {options}", USAGE, cause)
        self.refuse("transform x -w 4 -o no.wav", USAGE, "cannot write")

    def test_a_table_or_an_inverse_becomes_a_sound(self):
        x = (noise(40, 2) / 8).astype("f4")
        np.save("x.npy", x)
        options = "-w 4 --axes 0 --rate 500"
        self.succeed(f"filter x.npy {options} --rule threshold:0 -o a.wav")
        self.succeed(f"transform x.npy {options} --onesided -o s.npy")
        self.succeed(f"inverse s.npy {options} --onesided --shape 40 -o b.wav")
        for name in ["a.wav", "b.wav"]:
            self.check_close(self.result(f"transform {name} -w 1")[..., 0], x.T, 1e-6)
            self.check_spacing(name, "none, 0.002 s")

    def test_truncated(self):
        whole = save_wav(samples(16), 2)
        for length in [20, 42, 44, len(whole) - 2]:
            Path("x").write_bytes(whole[:length])
            self.refuse("info x", FAILURE, "truncated")


@needs("flac")
@unittest.skipUnless(soundfile, "needs soundfile")
class OtherEncodings(ProgramTest):
    def test_floats_are_not_scaled(self):
        for subtype, code in [("FLOAT", "f4"), ("DOUBLE", "f8")]:
            x = (100 * noise(50)).astype(code)
            soundfile.write("x.wav", x, 8000, subtype)
            self.check_read("x.wav", x)

    def test_containers(self):
        for kind, order, bits in [
            ("FLAC", "FILE", 16),
            ("FLAC", "FILE", 24),
            ("RF64", "FILE", 24),
            ("WAVEX", "FILE", 24),
            ("WAV", "BIG", 16),
        ]:
            with self.subTest(kind):
                x = samples(bits, 2)
                soundfile.write(
                    "x", (x << 32 - bits).astype("i4"), 8000, f"PCM_{bits}", order, kind
                )
                self.check_read("x", x.T)
                Path("x").write_bytes(Path("x").read_bytes()[:-100])
                self.refuse("info x", FAILURE, "truncated")

    def test_a_long_length_that_was_never_written(self):
        x = samples(16)[:, 0]
        soundfile.write("x", x.astype("i2"), 8000, "PCM_16", format="RF64")
        whole = Path("x").read_bytes()
        Path("x").write_bytes(whole[:20] + bytes(24) + whole[44:])
        self.check_warned("x", x, "states no length")

    def test_flac_headers(self):
        x = samples(16)[:, 0]
        soundfile.write("x.flac", x.astype("i2"), 8000)
        whole = Path("x.flac").read_bytes()
        Path("x").write_bytes(b"ID3\3\0\0\0\0\1\0" + bytes(128) + whole)
        self.check_read("x", x)
        Path("x").write_bytes(whole[:22] + bytes(4) + whole[26:])  # of unknown length
        self.check_read("x", x)
        Path("x").write_bytes(whole[:22] + b"\xff" * 4 + whole[26:])
        self.refuse("info x", FAILURE, "truncated")


if __name__ == "__main__":
    unittest.main()
