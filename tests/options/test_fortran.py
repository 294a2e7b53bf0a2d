"""Fails if the module swdft never sets some field of the library's structs of options.

usage: test_fortran.py header_rows.h FOLDER
"""

import re
import sys
from pathlib import Path

# Precision follows the type of the data, and only a piece of an array has an origin.
LEFT_AT_ZERO = {("desc", "precision"), ("desc", "origin")}

fields = re.findall(r"FIELD\((\w+), (\w+),", Path(sys.argv[1]).read_text())
source = "".join(path.read_text() for path in Path(sys.argv[2]).glob("*.f90"))


def is_set(struct, name):
    target, scope = f"desc%{name}", source
    if struct != "desc":
        target = f"to%{name}"
        scope = re.search(rf"subroutine describe_{struct}.*?end subroutine", source, re.S)[0]
    return re.search(rf"point_at\({target}\b|{target}(\(.*\))? = ", scope)


unset = {field for field in fields if not is_set(*field)}
if unset != LEFT_AT_ZERO:
    sys.exit(f"set in Fortran, or list as left at zero, but not both: {unset ^ LEFT_AT_ZERO}")
