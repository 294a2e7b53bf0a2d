#!/usr/bin/env bash
# Runs the tutorials, each of which checks its own result, in the environment that
# scripts/check-python.sh leaves. Their pictures go to build-python/tutorials.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$root/build-python
python=$work/venv/bin/python
if ! "$python" -c 'import swdft' 2>/dev/null; then
    echo "swdft is not installed in $work/venv: run scripts/check-python.sh first" >&2
    exit 1
fi
"$python" -m pip install --quiet --disable-pip-version-check --no-compile matplotlib scipy

# One process runs them all, since importing matplotlib and SciPy without bytecode takes longer than
# the tutorials do.
cd "$root/docs/tutorials"
"$python" - --hop 4 "$work/tutorials" <<'END'
import runpy

for tutorial in ("denoise", "fringes", "interferogram", "terrain", "resolution", "eeg"):
    print("--", tutorial)
    runpy.run_path(f"{tutorial}.py")
END
