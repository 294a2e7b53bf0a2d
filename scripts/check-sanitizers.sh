#!/usr/bin/env bash
# Runs the tests under sanitizers, built by clang with warnings as errors.
#   scripts/check-sanitizers.sh address   ASan, LeakSanitizer and UBSan, on MPI too
#   scripts/check-sanitizers.sh thread    ThreadSanitizer, on LLVM's OpenMP runtime
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/deps.sh

need_packages "${test_packages[@]}" clang libclang-rt-dev libomp-dev
# Checks that cannot carry on after a finding take a quarter less time to compile. The library is
# optimised even so: see src/meson.build.
common=(-Dwerror=true -Db_lundef=false -Ddebug=true -Doptimization=0 -Dtests=enabled
    -Dfortran=disabled -Dc_args='-gline-tables-only -fno-sanitize-recover=all')
export CC=clang SWDFT_TEST_SCALE=${SWDFT_TEST_SCALE:-0.1} KMP_BLOCKTIME=0

case ${1:-} in
address)
    need_packages libopenmpi-dev openmpi-bin
    configure build-asan "${common[@]}" -Dmpi=enabled -Disa=host -Db_sanitize=address,undefined
    # LLVM's OpenMP runtime leaks some of its own thread records. With stacks of two frames, only what
    # it allocates itself matches, and not what is allocated inside a parallel region.
    echo leak:libomp.so >build-asan/leaks.supp
    LSAN_OPTIONS=suppressions=$PWD/build-asan/leaks.supp \
        ASAN_OPTIONS=allocator_may_return_null=1:malloc_context_size=2 UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
        meson test -C build-asan --print-errorlogs --no-suite install --no-suite slow
    ;;
thread)
    # Races do not depend on the instruction set.
    configure build-tsan "${common[@]}" -Db_sanitize=thread -Disa=baseline -Dcli=disabled \
        -Dbench=disabled -Dmpi=disabled
    # Archer tells ThreadSanitizer how OpenMP synchronises.
    archer=$(dirname "$(realpath "$(command -v clang)")")/../lib/libarcher.so
    OMP_TOOL_LIBRARIES=$archer TSAN_OPTIONS=ignore_noninstrumented_modules=1:halt_on_error=1 \
        SWDFT_TEST_SCALE=0.05 meson test -C build-tsan --print-errorlogs \
        threads threads-small-teams invariance inverse_invariance average holes-fill two_inputs
    ;;
*)
    echo "usage: $0 address|thread" >&2
    exit 2
    ;;
esac
