#!/usr/bin/env bash
# Measures strong and weak scaling on this machine, beside FFTW and the memory limit, and recommends
# OpenMP settings. The CSV, plots and topology go to build-scaling/.
#   scripts/scaling.sh [options: see --help]
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
(
    cd "$root"
    source scripts/deps.sh
    need_packages "${library_packages[@]}" libfftw3-dev python3-matplotlib
    # Debian has lstopo in two packages that exclude each other.
    command -v lstopo-no-graphics >/dev/null || need_packages hwloc-nox
    configure build-bench -Dbench=enabled
    ninja -C build-bench bench/scaling/scaling-probe
) >&2

# Debian's Matplotlib belongs to the system's Python, which need not be first on the path.
python=python3
python3 -c 'import matplotlib' 2>/dev/null || [[ ! -x /usr/bin/python3 ]] || python=/usr/bin/python3
exec "$python" "$root/bench/scaling/scaling.py" \
    --probe "$root/build-bench/bench/scaling/scaling-probe" "$@"
