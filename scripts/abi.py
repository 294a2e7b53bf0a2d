"""Compares a library's binary interface with its released baseline; check-abi.sh is the way in.

An interface is a list of facts, one a line. It is compatible with the baseline if every released
fact still holds. Structs that start with `size` may grow, but only beyond their released size:
a field inside the old tail padding would be read from the uninitialised bytes of old callers.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Facts = dict[str, str]


def run(*command: str | Path, stdin: str = "") -> str:
    return subprocess.run(
        command, input=stdin, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def declarations(header: Path, flags: list[str]) -> Iterator[tuple[str, str, list[str]]]:
    """Each fact's name, with a printf format and C expressions for its value."""
    for macro in re.findall(r"^#define (SWDFT_\w+) .*\d", header.read_text(), re.M):
        yield f"macro {macro}", "%lld", [f"(long long)({macro})"]
    tree = json.loads(run("clang", *flags, "-fsyntax-only", "-Xclang", "-ast-dump=json", header))
    # The tree holds the included headers too; a header's own names start with its name.
    for node in tree["inner"]:
        if node.get("name", "").startswith(header.stem + "_"):
            yield from describe(node)


def describe(node: dict[str, Any]) -> Iterator[tuple[str, str, list[str]]]:
    name, members = node["name"], node.get("inner", [])
    if node["kind"] == "EnumDecl":
        yield f"enum {name}", "%zu bytes", [f"sizeof(enum {name})"]
        for member in members:
            yield f"enumerator {name}.{member['name']}", "%d", [member["name"]]
    elif node["kind"] == "RecordDecl":
        if node.get("completeDefinition"):
            struct = f"{node['tagUsed']} {name}"
            yield f"struct {name}", "%zu bytes", [f"sizeof({struct})"]
            for field in (member for member in members if member["kind"] == "FieldDecl"):
                place = [f"offsetof({struct}, {field['name']})"]
                yield f"field {name}.{field['name']}", f"%zu {field['type']['qualType']}", place
    else:
        kind = node["kind"].removesuffix("Decl").lower()
        yield f"{kind} {name}", node["type"]["qualType"], []


def header_facts(header: Path, flags: list[str]) -> Facts:
    """Clang lists the declarations, and a program that it compiles prints the numbers."""
    prints = "".join(
        f'printf("{name}: {form}\\n"{"".join(", " + value for value in values)});\n'
        for name, form, values in declarations(header, flags)
    )
    source = f'#include "{header.resolve()}"\n#include <stdio.h>\nint main(void) {{\n{prints}}}\n'
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch, "facts")
        run("clang", *flags, "-x", "c", "-", "-o", program, stdin=source)
        return parse(run(program))


def library_facts(library: Path) -> Facts:
    facts = {"soname": " ".join(re.findall(r"SONAME\s+(\S+)", run("objdump", "-p", library)))}
    for line in run("nm", "--dynamic", "--defined-only", library).splitlines():
        facts[f"symbol {line.split()[-1]}"] = "exported"
    return facts


def parse(text: str) -> Facts:
    return dict(line.split(": ", 1) for line in text.splitlines() if not line.startswith("#"))


def leading_number(value: str) -> int:
    return int(value.split()[0])


def breaks(released: Facts, current: Facts) -> Iterator[str]:
    for name, value in released.items():
        kind, _, subject = name.partition(" ")
        size_led = kind == "struct" and released.get(f"field {subject}.size") == "0 size_t"
        if name not in current:
            yield f"{name} is gone"
        elif current[name] != value and not (
            size_led and leading_number(current[name]) > leading_number(value)
        ):
            yield f"{name} was '{value}' and is now '{current[name]}'"
    for name, value in current.items():
        kind, _, subject = name.partition(" ")
        old_size = released.get(f"struct {subject.partition('.')[0]}")
        is_added_field = kind == "field" and name not in released
        if is_added_field and old_size and leading_number(value) < leading_number(old_size):
            yield f"{name} lies within the struct's released {old_size}"
        if kind == "symbol" and f"function {subject}" not in current:
            yield f"{subject} is exported but not declared"
        if kind == "function" and f"symbol {subject}" not in current:
            yield f"{subject} is declared but not exported"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--update", action="store_true", help="rewrite the baseline")
    for name in ("baseline", "header", "library"):
        parser.add_argument(name, type=Path)
    parser.add_argument("flags", nargs=argparse.REMAINDER, help="for compiling the header")
    args = parser.parse_args()

    current = header_facts(args.header, args.flags) | library_facts(args.library)
    if args.update:
        lines = "".join(f"{name}: {value}\n" for name, value in current.items())
        args.baseline.write_text(
            "# The released interface on 64-bit Linux; a field's number is its offset.\n"
            "# Written by scripts/check-abi.sh --update.\n" + lines
        )
    released = parse(args.baseline.read_text())
    problems = list(breaks(released, current))
    for problem in problems:
        print(f"{args.library.name}: {problem}")
    if added := [name for name in current if name not in released]:
        print(f"{args.library.name}: unprotected until --update records them: {', '.join(added)}")
    print(f"{args.library.name}: {len(released)} released facts, {len(problems)} problems")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
