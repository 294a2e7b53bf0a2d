#!/usr/bin/env bash
# Boots a two-node Linux under qemu and runs tests/numa/guest.sh in it, which checks that pages lie
# on the node of the thread that writes them.
#
# The guest has two nodes of two CPUs, and the kernel's own page migration off. The probe write-protects
# an evenly spaced sample of pages, notes the node of each thread that faults on one, and asks the
# kernel where the page lies. Before that, one thread clears the output and runs the plan alone, which
# would leave everything on one node. 95% of pages must lie on their writers' node, and with
# SWDFT_NUMA=off, where about half do, the check has to fail.
#
# usage: scripts/check-numa.sh [BUILD_DIR]     (default: build; x86-64, without sanitizers)
# GUEST_SECONDS limits a run (default: 300).
# KERNEL names a kernel image. Without it, Debian's cloud kernel is downloaded into BUILD_DIR.
set -euo pipefail
build=$(realpath -m "${1:-$(dirname "$0")/../build}")
cd "$(dirname "$0")/.."
# shellcheck source=scripts/deps.sh
. scripts/deps.sh
need_packages "${library_packages[@]}" libcmocka-dev qemu-system-x86 cpio numactl

[ -f "$build/build.ninja" ] || configure "$build"
programs=(tests/numa/placement tests/numa/refuse tests/numa/test_binding)
ninja -C "$build" "${programs[@]}" >&2

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cloud_kernel() {
    apt-cache depends linux-image-cloud-amd64 2>/dev/null | awk '$1 == "Depends:" { print $2; exit }'
}

# Unpacked, not installed: installing a kernel would rewrite the host's boot loader.
download_kernel() (
    cd "$work"
    if ! apt-get -qq download "$(cloud_kernel)" 2>/dev/null; then
        [ "$(id -u)" != 0 ] || apt-get -qq update
        apt-get -qq download "$(cloud_kernel)" || {
            echo "check-numa: no linux-image-cloud-amd64 here; set KERNEL to an image with NUMA" >&2
            exit 1
        }
    fi
    dpkg-deb --fsys-tarfile ./*.deb | tar -xO --wildcards './boot/vmlinuz-*' >vmlinuz
    mv vmlinuz "$1"
)

kernel=${KERNEL:-$build/numa-vmlinuz}
[ -n "${KERNEL:-}" ] || [ -s "$kernel" ] || download_kernel "$kernel"

root=$work/root
mkdir -p "$root"/{bin,proc,sys}
install -m 755 tests/numa/guest.sh "$root/init"
for program in "${programs[@]/#/$build/}" $(type -P sh env mount stty taskset numactl); do
    cp "$program" "$root/bin/"
    ldd "$program" | grep -o '/[^ ]*' | xargs cp -L --parents -t "$root"
done
# pthread_exit loads this one itself.
cp -L --parents -t "$root" "$(realpath -s "$(gcc -print-file-name=libgcc_s.so.1)")"
(cd "$root" && find . | cpio --quiet -o -H newc) >"$work/initrd"

# The kernel's own page migration is off, so that it gets no credit. When init ends the kernel
# panics, which ends qemu.
run_guest() {
    timeout --foreground "${GUEST_SECONDS:-300}" qemu-system-x86_64 -accel tcg,thread=multi -cpu Nehalem -m 2G \
        -smp 4,sockets=2,cores=2,threads=1 \
        -object memory-backend-ram,id=m0,size=1G -numa node,nodeid=0,cpus=0-1,memdev=m0 \
        -object memory-backend-ram,id=m1,size=1G -numa node,nodeid=1,cpus=2-3,memdev=m1 \
        -nodefaults -nic none -display none -serial stdio -no-reboot \
        -kernel "$kernel" -initrd "$work/initrd" \
        -append 'console=ttyS0 quiet panic=-1 mitigations=off numa_balancing=disable' \
        </dev/null | stdbuf -oL tr -d '\r' | tee "$work/log" | sed -un 's/^guest: //p' ||
        echo "check-numa: qemu failed, or ran out of time" >&2
}

run_guest
# A kernel that never reached init has run nothing of ours, and gets a second try.
grep -q '^guest: booted$' "$work/log" || run_guest

if ! grep -Eq '^guest: [1-9][0-9]* passed, 0 failed$' "$work/log"; then
    echo "check-numa: failed; the guest's console said:" >&2
    cat "$work/log" >&2
    exit 1
fi
