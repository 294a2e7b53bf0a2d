#!/usr/bin/env bash
# Builds the Python package in each of the three ways that users install it, and tests the wheel.
# usage: scripts/check-python.sh [PYTEST_ARGUMENT...]    (PYTHON chooses the interpreter)
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$root/build-python
# shellcheck source=scripts/deps.sh
source "$root/scripts/deps.sh"
need_packages "${library_packages[@]}" git python3-dev python3-venv

[[ -x $work/venv/bin/pip ]] || "${PYTHON:-python3}" -m venv "$work/venv"
export PATH=$work/venv/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1
pip install --quiet --no-compile meson-python mypy numpy pytest scipy \
    'dask[array,distributed]' h5py pandas threadpoolctl xarray zarr

# Away from the sources, so that only an installed package can be imported.
cd "$work"
rm -rf wheel site
# The library has its own tests, so it is compiled without optimisation here, and one build
# directory serves both the checkout and the wheel.
quick=--config-settings=setup-args=-Dbuildtype=plain
reuse=("$quick" --no-build-isolation --config-settings=build-dir="$work/meson")

# usage: install_and_try PIP_ARGUMENT...
install_and_try() {
    echo "pip install $*"
    pip install --quiet --no-deps --target site "$@"
    PYTHONPATH=site python "$root/tests/python/smoke.py" "$work/site"
    rm -r site
}

# scripts/wheel.sh takes too long to run here, but the extension must keep to its stable ABI.
if python -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    gcc -fsyntax-only -Werror=implicit-function-declaration -DPy_LIMITED_API=0x030B0000 \
        -I "$(python -c 'import sysconfig; print(sysconfig.get_path("include"))')" \
        -I "$root/include" -I "$root/src" "$root"/src/python/*.c
fi

install_and_try "${reuse[@]}" "$root"
# This way sees the last commit only, and fetches its own build tools as it would for a user.
install_and_try "$quick" "git+file://$root"

pip wheel --quiet --no-deps --wheel-dir wheel "${reuse[@]}" "$root"
echo "pip install" wheel/*.whl
pip install --quiet --no-deps --force-reinstall wheel/*.whl
pytest -q -o cache_dir="$work/pytest" "$root/tests/python" "$@"
