#!/usr/bin/env bash
# Builds the Python package in each of the three ways that users install it, and tests the wheel.
# usage: scripts/check-python.sh [PYTEST_ARGUMENT...]    (PYTHON chooses the interpreter)
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$root/build-python
# shellcheck source=scripts/deps.sh
source "$root/scripts/deps.sh"
need_packages "${library_packages[@]}" git python3-dev python3-venv
[[ -f $root/build/build.ninja ]] || (cd "$root" && configure build -Disa=host)
ninja -C "$root/build" src/libswdft.a

[[ -x $work/venv/bin/pip ]] || "${PYTHON:-python3}" -m venv "$work/venv"
export PATH=$work/venv/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1
# The tests start several interpreters, and each would compile dask and xarray anew.
unset PYTHONDONTWRITEBYTECODE
pip install --quiet --no-compile meson-python mypy numpy pytest scipy \
    cftime 'dask[array,distributed]' h5py pandas threadpoolctl xarray zarr

# Away from the sources, so that only an installed package can be imported.
cd "$work"
rm -rf wheel site
# Each way has only to install and run, so its library is compiled without optimisation, and one
# build directory serves both the checkout and the wheel.
quick=(--config-settings=setup-args={-Dbuildtype=plain,-Disa=baseline})
reuse=("${quick[@]}" --no-build-isolation --config-settings=build-dir="$work/meson")

# usage: install_and_try PIP_ARGUMENT...
install_and_try() {
    echo "pip install $*"
    pip install --quiet --no-deps --target site "$@"
    PYTHONPATH=site python "$root/tests/python/smoke.py" "$work/site"
    rm -r site
}

install_and_try "${reuse[@]}" "$root"
# This way sees the last commit only, and fetches its own build tools as it would for a user.
install_and_try "${quick[@]}" "git+file://$root"

pip wheel --quiet --no-deps --wheel-dir wheel "${reuse[@]}" "$root"
echo "pip install" wheel/*.whl
pip install --quiet --no-deps --force-reinstall wheel/*.whl
python "$root/tests/python/smoke.py" "$(python -c 'import site; print(site.getsitepackages()[0])')"

# The tests get the extension that scripts/wheel.sh makes, which takes too long to run here: on the
# stable ABI and an optimised library, which is that of build/.
extension=$(python -c 'import swdft._core; print(swdft._core.__file__)')
flags=(-I "$(python -c 'import sysconfig; print(sysconfig.get_path("include"))')")
python -c 'import sys; sys.exit(sys.version_info >= (3, 11))' || flags+=(-DPy_LIMITED_API=0x030B0000)
read -ra hwloc <<<"$(pkg-config --libs hwloc)"
gcc -O2 -shared -fPIC -fvisibility=hidden -Werror=implicit-function-declaration "${flags[@]}" \
    -I "$root/include" -I "$root/src" "$root"/src/python/*.c \
    "$root/build/src/libswdft.a" -Wl,--exclude-libs,ALL -fopenmp "${hwloc[@]}" -lm -o "$extension"
pytest -q -o cache_dir="$work/pytest" "$root/tests/python" "$@"
