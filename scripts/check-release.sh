#!/usr/bin/env bash
# Tries the last commit as users get it, in a scratch directory. It is too slow for CI, since each
# part optimises every kernel anew.
#   scripts/check-release.sh [PART...]    (default: all three)
#   clone   the README's two commands, in a fresh clone
#   wheel   scripts/wheel.sh in a clone; then its licences, and a map and a filter from the wheel
#   git     a map and a filter after `pip install git+URL`
# QUICK=1 leaves the library of the last two unoptimised, which takes a tenth of the time.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/deps.sh
source "$root/scripts/deps.sh"
parts=("$@")
(($#)) || parts=(clone wheel git)
for part in "${parts[@]}"; do
    if ! [[ $part =~ ^(clone|wheel|git)$ ]]; then
        echo "usage: $0 [clone] [wheel] [git]" >&2
        exit 2
    fi
done
options=()
[[ -z ${QUICK:-} ]] || options=(-Dbuildtype=plain -Disa=baseline)
version=$(git -C "$root" show HEAD:meson.build | grep -oP "^  version: '\K[^']+")
export PIP_DISABLE_PIP_VERSION_CHECK=1

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# usage: install_package PIP_ARGUMENT...
install_package() {
    "${PYTHON:-python3}" -m venv venv
    venv/bin/pip install --quiet "$@"
}

try_clone() {
    git clone --quiet "$root" swdft
    swdft/scripts/run.sh
    [[ $(head -c 4 swdft/build/map.png | tail -c 3) == PNG ]]
    swdft/scripts/test.sh
}

try_wheel() {
    git clone --quiet "$root" swdft
    swdft/scripts/wheel.sh bullseye "${options[@]}"
    mv swdft/dist/*.whl .
    # The wheel must find nothing of its build.
    rm -rf swdft
    install_package ./*.whl
    local licences=(venv/lib/*/site-packages/swdft-*.dist-info/licenses)
    grep 'Independent JPEG Group' "${licences[0]}/NOTICE"
    grep -E '^libgomp1 +https://.*gcc' "${licences[0]}/NOTICE"
    grep -qi 'GCC Runtime Library Exception' "${licences[0]}/libgomp1/copyright"
    grep -q 'University of California' "${licences[0]}/tiff/copyright"
    venv/bin/python "$root/tests/install/map_and_filter.py" "$version" venv/bin/swdft
}

try_git() {
    need_packages "${library_packages[@]}" git python3-dev python3-venv
    install_package "${options[@]/#/--config-settings=setup-args=}" "git+file://$root"
    venv/bin/python "$root/tests/install/map_and_filter.py" "$version"
}

for part in "${parts[@]}"; do
    echo "==== $part"
    cd "$(mktemp -d -p "$scratch")"
    "try_$part"
done
echo "release $version: ${#parts[@]} passed, 0 failed"
