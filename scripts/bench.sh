#!/usr/bin/env bash
# Builds and runs the benchmark, and leaves its rows in build-bench/results.csv.
#   scripts/bench.sh [--peers] [options, groups and cases: see --help]
# --peers also fetches Intel MKL and ducc0 from PyPI, and races them.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/deps.sh

peers=$PWD/build-peers
options=(-Dbench=enabled -Dmkl_root= -Dducc0_root=)

fetch_peers() {
    need_packages python3-venv g++
    [[ -x $peers/bin/pip ]] || python3 -m venv "$peers"
    if [[ $(uname -m) == x86_64 ]]; then
        "$peers/bin/pip" install -q --no-deps mkl==2026.2.2 mkl-include==2026.2.2
        ln -sf "$peers"/lib/libmkl_rt.so.[0-9] "$peers/lib/libmkl_rt.so"
        options+=("-Dmkl_root=$peers")
    fi
    if [[ ! -d $peers/ducc0/src ]]; then
        "$peers/bin/pip" download -q --no-deps --no-binary ducc0 -d "$peers" ducc0==0.42.0
        mkdir -p "$peers/ducc0"
        tar -xf "$peers"/ducc0-*.tar.gz -C "$peers/ducc0" --strip-components 1
    fi
    options+=("-Dducc0_root=$peers/ducc0")
}

need_packages "${library_packages[@]}" libfftw3-dev
if [[ ${1:-} == --peers ]]; then
    shift
    fetch_peers
fi
configure build-bench "${options[@]}"
ninja -C build-bench bench/swdft-bench
build-bench/bench/swdft-bench --csv build-bench/results.csv "$@"
