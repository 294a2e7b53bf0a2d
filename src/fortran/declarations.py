"""Prints the constants and the structs of <swdft.h> as two Fortran modules.

usage: declarations.py swdft.h
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from pathlib import Path

HEADER = re.sub(r"/\*.*?\*/", "", Path(sys.argv[1]).read_text(encoding="utf-8"), flags=re.S)
ENUMS = dict(re.findall(r"typedef enum (\w+) \{(.*?)\}", HEADER, re.S))
NUMBERS = {"size_t": "integer(c_size_t)", "double": "real(c_double)"}
NUMBERS.update(dict.fromkeys(["int", *ENUMS], "integer(c_int)"))


def constants() -> Iterator[str]:
    yield "private :: c_double"
    for name, value in re.findall(r"#define (SWDFT_\w+) (\d\S*)", HEADER):
        if value.isdigit():
            yield f"integer, parameter :: {name} = {value}"
        else:
            yield f"real(c_double), parameter :: {name} = {value}_c_double"
    for body in ENUMS.values():
        yield "enum, bind(c)"
        yield from (f"    enumerator :: {item}" for item in re.findall(r"\w+ = \d+", body))
        yield "end enum"


def structs() -> Iterator[str]:
    for struct, body in re.findall(r"typedef struct swdft_(\w+) \{(.*?)\}", HEADER, re.S):
        yield f"type, bind(c) :: swdft_c_{struct}"
        for base, items in re.findall(r"(?:const )?(\w+) ([^;]+);", body):
            for star, name, length in re.findall(r"(\*?)(\w+)(?:\[(\w+)\])?", items):
                if star:
                    kind, zero = "type(c_ptr)", "c_null_ptr"
                elif base.endswith("_fn"):
                    kind, zero = "type(c_funptr)", "c_null_funptr"
                else:
                    kind, zero = NUMBERS[base], "0"
                yield f"    {kind} :: {name}{f'({length})' if length else ''} = {zero}"
        yield "end type"


def print_module(name: str, uses: list[str], lines: Iterator[str]) -> None:
    print(f"module {name}", *uses, "implicit none", "public", *lines, sep="\n    ")
    print("end module")


print("! Made from <swdft.h> by declarations.py.")
print_module("swdft_constants", ["use, intrinsic :: iso_c_binding, only: c_double"], constants())
print_module("swdft_structs", ["use, intrinsic :: iso_c_binding", "use swdft_constants"], structs())
