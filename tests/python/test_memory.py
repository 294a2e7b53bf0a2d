"""Large results: where they come from, and what happens when they cannot fit."""

import gc
import subprocess
import sys

import numpy as np
import pytest
from reference import assert_close, noise, spectra

import swdft
from swdft import _core, _memory


def test_a_large_result_owns_memory_from_the_librarys_allocator():
    x = noise((128, 128))
    result = swdft.transform(x, (16, 16))
    assert isinstance(result.base, _core.Buffer)
    assert result.flags.writeable
    assert result.flags.c_contiguous
    last_row = result[-1:]
    del result
    gc.collect()
    assert_close(last_row, spectra(x[-16:], (16, 16)))


def test_a_result_that_cannot_fit_tells_its_size_and_the_alternatives():
    x = np.broadcast_to(np.int64(1), (100_031, 100_031))
    with pytest.raises(MemoryError, match=r"163\.8 TB.*swdft\.features.*swdft\.blocks"):
        swdft.transform(x, (32, 32))


def test_a_result_beyond_the_address_space():
    x = np.broadcast_to(np.uint8(1), (2**30, 2**30))
    with pytest.raises(MemoryError):
        swdft.transform(x, (32, 32))


def test_memory_that_the_system_would_only_promise_is_refused(monkeypatch):
    monkeypatch.setattr(_memory, "available_bytes", lambda: 40_000_000)
    with pytest.raises(MemoryError, match=r"52\.3 MB.*only 40\.0 MB"):
        swdft.transform(noise((128, 128)), (16, 16))


def test_a_failed_allocation_gives_the_same_advice(monkeypatch):
    monkeypatch.setattr(_memory, "available_bytes", lambda: sys.maxsize)
    x = np.broadcast_to(1.0, (2**22, 2**22))
    with pytest.raises(MemoryError, match=r"could not be allocated.*swdft\.blocks"):
        swdft.transform(x, (32, 32))


MEMINFO = {"proc/meminfo": "MemTotal: 99 kB\nMemAvailable: 7 kB\nSwapFree: 1 kB\nHugePages: 0\n"}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, sys.maxsize),
        (MEMINFO, 8192),
        (
            MEMINFO
            | {
                "proc/self/cgroup": "0::/job/step\n",
                "sys/fs/cgroup/job/memory.max": "5000\n",
                "sys/fs/cgroup/job/step/memory.max": "max\n",
            },
            5000,
        ),
        (
            MEMINFO
            | {
                "proc/self/cgroup": "5:cpu,cpuacct:/\n4:memory:/container\n",
                "sys/fs/cgroup/memory/memory.limit_in_bytes": "3000\n",
            },
            3000,
        ),
    ],
)
def test_available_memory(tmp_path, files, expected):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert _memory.available_bytes(tmp_path) == expected


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda x: swdft.transform(x, 8, nfft=10**14), "lower nfft"),
        (lambda x: swdft.average(x, 8, nfft=10**14), "lower nfft"),
        (lambda x: swdft.filter(x, 10**14, "denoise"), "use a window shorter"),
        (lambda x: swdft.features(x, 10**14, ["entropy"], pad="zero"), "use a window shorter"),
        (lambda x: swdft.Stream(10**14), "use a window shorter"),
    ],
)
def test_a_hopeless_size_is_refused_before_any_table(call, advice):
    with pytest.raises(MemoryError, match=f"more than this process can have; {advice}"):
        call(noise(70))


@pytest.mark.skipif(sys.platform != "linux", reason="others may ignore the limit")
@pytest.mark.parametrize(
    ("call", "advice"),
    [
        ("average([0.0] * 70, 8, nfft=2**28)", "lower nfft"),
        ("Stream(2**26)", "use a window shorter"),
        # From here on the workspace alone would fit, but not beside the tables.
        ("Plan((2**25,), 3 * 2**23 + 19, method='direct')", "use a window shorter"),
        (
            "Plan((2**27,), 2**26, 'float32', hop=2**25, taper='hann', detrend='linear')",
            "use a window",
        ),
        ("Plan((2**23,), 2**22, method='scan')", "a scan needs many times"),
        (
            "Plan((2**15,), 2**14, hop=1024, frequencies=[0.1] * 9000, method='scan')",
            "a scan has a table",
        ),
        # These would fit but for the lists of their bins.
        (
            "features([0.0] * 70, 8, dict.fromkeys('abcdefghijklmnopqrst', 'spread'), nfft=2**25)",
            "lower nfft",
        ),
    ],
)
def test_a_limit_on_the_process_counts_too(call, advice):
    script = (
        "import resource, swdft\n"
        "resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))\n"
        f"swdft.{call}"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert f"more than this process can have; {advice}" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="others may ignore the limit")
def test_a_plan_takes_only_the_threads_that_have_room():
    script = (
        "import resource, swdft\n"
        "def workspace():\n"
        "    plan = swdft.Plan((2**22,), 2**20, 'complex128', threads=64)\n"
        "    return plan.workspace_bytes\n"
        "free = workspace()\n"
        "resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))\n"
        "print(free, workspace())"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    free, limited = map(int, done.stdout.split())
    assert 0 < limited < 1 << 30
    assert limited < free or free < 1 << 30


def test_features_need_no_room_for_a_transform():
    power = swdft.features([1, 2, 2], 3, "power", nfft=2**46)["power"]
    assert_close(power, np.array([9.0 * 2**46]))
