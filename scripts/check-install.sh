#!/usr/bin/env bash
# Installs a build into a scratch directory and uses it as other projects would: through
# pkg-config, CMake and a Meson subproject.
# usage: scripts/check-install.sh [BUILD_DIR]    (default: build; set CC and FC as for that build)
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
build=$(cd "${1:-$root/build}" && pwd)
sources=$root/tests/install
# shellcheck source=scripts/deps.sh
source "$root/scripts/deps.sh"
# Debian's hwloc.pc names libudev for static links, but its package does not depend on it.
need_packages cmake g++ libudev-dev

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

passed=0
# usage: check NAME COMMAND...    Shows the command's output only if it fails.
check() {
    # In a condition, the subshell would ignore set -e.
    set +e
    (
        set -ex
        "${@:2}"
    ) >log 2>&1
    local status=$?
    set -e
    if ((status != 0)); then
        cat log
        echo "FAILED: $1"
        exit 1
    fi
    echo "ok: $1"
    passed=$((passed + 1))
}

check "meson install" meson install -C "$build" --destdir "$scratch/stage"
libdir=$(dirname "$(dirname "$(find "$scratch/stage" -name swdft.pc)")")
prefix=$(dirname "$(dirname "$(find "$scratch/stage" -name swdft.h)")")
strict=(-Wall -Wextra -pedantic -Werror)

installed() {
    [[ -e $libdir/pkgconfig/$1.pc ]] || { echo "not built, so not checked: $1" && false; }
}

# usage: link_and_run "PKG-CONFIG ARGUMENTS" COMPILER ARGUMENT...
link_and_run() {
    local query flags text
    read -ra query <<<"$1"
    text=$(PKG_CONFIG_PATH=$libdir/pkgconfig PKG_CONFIG_SYSROOT_DIR=$scratch/stage \
        pkg-config --cflags --libs "${query[@]}")
    read -ra flags <<<"$text"
    "${@:2}" "${flags[@]}" -o program
    LD_LIBRARY_PATH=$libdir ./program
}

# usage: expect_linkage shared|static PROGRAM
expect_linkage() {
    local dynamic found=static
    dynamic=$(readelf -d "$2")
    [[ $dynamic != *libswdft.so* ]] || found=shared
    [[ $found == "$1" ]]
}

pkg_config_shared() {
    link_and_run swdft "${CC:-cc}" -std=c99 "${strict[@]}" "$sources/consumer.c"
    expect_linkage shared program
}

pkg_config_static() {
    link_and_run "--static swdft" "${CC:-cc}" "$sources/consumer.c" -Wl,--as-needed -l:libswdft.a
    expect_linkage static program
}

with_cmake() {
    cmake -S "$sources/cmake" -B cmake -G Ninja -DCMAKE_PREFIX_PATH="$prefix" "$@"
    cmake --build cmake
    LD_LIBRARY_PATH=$libdir ctest --test-dir cmake --output-on-failure --no-tests=error
    expect_linkage shared cmake/shared
    expect_linkage static cmake/static
}

# usage: mpi_from_cxx LANGUAGES
mpi_from_cxx() {
    cmake -S "$sources/cmake_cxx" -B "cmake-$1" -G Ninja -DCMAKE_PREFIX_PATH="$prefix" \
        -DLANGUAGES="${1/-/;}"
    cmake --build "cmake-$1"
    LD_LIBRARY_PATH=$libdir "cmake-$1/mpi"
}

# Also shows that the library needs nothing but hwloc: pkg-config is left no other package to find.
# And it compiles the kernels of every instruction set, which BUILD_DIR may lack.
as_subproject() {
    mkdir -p parent/subprojects packages
    cp "$sources/meson/meson.build" "$sources/consumer.c" parent
    ln -s "$root" parent/subprojects/swdft
    grep -v '^Requires' "$(pkg-config --variable=pcfiledir hwloc)/hwloc.pc" >packages/hwloc.pc
    PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$PWD/packages meson setup parent/build parent \
        --buildtype=plain --werror -Dswdft:werror=true --auto-features=disabled \
        --force-fallback-for=swdft
    meson test -C parent/build --print-errorlogs consumer
}

# Only set up, since optimised kernels take minutes to compile. The last -O is the one that counts.
under_debug_parent() {
    meson setup parent/debug parent --buildtype=debug --auto-features=disabled \
        --force-fallback-for=swdft
    python3 - parent/debug/compile_commands.json <<'END'
import json, re, sys
commands = json.load(open(sys.argv[1]))
found = {("swdft" in c["output"], re.findall(r" -O(\w)", c["command"])[-1]) for c in commands}
assert found == {(True, "3"), (False, "0")}, found
assert all("-DNDEBUG" in c["command"] for c in commands if "/src/api/" in c["file"])
END
}

check "pkg-config, shared, C99" pkg_config_shared
check "pkg-config, static" pkg_config_static
check "pkg-config, C++11" link_and_run swdft "${CXX:-c++}" -std=c++11 "${strict[@]}" \
    -x c++ "$sources/consumer.c"

cmake_options=()
if installed swdft-fortran; then
    python3 "$root/tests/examples/extract_code.py" "$root/docs/fortran.md" fortran 1 manual.f90
    check "pkg-config, Fortran" link_and_run swdft-fortran "${FC:-gfortran}" manual.f90
    cmake_options+=("-DFORTRAN_SOURCE=$scratch/manual.f90")
fi
if installed swdft-mpi; then
    check "pkg-config, MPI" link_and_run swdft-mpi mpicc "$sources/consumer_mpi.c"
    check "CMake, MPI, C++ alone" mpi_from_cxx CXX
    check "CMake, MPI, C++ beside C" mpi_from_cxx C-CXX
    cmake_options+=(-DWITH_MPI=ON)
fi
check "CMake's find_package" with_cmake "${cmake_options[@]}"
check "Meson subproject, with hwloc alone" as_subproject
check "Meson subproject, optimised under a debug parent" under_debug_parent

echo "install: $passed passed, 0 failed"
