#!/usr/bin/env bash
# On x86-64 Debian, runs the library's tests under qemu-user on processors that this is not.
#   scripts/check-portable.sh aarch64   a cross build, which must use NEON
#   scripts/check-portable.sh no-avx    the binaries in build/, on a processor without AVX
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/deps.sh

export SWDFT_TEST_SCALE=${SWDFT_TEST_SCALE:-0.05}
sysroot=$PWD/build-arm64-root

# Unpacks the arm64 libraries in a folder, so that the system's package state stays as it is.
fetch_sysroot() {
    [[ -f $sysroot/cross.ini ]] && return
    mkdir -p "$sysroot/lists/partial"
    local deb apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o "Dir::State::Lists=$sysroot/lists" -o "Dir::Cache=$sysroot"
        -o Dir::State::Status=/dev/null -o "APT::Sandbox::User=$(id -un)")
    "${apt[@]}" update
    (cd "$sysroot" && "${apt[@]}" download libhwloc-dev libhwloc15 libudev1 libudev-dev libcap2 \
        libcap-dev libcmocka-dev libcmocka0 libfftw3-dev libfftw3-double3)
    for deb in "$sysroot"/*.deb; do
        dpkg -x "$deb" "$sysroot"
    done
    local libraries=$sysroot/usr/lib/aarch64-linux-gnu
    cat >"$sysroot/cross.ini" <<END
[binaries]
c = 'aarch64-linux-gnu-gcc'
ar = 'aarch64-linux-gnu-ar'
strip = 'aarch64-linux-gnu-strip'
pkgconfig = 'pkg-config'
exe_wrapper = ['qemu-aarch64', '-L', '/usr/aarch64-linux-gnu', '-E', 'LD_LIBRARY_PATH=$libraries']
[built-in options]
c_args = ['-isystem', '$sysroot/usr/include', '-isystem', '$sysroot/usr/include/aarch64-linux-gnu']
c_link_args = ['-L$libraries', '-Wl,-rpath-link,$libraries']
[properties]
sys_root = '$sysroot'
pkg_config_libdir = '$libraries/pkgconfig'
[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
END
}

case ${1:-} in
aarch64)
    need_packages "${library_packages[@]}" qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    fetch_sysroot
    configure build-arm64 --cross-file "$sysroot/cross.ini" -Dwerror=true \
        -Dauto_features=disabled -Dtests=enabled
    meson test -C build-arm64 --print-errorlogs \
        errors kernels features invariance properties options fftw threads inverse values \
        fp_env fp_team average two_inputs holes-modes
    aarch64-linux-gnu-objdump -d build-arm64/src/libswdft.so >build-arm64/libswdft.s
    for lanes in 2d 4s; do
        count=$(grep -cE "fmla\s+v[0-9]+\.$lanes" build-arm64/libswdft.s)
        echo "$count NEON multiply-adds of .$lanes"
    done
    ;;
no-avx)
    need_packages qemu-user
    qemu-x86_64 -cpu Nehalem build/src/cli/swdft info | grep 'baseline (supported: baseline)'
    # Every AVX instruction starts with v. None may lie outside the kernels that are built for it,
    # so a short run is enough to show that those are not called.
    count_avx() {
        find build/src -name '*.o' "$@" -print0 | xargs -0r objdump -d --no-show-raw-insn |
            awk '$1 ~ /:$/ && $2 ~ /^v/ { n++ } END { print n + 0 }'
    }
    inside=$(count_avx -path '*_avx*') outside=$(count_avx ! -path '*_avx*')
    echo "$inside AVX instructions in the AVX kernels, and $outside elsewhere"
    ((outside == 0))
    ((inside > 0)) || ! grep -qw avx2 /proc/cpuinfo
    meson test -C build --print-errorlogs --wrapper 'qemu-x86_64 -cpu Nehalem' \
        features features-lone fftw inverse
    ;;
*)
    echo "usage: $0 aarch64|no-avx" >&2
    exit 2
    ;;
esac
