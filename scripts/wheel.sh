#!/usr/bin/env bash
# Leaves in dist/ a manylinux wheel that holds the Python package, the program, their libraries and
# the licences of those. It serves CPython 3.11 and later.
#   scripts/wheel.sh [RELEASE [MESON_OPTION...]]
# RELEASE is the release of this distribution whose C library it is linked to (default: bullseye,
# which is Debian 11). PYTHON chooses the interpreter, and JOBS the number of compilers at a time.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/deps.sh

fail() {
    echo "$0: $*" >&2
    exit 1
}

command -v apt-get >/dev/null || fail "the libraries come from apt, so this needs Debian or Ubuntu"
need_packages gcc libc6-dev make autoconf automake libtool ninja-build pkg-config dpkg-dev \
    python3-dev python3-venv
"${PYTHON:-python3}" -c 'import sys; sys.exit(sys.version_info < (3, 11))' ||
    fail "this needs Python 3.11 or later: name one in PYTHON"

work=$PWD/build-wheel
stage=$work/stage
[[ -x $work/venv/bin/pip ]] || "${PYTHON:-python3}" -m venv "$work/venv"
export PATH=$work/venv/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1
pip install --quiet 'auditwheel>=6.8' 'meson>=1.3' meson-python patchelf 'wheel>=0.40'
source scripts/wheel/sysroot.sh

# usage: build MESON_OPTION...
build() {
    local options=(-Dwheel=true -Ddefault_library=shared -D{cli,png,tiff,jpeg}"=enabled" "$@")
    # Private names keep this copy apart from a libswdft.so that the process may load too.
    grep -oP '\bswdft_\w+(?=\()' include/swdft.h | sort -u |
        sed 's/.*/#pragma redefine_extname & wheel_&/' >"$stage/names.h"
    cmp -s "$stage/names.h" "$work/names.h" || cp "$stage/names.h" "$work/names.h"
    echo "Building swdft"
    # Debian's pyconfig.h includes a file from /usr/include.
    CFLAGS="$CFLAGS -include $work/names.h -idirafter /usr/include" \
        LDFLAGS="$LDFLAGS -Wl,--exclude-libs,ALL" \
        pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$stage/built" \
        --config-settings={build-dir="$work/meson",compile-args=-j"${JOBS:-$(nproc)}"} \
        --config-settings=install-args=--tags=runtime,python-runtime \
        "${options[@]/#/--config-settings=setup-args=}" .
}

# usage: edit_wheel FROM_FOLDER TO_FOLDER FUNCTION    The function runs in the unpacked wheel.
edit_wheel() {
    wheel unpack --dest "$1" "$1"/*.whl >/dev/null
    (
        cd "$1"/swdft-*/
        "$3"
    )
    mkdir -p "$2"
    wheel pack --dest-dir "$2" "$1"/swdft-*/ >/dev/null
}

# Among the scripts the program could not find its libraries, and the launcher that auditwheel would
# write for it fails after `pip install --user`.
add_launcher() {
    install -D swdft-*.data/scripts/swdft swdft/bin/swdft
    rm -r swdft-*.data
    patchelf --remove-rpath swdft/bin/swdft swdft/_core.abi3.so
    cp "$work/../src/python/swdft_program.py" .
    local info=(swdft-*.dist-info)
    printf '[console_scripts]\nswdft = swdft_program:main\n' >"${info[0]}/entry_points.txt"
}

# usage: owner_of BUNDLED_LIBRARY    auditwheel has put a hash into its name.
owner_of() {
    local name
    name=$(basename "$1" | sed -E 's/-[0-9a-f]{8}\././')
    find "$sysroot/packages" -type f -name "$name" -printf '%P\n' | cut -d / -f 1 | grep . ||
        fail "$name is bundled, but none of the packages in $sysroot owns it"
}

# usage: source_address SOURCE_PACKAGE VERSION    These archives keep every version for good.
source_address() {
    if grep -qx ID=ubuntu /etc/os-release; then
        echo "https://launchpad.net/ubuntu/+source/$1/$2"
    else
        echo "https://snapshot.debian.org/package/$1/$2/"
    fi
}

add_licences() {
    local info=(swdft-*.dist-info) owners=("${built_packages[@]}") library owner notice text
    local source version
    local licences=${info[0]}/licenses
    for library in swdft.libs/*; do
        [[ $library == */libswdft-* ]] || owners+=("$(owner_of "$library")")
    done
    mapfile -t owners < <(printf '%s\n' "${owners[@]}" | sort -u)
    install -D -m 644 "$work/../scripts/wheel/NOTICE" "$licences/NOTICE"
    for owner in "${owners[@]}"; do
        notice=$sysroot/usr/share/doc/$owner/copyright
        [[ -s $notice ]] || fail "$owner is bundled, but its licence is missing: $notice"
        install -D -m 644 "$notice" "$licences/$owner/copyright"
        read -r source version <"$sysroot/packages/$owner/source"
        printf '%-16s %s\n' "$owner" "$(source_address "$source" "$version")" >>"$licences/NOTICE"
        # A notice only points to the text of a common licence.
        while read -r text; do
            cp "$text" "$licences/$owner" || fail "the licence of $owner refers to $text"
        done < <(grep -oP '/usr/share/common-licenses/[\w.-]*\w' "$notice" | sort -u)
    done
}

make_sysroot "${1:-bullseye}"
rm -rf "$stage"
mkdir -p "$stage" dist
build "${@:2}"
wheel tags --remove --python-tag cp311 --abi-tag abi3 "$stage"/built/*.whl >/dev/null
edit_wheel "$stage/built" "$stage/launched" add_launcher
auditwheel repair --strip --ldpaths "$work/meson/src:$libdir" --wheel-dir "$stage/repaired" \
    "$stage"/launched/*.whl
edit_wheel "$stage/repaired" "$stage/licensed" add_licences
rm -f dist/swdft-*-abi3-*.whl
mv "$stage"/licensed/*.whl dist
[[ ! -f $sysroot/warnings ]] || cat "$sysroot/warnings" >&2
ls dist/swdft-*-abi3-*.whl
