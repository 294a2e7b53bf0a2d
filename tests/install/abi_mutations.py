"""Shows that the ABI check refuses each kind of break, and accepts each kind of growth.

usage: abi_mutations.py libswdft.so
"""

import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "scripts"))
import abi  # noqa: E402

HEADER = (ROOT / "include/swdft.h").read_text()
LIBRARY = abi.library_facts(Path(sys.argv[1]))


def facts(old="", new=""):
    assert old in HEADER, old
    with tempfile.TemporaryDirectory() as scratch:
        header = Path(scratch, "swdft.h")
        header.write_text(HEADER.replace(old, new, 1))
        return abi.header_facts(header, []) | LIBRARY


def appended(struct, fields):
    return facts(f"}} {struct};", f"{fields} }} {struct};")


same = facts()
without_symbol = {name: value for name, value in same.items() if name != "symbol swdft_free"}
# The released interface, the new one, and words of the expected complaint or None.
CASES = [
    (same, facts("SWDFT_PAD_WRAP = 4", "SWDFT_PAD_WRAP = 44"), "SWDFT_PAD_WRAP was '4'"),
    (same, facts("SWDFT_PAD_EDGE = 3,", ""), "SWDFT_PAD_EDGE is gone"),
    (same, facts("SWDFT_MAX_RANK 8", "SWDFT_MAX_RANK 9"), "SWDFT_MAX_RANK was '8'"),
    (same, facts("int onesided;", "size_t added; int onesided;"), "swdft_desc.onesided was"),
    (same, facts("double sector_width;", "size_t sector_width;"), "sector_width was"),
    (same, facts("size_t rows,", "int rows,"), "swdft_plan_2d was"),
    (same, facts("double fraction", "float fraction"), "swdft_progress_fn was"),
    (same, appended("swdft_batch", "size_t added;"), "struct swdft_batch was"),
    (appended("swdft_job", "int a;"), appended("swdft_job", "int a, b;"), "b lies within"),
    (same, without_symbol, "symbol swdft_free is gone"),
    (same, same | {"symbol helper": "exported"}, "helper is exported but not declared"),
    (same, same | {"soname": "libswdft.so.99"}, "soname was"),
    (same, same, None),
    (same, appended("swdft_desc", "size_t added;"), None),
    (same, facts("SWDFT_PAD_WRAP = 4", "SWDFT_PAD_WRAP = 4, SWDFT_PAD_ADDED = 44"), None),
    (same, facts("size_t rows,", "size_t height,"), None),
]

failed = 0
for released, current, words in CASES:
    complaints = "\n".join(abi.breaks(released, current))
    if not (words in complaints if words else not complaints):
        print(f"expected {words or 'no complaint'}, but got: {complaints or 'none'}")
        failed += 1
print(f"abi: {len(CASES) - failed} passed, {failed} failed")
sys.exit(failed)
