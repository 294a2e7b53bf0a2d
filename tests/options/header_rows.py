"""Prints the fields that <swdft.h> declares for options, as macro calls for test_tables.c.

usage: header_rows.py swdft.h
"""

import re
import sys
from pathlib import Path

header = re.sub(r"/\*.*?\*/", "", Path(sys.argv[1]).read_text(encoding="utf-8"), flags=re.S)
enums = dict(re.findall(r"typedef enum (\w+) \{(.*?)\}", header, re.S))
types = {"int": "SWITCH", "size_t": "COUNT", "double": "REAL", "double*": "LIST"}
types |= dict.fromkeys(enums, "CHOICE")
frame = {"rank", "strides", "features", "feature_count", "frequency_count", "edge_count"}

for struct in ["desc", "feature", "rule", "synthesis"]:
    body = re.search(rf"struct swdft_{struct} \{{\s*size_t size;(.*?)\}}", header, re.S)[1]
    print(f"START({struct});")
    for base, items in re.findall(r"(?:const )?(\w+) ([^;]+);", body):
        for star, name, length in re.findall(r"(\*?)(\w+)(\[\w+\])?", items):
            kind = "FRAME" if name in frame else types[base + star]
            print(f"FIELD({struct}, {name}, {kind}, {int(bool(length))});")
            enumerators = re.findall(r"(\w+) = ", enums.get(base, ""))
            for enumerator in enumerators:
                word = re.sub(
                    r"^SWDFT_" if base == "swdft_type" else r"^SWDFT_[^_]+_", "", enumerator
                )
                print(f'ENUMERATOR({enumerator}, "{word.lower()}");')
            print(f"ENUMERATORS({len(enumerators)});")
    print("END();")
