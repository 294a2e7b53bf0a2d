"""Fails if two modules under a folder use each other.

usage: cycles.py FOLDER

A C module is x.c with x.h. It uses another if it includes that one's header, or names a function
that the other defines, wherever that is declared. A Python module uses those that it imports.
"""

import re
import sys
from collections import defaultdict
from pathlib import Path

NOT_CODE = re.compile(r"/\*.*?\*/|//[^\n]*|\"(?:\\.|[^\"\\\n])*\"|'(?:\\.|[^'\\\n])*'", re.S)
# clang-format starts a definition in the first column, and gives its brace a line of its own.
DEFINITION = re.compile(r"^(?!static\b)\w[^;{}()=#]*?\b([a-z]\w*)\([^;{}]*\)\n\{", re.M)

Uses = dict[tuple[Path, Path], str]  # from (user, used) to the first evidence


def c_uses(root: Path) -> Uses:
    texts = {path: path.read_text() for path in sorted(root.rglob("*.[ch]"))}
    code = {path: NOT_CODE.sub("", text) for path, text in texts.items()}
    definers = defaultdict(set)
    for path in code:
        for name in DEFINITION.findall(code[path]):
            definers[name].add(path.with_suffix(""))
    uses: Uses = {}
    for path, text in texts.items():
        user = path.with_suffix("")
        for name in re.findall(r'^#include "(.+)"', text, re.M):
            found = [folder / name for folder in path.parents if folder / name in texts]
            if found:
                uses.setdefault((user, found[0].with_suffix("")), name)
        # A header only declares functions; a member may share a function's name.
        for name in re.findall(r"(?<![.>\w])\w+", code[path]) if path.suffix == ".c" else []:
            for used in definers[name] if user not in definers[name] else []:
                uses.setdefault((user, used), name)
    return uses


def python_uses(root: Path) -> Uses:
    return {
        (path, path.with_name(f"{name}.py")): name
        for path in sorted(root.rglob("*.py"))
        for module, names in re.findall(r"^ *from \.(\w*) import (.*)", path.read_text(), re.M)
        for name in ([module] if module else re.findall(r"\w+", names))
    }


def main() -> None:
    root = Path(sys.argv[1])
    uses = c_uses(root) | python_uses(root)
    pairs = [
        f"{a} uses {b} ({uses[a, b]}), which uses it ({uses[b, a]})"
        for a, b in sorted(uses)
        if a < b and (b, a) in uses
    ]
    if pairs:
        sys.exit("\n".join(pairs))


if __name__ == "__main__":
    main()
