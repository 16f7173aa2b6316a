import threading

import pytest

from loessf.support import limits, memory, parallel


def test_the_limits_of_an_outer_cgroup_bind(tmp_path):
    (tmp_path / "job/step").mkdir(parents=True)
    files = {"self": "0::/job/step", "job/memory.max": "4096", "job/cpu.max": "250 100"}
    for name, text in (files | {"job/step/memory.max": "max"}).items():
        (tmp_path / name).write_text(text)
    assert limits.cgroup_bytes(tmp_path, tmp_path / "self") == 4096
    assert limits.cgroup_cpus(tmp_path, tmp_path / "self") == 3


def test_the_machines_memory_is_known():
    assert 2**28 < memory.memory_limit() < 2**48


def test_omp_num_threads_bounds_the_default(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1,4")
    assert parallel.available_threads() == 1


@pytest.mark.parametrize("slow", [False, True])
def test_the_caller_works_when_no_thread_starts(monkeypatch, slow):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    rows = []
    parallel.over_ranges(lambda a, b: rows.extend(range(a, b)), 100, 3, 4, "", slow=slow)
    assert rows == list(range(100))
