"""Mistakes on the command line, the help, and the manual's examples."""

import re
import unittest

from program import FAILURE, ROOT, USAGE, ProgramTest, needs

COMMANDS = ["transform", "map", "average", "inverse", "filter", "plan", "info", "sample"]
COMMANDS += ["csd", "coherence", "correlation"]
MAN_PAGE = (ROOT / "src/cli/swdft.1").read_text().replace("\\-", "-")
MANUAL = "".join(
    (ROOT / f"docs/{page}.md").read_text(encoding="utf-8") for page in ["program", "formats"]
)


def options_in(text):
    return set(re.findall(r"--[a-z][a-z-]*", text))


class Arguments(ProgramTest):
    def test_incomplete_lines(self):
        for line, cause in [
            ("", "command is missing"),
            ("in.png", "'in.png' is not a command"),
            ("-w 4 transform", "must come before --window"),
            ("transform -w 4 -o o.npy", "input file is missing"),
            ("transform x -o o.npy", "window size is missing"),
            ("transform x -w 4", "output file is missing"),
            ("transform x o.npy -w 4", "unexpected argument 'o.npy'"),
            ("transform x -w 4 --output o.npy", "with -o"),
            ("transform x -w 4 -o o.jpg", "use .npy, .tif or .png"),
            ("transform x -w 4 -f power", "not an option of transform"),
            ("map x -w 4 -o o.npy", "feature is missing"),
            ("filter x -w 4 -o o.npy", "rule is missing"),
            ("filter x -w 4 --rule denoise --output db", "not an option of filter"),
            ("inverse x -w 4 -o o.npy", "as in --shape"),
            ("inverse -w 4 --shape 9 -o o.npy", "input file is missing"),
            ("inverse x -w 4 --shape 9x9 -o o.npy", "--shape is given for 2 axes"),
            ("inverse x -w 4 --shape 9 -o o.png", "write .npy or .tif"),
            ("plan x -w 4 --type uint8", "one or the other"),
            ("transform x -w 4 --shape 9 -o o.npy", "both --shape and --type"),
            ("info x --type int16be", "both --shape and --type"),
            ("info x --shape 9 --type int24", "not one of"),
            ("map x -w 4 -f power --pages -o o.npy", "--pages needs"),
        ]:
            self.refuse(line, USAGE, cause)
        self.refuse("info -- -w", FAILURE, "-w: No such file")

    def test_bad_values(self):
        for options, cause in [
            ("--windw 4", "unknown option '--windw'"),
            ("--hop", "needs a value"),
            ("--shift=1", "takes no value"),
            ("-w 0x4", "'0' is not a whole number"),
            ("-w -4", "'-4'"),
            ("-w 4x", "''"),
            ("-w 4.5", "'4.5'"),
            ("-w " + "9" * 30, "too large"),
            ("-w 1x1x1x1x1x1x1x1x1", "at most 8 axes"),
            ("-w 2x2x2", "the input (20x30) has 2"),
            ("-w 21x4", "21"),
            ("--nfft 3", "nfft"),
            ("--hop 1x2x3", "given for 3 axes, but the window has 2"),
            ("--pad mirror", "not one of none, zero, reflect, edge, wrap"),
            ("--taper gaussian", "sigma"),
            ("--taper gaussian:-1", "sigma"),
            ("--taper hann:2", "no parameter"),
            ("--taper kaiser,4", "as in kaiser:8"),
            ("--taper tukey:2", "from 0 to 1"),
            ("--taper hanning", "tukey:ALPHA, kaiser:BETA, gaussian:SIGMA, weights:FILE"),
            ("--axes 0", "--axes names 1, but the window has 2"),
            ("--axes 0,-2", "axis 0 twice"),
            ("--axes 0,-3", "no axis -3"),
            ("--axes y,0", "'y' is not an axis"),
            ("--spacing 0", "above 0"),
            ("--spacing 1x2x3", "given for 3 axes"),
            ("--rate 48kHz", "samples per second"),
            ("--rate 8 --spacing auto", "one or the other"),
            ("--scaling density", "scaling is for powers"),
            ("-f rings --edges 0.1", "two or more edges"),
            ("-f power --edges 0,0.1", "needs --feature rings"),
            ("-o o.csv", "use .npy, .tif or .png"),
            ("--frequencies 1/0", "not a finite number"),
            ("--frequencies 0:0:1", "do not lead"),
            ("--frequencies 0:0.1", "FIRST:STEP:LAST"),
            ("--frequencies 0:1e-300:1", "more than 1000000"),
            ("--slab 5X", "such as 512M"),
            ("--band 0.1", "colon"),
            ("-f power --band 0.1:0.2", "need a feature that uses them"),
            ("-f entropy --refine", "needs a peak feature"),
            ("--rule wiener", "not one of gain, threshold, subtract, goldstein, denoise"),
            ("--rule gain", "as in gain:"),
            ("--rule gain:", "as in gain:"),
            ("--rule threshold", "as in threshold:90"),
            ("--rule threshold:1:2", "as in threshold:90"),
            ("--rule subtract:1", "as in subtract:400:0.1"),
            ("--rule goldstein:nan", "as in goldstein:0.5"),
            ("--rule goldstein:-1", "alpha"),
            ("--rule denoise:0", "plain denoise"),
            ("--rule denoise -f power", "one or the other"),
            ("--rule denoise --range 0:1 -o o.png", "the image itself"),
            ("--rule denoise --synthesis hann,hann,hann", "given for 3 axes"),
            ("--missing skip", "not one of omit, zero, fill"),
            ("--min-coverage 0.5", "needs --missing"),
            ("--missing zero --min-coverage 2", "coverage"),
            ("--cover-end", "pad"),
            ("--rule denoise --smooth 3", "need --rule goldstein"),
            ("--rule goldstein:1 --smooth 2", "odd"),
            ("-f peak-power --near 0.1", "radius above 0"),
            ("-f power --include-dc", "needs a feature"),
            ("--synthesis hann", "needs --rule"),
            ("--range 0:1", "needs a picture"),
            ("--range 1:1 -o o.png", "LOW below HIGH"),
            ("-f " + ",".join(["power"] * 33), "more than 32"),
        ]:
            self.refuse(f"plan --shape 20x30 -w 4x4 {options}", USAGE, cause)
        self.refuse("sample --shape 9999999x9999999 -o x.npy", FAILURE, "too large")

    @needs("tiff")
    def test_a_map_of_several_bands_points_to_pages(self):
        line = "plan --shape 20x30 -w 4x4 -o x.tif -f"
        assert b"add --pages" in self.succeed(f"{line} power,entropy")
        assert b"--pages" not in self.succeed(f"{line} power,entropy --pages")
        assert b"--pages" not in self.succeed(f"{line} power")

    def test_help_man_page_and_manual_agree(self):
        overview = self.succeed("--help").decode()
        assert all(command in overview for command in COMMANDS)
        assert self.succeed("help map") == self.succeed("map -h")
        text = "".join(self.succeed(f"{command} --help").decode() for command in COMMANDS)
        assert options_in(text) == options_in(MAN_PAGE) == options_in(MANUAL)
        assert re.fullmatch(rb"swdft \d+\.\d+\.\d+\n", self.succeed("--version"))

    @needs("png")
    @needs("tiff")
    def test_the_examples_run(self):
        for text in [MAN_PAGE.split(".SH EXAMPLES")[1], MANUAL]:
            lines = re.findall(r"^swdft (.*)", text, re.MULTILINE)
            assert lines
            for line in lines:
                # A small sample keeps the test quick.
                small = line.startswith("sample") and "--shape" not in line
                self.succeed(line + " --shape 64x64" * small)


if __name__ == "__main__":
    unittest.main()
