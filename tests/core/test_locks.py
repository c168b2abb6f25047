"""Locks and the cache of kernels, among processes that start at once."""

import errno
import fcntl
import subprocess
import sys

import pytest

from reordermt._core import locks
from reordermt._core.jit import COSTS
from tests.machines import LOCAL_LOCKS, OWN_NAMES, refusing_locks

COUNTING = """
import time
from pathlib import Path
from reordermt._core.locks import locked
for _ in range(5):
    with locked(Path("lock")):
        count = int(Path("count").read_text())
        time.sleep(0.01)
        Path("count").write_text(str(count + 1))
"""
DYING = """
import os
from pathlib import Path
from reordermt._core import locks
locks.LEASE_SECONDS, locks._RENEWAL_SECONDS = 0.3, 0.1
with locks.locked(Path("lock")):
    print("held", flush=True)
    os._exit(0)
"""
TINY = """
from reordermt._core.jit import kernel
@kernel
def double(number):
    return 2 * number
"""
WARMING = "from reordermt._system.warm_up import warm_up; warm_up('chart', None); print('done')"
DISKS = {"locks": "", "no locks": refusing_locks("ENOLCK")}


def at_once(folder, *scripts):
    """What each prints."""
    commands = ([sys.executable, "-c", script] for script in scripts)
    started = [subprocess.Popen(c, cwd=folder, stdout=subprocess.PIPE, text=True) for c in commands]
    printed = [process.communicate(timeout=900)[0].strip() for process in started]
    assert [process.returncode for process in started] == [0] * len(scripts)
    return printed


@pytest.mark.parametrize("error", ["ENOLCK", "ENOSYS", "EOPNOTSUPP"])
def test_a_refused_lock_still_keeps_others_out(tmp_path, machine, error):
    machine(OWN_NAMES + refusing_locks(error))
    (tmp_path / "count").write_text("0")
    at_once(tmp_path, *[COUNTING] * 3)
    assert (tmp_path / "count").read_text() == "15"
    assert not list(tmp_path.glob("*.lease"))


def test_the_lease_of_a_dead_node_runs_out(tmp_path, machine):
    machine(OWN_NAMES + refusing_locks("ENOSYS"))
    assert at_once(tmp_path, DYING, DYING) == ["held", "held"]


def test_a_lease_can_be_taken_twice_and_shows_where_locks_work(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    path = tmp_path / "lock"
    monkeypatch.setattr(fcntl, "flock", refuse)
    with locks.locked(path, shared=True) as is_sure:
        with locks.locked(path, shared=True):
            monkeypatch.undo()
        assert (is_sure, locks.may_be_held(path)) == (False, True)
    assert not locks.may_be_held(path)


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    """Gives the name of a kernel for each time that it has been compiled."""
    monkeypatch.setenv("REORDERMT_KERNEL_CACHE", str(tmp_path / "kernels"))
    (tmp_path / "tiny.py").write_text(TINY)
    return lambda: [
        f"{path.parent.name}.{line.split()[0]}"
        for path in tmp_path.glob(f"kernels/*/{COSTS}")
        for line in path.read_text().splitlines()
    ]


def doubling(*numbers):
    return f"from tiny import double; print(*map(double, {numbers}))"


def test_nodes_that_save_at_once_keep_their_own_code(tmp_path, machine, kernels):
    machine(LOCAL_LOCKS)
    assert at_once(tmp_path, doubling(1), doubling(1.25)) == ["2", "2.5"]
    assert at_once(tmp_path, doubling(1.25, 1)) == ["2.5 2"]
    assert len(kernels()) == 2


@pytest.mark.slow
def test_a_kernel_that_was_half_written_is_compiled_again(tmp_path, kernels):
    at_once(tmp_path, doubling(1))
    (path,) = tmp_path.glob("kernels/*/*.nbc")
    for kept in (path.stat().st_size // 2, 0):
        path.write_bytes(path.read_bytes()[:kept])
        assert at_once(tmp_path, doubling(1)) == ["2"]
    assert len(kernels()) == 3


@pytest.mark.slow
@pytest.mark.parametrize("disk", DISKS)
def test_nodes_start_on_an_empty_cache_of_kernels(tmp_path, machine, kernels, disk):
    machine(OWN_NAMES + DISKS[disk])
    assert at_once(tmp_path, *[WARMING] * 3) == ["done"] * 3
    compiled = kernels()
    assert len(compiled) == len(set(compiled)) > 10
    assert at_once(tmp_path, WARMING) == ["done"]
    assert kernels() == compiled
