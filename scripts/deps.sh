# shellcheck shell=bash
# Sourced by the other scripts: installs what is missing, and configures build folders.

library_packages=(gcc libc6-dev meson ninja-build pkg-config libhwloc-dev)
program_packages=("${library_packages[@]}" libpng-dev libtiff-dev libjpeg-dev libhdf5-dev
    libnetcdf-dev libsndfile1-dev libcfitsio-dev)
# shellcheck disable=SC2034
test_packages=("${program_packages[@]}" libcmocka-dev libfftw3-dev python3-numpy python3-pil
    python3-tifffile python3-h5py python3-netcdf4 python3-soundfile python3-astropy)

# need_packages DEBIAN_PACKAGE...
need_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "No apt here, so install the equivalents of these yourself (see docs/install.md): $*" >&2
        return
    fi
    local missing=() package as_root=()
    for package in "$@"; do
        [[ " $(dpkg-query -W -f '${db:Status-Status} ' "$package" 2>/dev/null)" == *" installed "* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}" >&2
    # Scripts may run side by side, and an update does not wait for another.
    flock /etc/apt "${as_root[@]}" apt-get -qq update
    flock /etc/apt "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
        install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# configure FOLDER [MESON_OPTION...], from the top of the checkout. It looks again for packages that
# were missing before, and shows Meson's output only on failure.
configure() {
    local again=() output
    [[ -f $1/build.ninja ]] && again=(--reconfigure)
    output=$(meson setup "${again[@]}" "$@" 2>&1) || {
        echo "$output" >&2
        return 1
    }
}
