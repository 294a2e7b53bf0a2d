#!/usr/bin/env bash
# Builds FFTW in float and double from the distribution's source package, with this processor's
# instruction sets up to SWDFT_ISA, and prints the folder that holds the libraries.
#   bench/build-fftw.sh FOLDER   where the source and the builds are kept
set -euo pipefail

mkdir -p "${1:?usage: $0 FOLDER}"
cd "$1"
top=$PWD

# With lists of its own, so that the system's sources and package state stay as they are.
fetch_source() {
    [[ -d fftw-source ]] && return
    local scratch=$top/fftw-apt
    mkdir -p "$scratch/lists/partial" "$scratch/source"
    apt-cache madison libfftw3-dev |
        awk '$NF == "Packages" { sub("/", " ", $6); print "deb-src", $5, $6; exit }' \
            >"$scratch/sources.list"
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$scratch/sources.list"
        -o Dir::Etc::SourceParts=/dev/null -o "Dir::State::Lists=$scratch/lists"
        -o "Dir::Cache=$scratch" -o "APT::Sandbox::User=$(id -un)")
    "${apt[@]}" update
    (cd "$scratch" && "${apt[@]}" source --download-only fftw3)
    tar -xf "$scratch"/fftw3_*.orig.tar.?z -C "$scratch/source" --strip-components 1
    mv "$scratch/source" fftw-source
    rm -r "$scratch"
}

has() {
    grep -qw "$1" /proc/cpuinfo
}

compiler=${CC:-gcc}
sets=()
case $(uname -m) in
x86_64)
    sets=(sse2)
    if [[ ${SWDFT_ISA:-} != baseline ]] && has avx2 && has fma; then
        sets+=(avx avx2)
        # Many of FFTW's real transforms are scalar code, which gains from these too.
        compiler+=" -mavx2 -mfma"
        if [[ ${SWDFT_ISA:-} != avx2 ]] && has avx512f; then
            sets+=(avx512)
        fi
    fi
    ;;
aarch64) sets=(neon armv8-cntvct-el0) ;;
esac
if command -v ccache >/dev/null; then
    compiler="ccache $compiler"
fi

build() {
    local work=$top/fftw-work
    rm -rf "$work"
    mkdir "$work"
    cd "$work"
    ../fftw-source/configure CC="$compiler" --enable-shared --disable-static --disable-fortran \
        --disable-doc --disable-dependency-tracking "${sets[@]/#/--enable-}" "$@"
    make -j "$(nproc)"
    cp -P .libs/libfftw3*.so* "$libraries.part"
    rm -r "$work"
}

libraries=$top/fftw$(printf -- '-%s' "${sets[@]:-plain}")
if [[ ! -d $libraries ]]; then
    echo "Building $libraries, which takes some minutes. Its log is fftw.log, beside it." >&2
    fetch_source >&2
    mkdir -p "$libraries.part"
    (build --enable-float) >fftw.log 2>&1
    (build) >>fftw.log 2>&1
    mv "$libraries.part" "$libraries"
fi
echo "$libraries"
