#!/usr/bin/env bash
# Fails if a released symbol, signature, enum value or struct layout has changed. New functions, new
# enumerators and fields appended to structs that start with `size` pass; --update records them.
# usage: scripts/check-abi.sh [--update] [BUILD_DIR]    (default: build; it must have MPI)
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
options=()
if [[ ${1:-} == --update ]]; then
    options=(--update)
    shift
fi
build=${1:-$root/build}
# shellcheck source=scripts/deps.sh
source "$root/scripts/deps.sh"
need_packages clang

# usage: compare NAME DIRECTORY COMPILER_FLAG...
compare() {
    local library=$build/$2/lib$1.so
    if [[ ! -e $library ]]; then
        echo "$library is missing: the check needs a finished build, with MPI" >&2
        exit 1
    fi
    python3 "$root/scripts/abi.py" "${options[@]}" "$root/scripts/abi/$1.txt" \
        "$root/include/$1.h" "$library" "-I$root/include" "${@:3}"
}

compare swdft src
read -ra mpi_flags <<<"$(pkg-config --cflags mpi-c)"
compare swdft_mpi src/mpi "${mpi_flags[@]}"

python3 "$root/tests/install/abi_mutations.py" "$build/src/libswdft.so"
