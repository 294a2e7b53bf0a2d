"""Writes a program that compares the Fortran module swdft_c with <swdft.h>.

usage: mirror.py swdft.h swdft_c.f90 OUT.c OUT.f90

The names come from the header, so whatever the module lacks fails to compile. The two compilers
then each work out every enumerator, offset and size. Argument lists are compared here, as text.
"""

import re
import sys
from pathlib import Path

header_path, module_path, c_path, fortran_path = map(Path, sys.argv[1:])
header = re.sub(r"/\*.*?\*/", "", header_path.read_text(), flags=re.S)
module = re.sub(r"&\n\s*", "", module_path.read_text())
structs = dict(re.findall(r"typedef struct swdft_(\w+) \{(.*?)\}", header, re.S))


def fields(body):
    """The type and name of each field of a struct, and whether it is an array."""
    for declaration in body.split(";")[:-1]:
        first, *others = declaration.split(",")
        base, declarator = re.fullmatch(r"\s*([\w ]+) (\S+)", first).groups()
        for item in (declarator, *others):
            stars, name, length = re.fullmatch(r"\s*(\**)(\w+)(\[\w+\])?", item).groups()
            yield base + stars, name, bool(length)


def facts():
    """Pairs of a C expression and the Fortran one that must equal it."""
    for name in ["SWDFT_MAX_RANK", *re.findall(r"(SWDFT_\w+) =", header)]:
        yield name, name
    yield "(size_t)(SWDFT_ANY_COVERAGE * 1e35 + 0.5)", "SWDFT_ANY_COVERAGE*1d35 + 0.5"
    for struct, body in structs.items():
        yield f"sizeof(swdft_{struct})", f"c_sizeof({struct})"
        for c_type, name, is_array in fields(body):
            field = f"{struct}%{name}"
            yield f"offsetof(swdft_{struct}, {name})", f"offset(c_loc({struct}), c_loc({field}))"
            yield f"sizeof ((swdft_{struct} *)0)->{name}", f"c_sizeof({field})"
            # Each of these intrinsics compiles for one class of types only.
            if "*" in c_type or "_fn" in c_type:
                yield "0", f"merge(0, 0, c_associated({field}{'(1)' if is_array else ''}))"
            else:
                yield "0", f"0*{'precision' if 'double' in c_type else 'bit_size'}({field})"


def declaration_for(c_type):
    """The start of the Fortran declaration that passes an argument of this C type."""
    base = c_type.replace("const", "").strip(" *\n")
    if base.removeprefix("swdft_") in structs:
        return f"type(swdft_c_{base.removeprefix('swdft_')}), intent"
    if "**" in c_type:
        return "type(c_ptr), intent"
    if base.endswith("_fn"):
        return "type(c_funptr), value"
    if f"typedef enum {base} " in header:
        return "integer(c_int), value"
    by_base = {"size_t": "integer(c_size_t), value", "double": "real(c_double), intent"}
    return by_base.get(base, "type(c_ptr), value")


def check_function(result, name, parameters):
    arguments = re.findall(r"([\w\s]+?[\s*]+)(\w+)(?:,|$)", parameters)
    kind = {"void": "subroutine", "swdft_status": "integer(c_int) function"}.get(
        result.strip(), "type(c_ptr) function"
    )
    names = ", ".join(argument for _, argument in arguments)
    head = f"{kind} swdft_c_{name}({names}) bind(c, name='swdft_{name}')"
    body = re.search(re.escape(head) + r"(.*?)\n\s*end ", module, re.S)
    if not body:
        sys.exit(f"swdft_c lacks: {head}")
    for c_type, argument in arguments:
        declaration = declaration_for(c_type)
        if not re.search(rf"{re.escape(declaration)}.*::.*\b{argument}\b", body[1]):
            sys.exit(f"swdft_c_{name} must declare {argument} as {declaration}")


for function in re.findall(r"^SWDFT_API (.*?)swdft_(\w+)\((.*?)\);", header, re.S | re.M):
    check_function(*function)

pairs = list(facts())
c_values = "".join(f"    {c},\n" for c, _ in pairs)
c_path.write_text(f"#include <swdft.h>\nconst size_t in_c[] = {{\n{c_values}}};\n")
variables = "".join(f"type(swdft_c_{struct}), target :: {struct}\n" for struct in structs)
checks = "".join(
    f"call check({i}, '{c}', &\n    int({fortran}))\n" for i, (c, fortran) in enumerate(pairs, 1)
)
fortran_path.write_text(f"""\
module expected
use, intrinsic :: iso_c_binding
integer(c_size_t), bind(c) :: in_c({len(pairs)})
end module

program mirror
use expected
use swdft_c
{variables}{checks}
contains
integer function offset(base, field)
    type(c_ptr), intent(in) :: base, field
    offset = int(transfer(field, 0_c_intptr_t) - transfer(base, 0_c_intptr_t))
end function
subroutine check(i, name, value)
    integer, intent(in) :: i, value
    character(*), intent(in) :: name
    if (value == in_c(i)) return
    print *, name, ' is', in_c(i), 'in C but', value, 'in Fortran'
    error stop
end subroutine
end program
""")
