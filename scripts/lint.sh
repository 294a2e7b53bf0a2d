#!/usr/bin/env bash
# Format, lint and type checks, and the rule that each folder of src/ includes only those below it.
# clang-tidy reads the compile commands of build/, so run scripts/test.sh first.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/deps.sh

need_packages clang-format clang-tidy libomp-dev shellcheck python3-dev python3-venv git
tools=build-lint/bin
if [[ ! -x $tools/mypy ]]; then
    python3 -m venv build-lint
    $tools/pip install -q --no-compile ruff==0.14.0 mypy==1.18.2 numpy matplotlib scipy-stubs \
        dask xarray
fi

# The analyser follows fewer paths through each function than its default, to keep CI short.
tidy=(clang-tidy --quiet --extra-arg={-Xclang,-analyzer-config,-Xclang,max-nodes=15000})

files() {
    git ls-files --cached --others --exclude-standard "$@"
}

check_layers() {
    local layers=(api plan ops run transform pass kernels platform) above=(cli python fortran mpi) layer faults=0
    forbid() {
        local folder=$1 IFS='|'
        shift
        if grep -rnE "#include +[\"<](\.\./)*($*)/" "src/$folder"; then
            faults=1
        fi
    }
    forbid formats "${above[@]}"
    above+=(formats)
    for layer in "${above[@]}"; do
        forbid "$layer" "${layers[@]}"
    done
    for layer in "${layers[@]}"; do
        forbid "$layer" "${above[@]}"
        above+=("$layer")
    done
    if grep -rnP '#include +"(?!options/)' src/options; then
        faults=1
    fi
    if grep -rnE 'pragma omp|omp\.h|alloc\(|platform/(memory|topology)' src/kernels; then
        faults=1
    fi
    return $faults
}

# Sources that build/ lacks, or has only inside the kernels' unity files. Baseline kernels need none
# of the wider intrinsics, whose headers take longer to check than they do.
tidy_others() {
    local flags=(-std=c11 -D_GNU_SOURCE -Iinclude -Isrc -DSW_BUILD=lint -DSW_ISA=SW_ISA_BASELINE
        -DSW_VECTOR_BYTES=16 -DSW_SINGLE=1 -DSW_ISAS_BUILT=1
        -isystem "$(python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')")
    [[ $(uname -m) != x86_64 ]] || flags+=(-D__IMMINTRIN_H -include emmintrin.h)
    files src/kernels/{shared,bins,lone}/'*.c' 'src/python/*.c' '*/fuzz_*.c' |
        xargs -P "$(nproc)" -I{} "${tidy[@]}" {} -- "${flags[@]}" -DSW_POSITIONS=0
    files 'src/kernels/positions/*.c' src/kernels/shared/level.c |
        xargs -P "$(nproc)" -I{} "${tidy[@]}" {} -- "${flags[@]}" -DSW_POSITIONS=1
}

# One file at a time: the analyser misreads va_start in any later file of a run. A file that is
# compiled several times is checked with its first command only.
tidy_built() {
    python3 - <<'END' | xargs -P "$(nproc)" -n 1 "${tidy[@]}" -p build-lint
import json
commands = {c["file"]: c for c in reversed(json.load(open("build/compile_commands.json")))}
with open("build-lint/compile_commands.json", "w") as file:
    json.dump(list(commands.values()), file)
print(*(name[3:] for name in commands if name.startswith("../") and name.endswith(".c")))
END
}

check_layers
python3 scripts/cycles.py src
files '*.c' '*.h' '*.cpp' | xargs clang-format --dry-run --Werror
files '*.sh' .ci/run | xargs shellcheck -x
$tools/ruff check --quiet .
$tools/ruff format --quiet --check .
$tools/mypy
{
    tidy_built
    tidy_others
} 2>&1 | { grep -v ' warnings\? generated\.$' || true; }
