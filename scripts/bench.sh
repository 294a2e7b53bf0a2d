#!/usr/bin/env bash
# Builds and runs the benchmark, and leaves its rows in build-bench/results.csv.
#   scripts/bench.sh [--peers] [--against REV] [options, groups and cases: see --help]
# --peers races Intel MKL and ducc0 from PyPI too, and in place of the system's FFTW one that is
# built for this processor. They are kept in build-peers/.
# --against builds that commit in build-against/, and races it as "release"; or "none". The default
# is the commit that the speed targets are set against, if the checkout has it.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/deps.sh

yardstick=019cf46
peers=$PWD/build-peers
options=(-Dbench=enabled -Dmkl_root= -Dducc0_root=)
release=()
libraries=${LD_LIBRARY_PATH:-}
against=$(git rev-parse --quiet --verify "$yardstick^{commit}" 2>/dev/null || echo none)

fetch_peers() {
    need_packages python3-venv g++ make
    libraries=$(bench/build-fftw.sh "$peers")${libraries:+:$libraries}
    [[ -x $peers/bin/pip ]] || python3 -m venv "$peers"
    if [[ $(uname -m) == x86_64 ]]; then
        "$peers/bin/python" -m pip install -q --no-deps mkl==2026.2.2 mkl-include==2026.2.2
        ln -sf "$peers"/lib/libmkl_rt.so.[0-9] "$peers/lib/libmkl_rt.so"
        options+=("-Dmkl_root=$peers")
    fi
    if [[ ! -d $peers/ducc0/src ]]; then
        "$peers/bin/python" -m pip download -q --no-deps --no-binary ducc0 -d "$peers" ducc0==0.42.0
        mkdir -p "$peers/ducc0"
        tar -xf "$peers"/ducc0-*.tar.gz -C "$peers/ducc0" --strip-components 1
    fi
    options+=("-Dducc0_root=$peers/ducc0")
}

# Each commit has a folder of its own, since the dates of extracted files would mislead ninja.
build_commit() {
    need_packages git
    local commit folder
    commit=$(git rev-parse --verify --short=12 "$1^{commit}")
    folder=build-against/$commit
    if [[ ! -d $folder ]]; then
        mkdir -p "$folder.part"
        git archive "$commit" | tar -x -C "$folder.part"
        mv "$folder.part" "$folder"
    fi
    (cd "$folder" && configure build -Dauto_features=disabled -Ddefault_library=shared)
    ninja -C "$folder/build"
    release=(--release "$folder/build/src/libswdft.so")
}

need_packages "${library_packages[@]}" libfftw3-dev libpng-dev
while true; do
    case ${1:-} in
    --peers)
        fetch_peers
        shift
        ;;
    --against)
        against=${2:?--against needs a commit}
        shift 2
        ;;
    *) break ;;
    esac
done
[[ $against == none ]] || build_commit "$against"
if [[ ${SWDFT_ISA:-avx512} == avx512 ]]; then
    options+=(-Dducc0_avx512=true)
else
    options+=(-Dducc0_avx512=false)
fi
configure build-bench "${options[@]}"
ninja -C build-bench bench/swdft-bench
LD_LIBRARY_PATH=$libraries build-bench/bench/swdft-bench --csv build-bench/results.csv \
    "${release[@]}" "$@"
