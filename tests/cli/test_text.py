"""Text matrices: each form gives the clean result or a message that names the cause."""

import unittest
from pathlib import Path

from program import FAILURE, ProgramTest

CLEAN = [[1.5, -2, 300], [4, 0.25, 6]]
CSV = "1.5,-2,3e2\n4,.25,+6\n"


class Text(ProgramTest):
    def check(self, content, expected=CLEAN, options=""):
        with self.subTest(content):
            Path("x").write_bytes(content if isinstance(content, bytes) else content.encode())
            self.check_read("x", expected, options)

    def check_refused(self, content, cause, options=""):
        with self.subTest(content):
            Path("x").write_text(content, encoding="utf-8")
            self.refuse(f"info x {options}", FAILURE, cause)

    def test_delimiters(self):
        for delimiter in [",", ", ", ";", " ; ", "\t", " ", "   ", " \t", "|"]:
            self.check(CSV.replace(",", delimiter))
        for delimiter in [";", "\t", " "]:
            self.check(CSV.replace(",", delimiter).replace(".", ","))
        self.check('"1,5","-2","300"\n"4","0,25","6"')
        self.check("  1.5 -2 3D+2  \n  4 0.25 6")
        self.check("1.5,-2,300,,\n,,,,\n\n4,0.25,6,,\n")

    def test_encodings_and_line_ends(self):
        text = "Höhe,b,c\n" + CSV
        for encoding in ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]:
            self.check(("\ufeff" + CSV).encode(encoding))
            self.check(text.replace("-", "\u2212").encode(encoding))
        self.check(text.encode("cp1252"))
        self.check(text.replace("\n", "\r\n") + "\x1a")
        self.check(text.replace("\n", "\r"))
        self.check(CSV.replace(",", ",\u00a0"))

    def test_titles_headers_and_comments(self):
        for top in [
            "a,b,c\n",
            "Survey 2024\n\nx 1,x 2,x 3\nm,m,m\n",
            "Run,7\n",
            "Heights; site 3,,\n",
            "sep=,\n",
            '"a, b",c,d\n',
            "# 1,2,3\n% 4,5,6\n",
        ]:
            self.check(top + CSV + "# end\n")
        self.check("10,20,30\n" + CSV, options="--skip-rows 1")

    def test_signals(self):
        self.check("volts\n1.5\n2\n3\n", [1.5, 2, 3])
        self.check("1.5,2,3\n", [1.5, 2, 3])
        self.check("7", [7])
        self.check("Run 7\r\r\n\uff11.5\r\r\n2\r\r\n\r\n", [1.5, 2])
        self.check(
            "time,volts\n2024-01-01 10:00,1.5\n2024-01-01 10:01,2\n", [1.5, 2], "--channel 1"
        )
        self.check(",0,1,2\nr1,1.5,-2,300\nr2,4,.25,6", options="--skip-rows 1 --skip-columns 1")

    def test_missing_values(self):
        Path("x").write_text("#N/A,NA,nan\n-Inf,2,4\n")
        assert b"shape: 2x3\ntype: float64\nvalues: 2 to 4, mean 3\nnot finite: 4" in self.succeed(
            "info x"
        )

    def test_doubt_needs_an_option(self):
        for content, point, comma in [
            ("1,5\n2,25\n", [[1, 5], [2, 25]], [1.5, 2.25]),
            ("1,234\t5\n6\t7\n", [[1234, 5], [6, 7]], [[1.234, 5], [6, 7]]),
            ("1.234;5\n6;7\n", [[1.234, 5], [6, 7]], [[1234, 5], [6, 7]]),
        ]:
            self.check_refused(content, "--decimal")
            self.check(content, point, "--decimal point")
            self.check(content, comma, "--decimal comma")
        self.check("a,b\n1,5\n2,25\n", [[1, 5], [2, 25]])
        self.check_refused("1.234,5;2\n3;4\n", "--decimal comma")
        self.check("1.234,5;2\n3;4 000\n", [[1234.5, 2], [3, 4000]], "--decimal comma")
        self.check_refused("1.5;2,5\n3;4\n", "line 1 has '1.5' but line 1 has '2,5'")

    def test_column_numbers_need_an_option(self):
        self.check_refused("0,1,2\n" + CSV, "--skip-rows 1 if so")
        self.check("0,1,2\n" + CSV, [[0, 1, 2], *CLEAN], "--skip-rows 0")
        self.check("0,1,2\n3,4,5\n", [[0, 1, 2], [3, 4, 5]])

    def test_a_missing_first_value_is_no_heading(self):
        for content, line, options in [
            ('v\n""\n1\n2\n', 2, ""),
            ('""\n1\n2\n', 1, ""),
            ("v\nNULL\n-\n1\n2\n", 2, ""),
            ("t,v\n0,\n1,\n2,1.5\n3,2.5\n", 2, "--channel 1"),
            ("0;\n1;1,5\n2;2,5\n", 1, "--channel 1"),
            ("t v\n0\n1 1.5\n2 2.5\n", 2, "--channel 1"),
            ("t,v\n0,over\n1,1.5\n2,2.5\n", 2, "--channel 1"),
            ("t,v,w\n2024-01-01,,7\n2024-01-02,1.5,8\n", 2, "--channel 1"),
            ("name,v\nab,\ncd,1.5\nef,2.5\n", 2, "--channel 1"),
            ("t,v,w\n0,,\n1,1.5,2\n", 2, "--skip-columns 1"),
        ]:
            self.check_refused(content, f"line {line} lacks a number", options)
        self.check_refused("a,b,c\n,,3\n" + CSV, "line 2, column 1 is empty")
        for top in [
            "Title,\n",
            "t,ratio\ns,\n",
            "t,ratio\ns,-\n",
            "2024 run,\nt,v\n",
            "f,v\n1/m,V\n",
        ]:
            self.check(top + "0,1.5\n1,2.5\n", [1.5, 2.5], "--channel 1")
        self.check("v\n-----\n1.5\n2.5\n", [1.5, 2.5])
        Path("x").write_text("v\n\n1\n2\n")
        done = self.attempt("info x")
        assert b"shape: 2\n" in done.stdout
        assert b"x: warning: line 2 is empty" in done.stderr
        self.check("v\n\n1\n2\n", [1, 2], "--skip-rows 2")

    def test_settings_above_the_table(self):
        rows = "0,0.5\n1,0.7\n2,0.2\n"
        for top in ["axis,1\nsecond,Volt\n", '"Count =",3,\n"Step =",0.1,\n\nTime,Probe\n']:
            self.check(top + rows, [0.5, 0.7, 0.2], "--channel 1")
            self.check(top + rows, [[0, 0.5], [1, 0.7], [2, 0.2]])
        self.check_refused("axis,1\n" + rows, "--skip-rows 1 if it is a heading", "--channel 1")
        self.check("axis,1\n" + rows, [1, 0.5, 0.7, 0.2], "--channel 1 --skip-rows 0")
        self.check_refused("3,0.1\nTime,Probe\n" + rows, "use --skip-rows 2", "--channel 1")
        self.check_refused("a,1\nb,x\nc,3\nd,4\n", "'x' is not a number", "--channel 1")

    def test_line_breaks_in_quoted_cells(self):
        rows = ['0,"two\nlines",1.5', '1,"a ""b"",\n\n# c",2.5', '2,5" disc,3.5']
        for heading in ["", 'time,"the\nnote",value\n']:
            self.check(heading + "\n".join(rows), [1.5, 2.5, 3.5], "--channel 2")
        self.check_refused("\n".join([*rows, "3,,x"]), "line 7, column 3", "--channel 2")

    def test_rows_that_are_no_samples(self):
        for labels in [("1", "2"), ("Mon", "Tue"), ("2020-01-01", "2020-01-02")]:
            Path("x").write_text("day,rain\n{},1.5\n{},2.5\nTotal,4\nMean:,2\n".format(*labels))
            for options in ["--channel 1", "--skip-columns 1"]:
                self.check_warned("x", [1.5, 2.5], "line 4 starts with 'Total'", options)
        Path("x").write_text("day,rain\n1,1.5\n2,2.5\nSumme,4\n")
        self.check_warned("x", [1.5, 2.5, 4], "line 4 starts with 'Summe'", "--channel 1")

    def test_faults_are_named(self):
        for content, cause in [
            (CSV + "7,8\n", "line 3 has 2 columns, but line 1 has 3"),
            (CSV + "7,,9\n", "line 3, column 2 is empty"),
            ("1\t\t3\n4\t5\t6\n", "line 1, column 2 is empty"),
            (CSV + "7,x,9\n", "line 3, column 2: 'x' is not a number"),
            ("7,x,9\n" + CSV, "line 1, column 2: 'x' is not a number"),
            ("1.5x\n2\n3\n", "line 1, column 1: '1.5x'"),
            ("#DIV/0!,1,2\n" + CSV, "'#DIV/0!'"),
            (CSV + "7,0x10,9\n", "'0x10'"),
            (CSV + "7,1e999,9\n", "'1e999'"),
            (",0,1\n0,1.5,2\n1,3,4\n", "--skip-rows or --skip-columns"),
            ("1\t\t3\n\t5\t6\n", "line 1, column 2 is empty"),
            ("1\n\n3\n", "line 2, column 1 is empty"),
            ("volts\n#DIV/0!\n2\n3\n", "'#DIV/0!'"),
            ("volts\nabout 1.5\n2\n3\n", "'about'"),
            ("only words\n", "no rows of numbers"),
        ]:
            self.check_refused(content, cause)
        self.check_refused(CSV, "no numbers in the column", "--channel 3")


if __name__ == "__main__":
    unittest.main()
