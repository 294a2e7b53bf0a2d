#!/bin/sh
# The init of the machine that scripts/check-numa.sh boots: CPUs 0 and 1 are node 0, 2 and 3 node 1.
export PATH=/bin OMP_WAIT_POLICY=passive
mount -t proc proc /proc
mount -t sysfs sysfs /sys
echo 'guest: booted'
passed=0
failed=0

# expect STATUS PATTERN COMMAND...
expect() {
    status=$1 pattern=$2
    shift 2
    output=$(env "$@" 2>&1)
    # shellcheck disable=SC2254
    case $?:$output in
    $status:$pattern)
        passed=$((passed + 1))
        echo "guest: ok     $*"
        case $* in *placement*) echo "guest:            $output" ;; esac
        ;;
    *)
        failed=$((failed + 1))
        printf 'guest: FAILED %s\n%s\n' "$*" "$output"
        ;;
    esac
}

placed='output local*from 2 nodes*workspace local*from 2 nodes'
misplaced='output MISPLACED*workspace MISPLACED*'
pages=256

for schedule in tiled whole; do
    expect 0 "$placed" placement $schedule used $pages
    expect 0 "$placed" OMP_PROC_BIND=true placement $schedule used $pages
    expect 1 "$misplaced" SWDFT_NUMA=off OMP_PROC_BIND=true placement $schedule used $pages
    expect 0 "$placed" refuse mbind placement $schedule fresh $pages
done

# The user's choices win: places out of order, one node's CPUs, one node's memory.
expect 0 "$placed" 'OMP_PLACES={3},{2},{0},{1}' placement whole fresh $pages
expect 0 'output local*from 1 nodes*from 1 nodes' taskset -c 2,3 placement tiled fresh $pages
expect 1 "$misplaced" numactl --membind=1 placement tiled fresh $pages

expect 0 '*' test_binding
expect 0 '*' taskset -c 1,2 test_binding
expect 0 '*' OMP_PLACES=sockets numactl --interleave=all test_binding
expect 0 '*' KMP_AFFINITY=disabled refuse affinity test_binding

echo "guest: $passed passed, $failed failed"
# Changing a setting waits for the console to drain.
stty -onlcr
