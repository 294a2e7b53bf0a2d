#!/usr/bin/env bash
# Builds the libFuzzer targets with ASan and UBSan, and runs each for a time.
# Usage: scripts/fuzz.sh [SECONDS [TARGET...]]    (default: 10 seconds, every target)
# Corpora and findings stay in build-fuzz/. Run a target on a finding's file to repeat it.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-10}
if ! [[ $seconds =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: scripts/fuzz.sh [SECONDS [TARGET...]]" >&2
    exit 2
fi
build="build-fuzz"

source scripts/deps.sh
need_packages "${library_packages[@]}" libcmocka-dev libfftw3-dev libtiff-dev \
    clang libclang-rt-dev libomp-dev
ignore=$PWD/tests/cli/fuzz/ignorelist.txt
flags="-gline-tables-only -fno-sanitize-recover=all -fsanitize=fuzzer-no-link"
flags+=" '-fsanitize-ignorelist=$ignore' '-fsanitize-coverage-ignorelist=$ignore'"
# For a short run, optimising would take longer than fuzzing.
CC=clang configure "$build" -Dfuzz=enabled -Dtests=enabled -Dcli=enabled -Dtiff=enabled \
    -Ddefault_library=static -Doptimization=$((seconds >= 30)) -Dauto_features=disabled -Disa=host \
    -Db_sanitize=address,undefined -Db_lundef=false -Dc_args="$flags"
export UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1

mapfile -t targets < <(ninja -C "$build" -t targets all |
    sed -n 's|^\(.*/fuzz-[a-z_-]*\): c_LINKER.*|\1|p')

passed=0
failed=0
for target in "${targets[@]}"; do
    name=${target##*/fuzz-}
    if (($# > 1)) && [[ " ${*:2} " != *" $name "* ]]; then
        continue
    fi
    ninja -C "$build" "$target"
    corpora=("$build/corpus/$name")
    mkdir -p "${corpora[0]}"
    seeds=$(dirname "$target")/fuzz/seeds/$name
    if [[ -d $seeds ]]; then
        corpora+=("$seeds")
    fi
    log=$build/$name.log
    if "$build/$target" -max_total_time="$seconds" -timeout=20 -max_len=1280 \
        -artifact_prefix="$build/$name-" "${corpora[@]}" >"$log" 2>&1; then
        echo "$name: $(tail -n 1 "$log")"
        passed=$((passed + 1))
    else
        tail -n 60 "$log"
        failed=$((failed + 1))
    fi
done
echo "fuzz: $passed passed, $failed failed"
((passed > 0 && failed == 0))
