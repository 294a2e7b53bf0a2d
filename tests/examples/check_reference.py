"""Fails if the API reference leaves out a function, type, field or enumerator of the header.

usage: check_reference.py swdft.h api.md
"""

import re
import sys
from pathlib import Path

header, reference = (Path(path).read_text(encoding="utf-8") for path in sys.argv[1:])
header = re.sub(r"/\*.*?\*/", "", header, flags=re.S)
names = set(re.findall(r"\bswdft_\w+|\bSWDFT_\w+(?= =)", header))
names |= set(re.findall(r"(\w+)(?:\[\w+\])?;", header))
code = " ".join(re.findall(r"```.*?```|`[^`]+`", reference, re.S))
missing = names - set(re.findall(r"\w+", code))
if missing:
    sys.exit(f"the reference does not mention: {', '.join(sorted(missing))}")
