"""Real `sbatch` jobs, on the three nodes of tests/start-slurm. No other cluster is used."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.commands import ROOT, reordermt
from tests.machines import OWN_NAMES, refusing_locks, showing_files_late
from tests.workflow.small import assert_same_bytes, start_run, without

CONFIG, STATE = Path("/etc/slurm/slurm.conf"), Path("/var/lib/slurm/reordermt-tests")
OPTIONS = ["--profile", "slurm", "--slurm-status-command", "squeue"]
OPTIONS += ["--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1]
# The first job to finish a round of tuning stays in the middle of its second, and says where.
STALLING = """
import os, re, sys, time
def stall(event, arguments):
    if event == "os.rename" and re.fullmatch("checkpoints/tune/.*/1", str(arguments[1])):
        try:
            os.symlink(os.environ["SLURMD_NODENAME"], os.environ["STALLED"])
        except FileExistsError:
            return
        time.sleep(600)
sys.addaudithook(stall)
"""


class Job(NamedTuple):
    state: str
    node: str


def jobs():
    """Those that Slurm remembers, by their numbers."""
    command = ["squeue", "--noheader", "--states=all", "--format=%i,%T,%N"]
    listed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return {row[0]: Job(*row[1:]) for row in (line.split(",") for line in listed.splitlines())}


@pytest.fixture
def new_jobs():
    if not shutil.which("sbatch"):
        pytest.skip("Slurm is not installed; tests/start-slurm installs it")
    is_ours = CONFIG.exists() and "ClusterName=reordermt-tests" in CONFIG.read_text("utf-8")
    if not is_ours or subprocess.run(["scontrol", "ping"], check=False).returncode:
        pytest.skip("the test cluster is not running; tests/start-slurm starts it")
    earlier = jobs()
    return lambda: [job for number, job in jobs().items() if number not in earlier]


@pytest.fixture
def mortal_nodes(new_jobs):
    if os.getuid():
        pytest.skip("killing a node needs root")
    yield
    subprocess.run([ROOT / "tests" / "start-slurm"], check=True)


def processes_on(node, stalled):
    """Its daemon, the processes of this test's jobs there, and the daemons of their steps."""
    marks = {f"SLURMD_NODENAME={node}".encode(), f"STALLED={stalled}".encode()}
    found = [int((STATE / f"{node}.pid").read_text("utf-8"))]
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # it has ended
            if marks <= set((process / "environ").read_bytes().split(b"\0")):
                parent = (process / "stat").read_text("utf-8").rpartition(")")[2].split()[1]
                is_step = Path("/proc", parent, "comm").read_text("utf-8") == "slurmstepd\n"
                found += [int(process.name), *[int(parent)] * is_step]
    return found


def cut_power(node, stalled):
    """All stop before any dies, so that none can report on another."""
    for how in (signal.SIGSTOP, signal.SIGSTOP, signal.SIGKILL):  # twice, for those just forked
        for process in processes_on(node, stalled):
            with suppress(ProcessLookupError):
                os.kill(process, how)


def test_jobs_of_each_kind_through_sbatch(new_jobs, finished, copied):
    without(copied, "lm", "tuples", "tune/ngram-*", "pack/ngram-*")
    reordermt("run", *OPTIONS, cwd=copied)
    assert [job.state for job in new_jobs()] == ["COMPLETED"] * 3
    assert_same_bytes(finished / "results", copied / "results")


@pytest.mark.slow
@pytest.mark.usefixtures("mortal_nodes")
@pytest.mark.parametrize("disk", ["local", "late and without locks"])
def test_three_nodes_of_which_one_dies(new_jobs, finished, fresh, machine, monkeypatch, disk):
    faults = refusing_locks("ENOLCK") + showing_files_late(fresh / "ledger", 2)
    machine(OWN_NAMES + STALLING + faults * (disk != "local"))
    monkeypatch.setenv("STALLED", str(stalled := fresh / "stalled"))
    monkeypatch.setenv("LOGIN_NODE", "login")
    with start_run(fresh, *OPTIONS) as run:
        while not stalled.is_symlink():
            assert run.poll() is None, run.stdout.read()
            time.sleep(0.2)
        cut_power(dead := str(stalled.readlink()), stalled)
        output = run.communicate()[0]
    assert run.returncode == 0, output
    command = ["sinfo", "--noheader", "--states=down", "--format=%N"]
    assert subprocess.check_output(command, text=True).split() == [dead]
    assert len(new_jobs()) > 10
    assert {job.node for job in new_jobs()} == {"node1", "node2", "node3"}
    assert {job.state for job in new_jobs()} == {"COMPLETED"}
    cache = fresh / "results" / "cache"
    assert list(cache.glob(f"tune/.*.{dead}.*"))  # what it was making
    assert any("resuming after round 0" in p.read_text("utf-8") for p in cache.glob("logs/tune/*"))
    monkeypatch.undo()
    assert_same_bytes(finished / "results", fresh / "results")
