"""Real `sbatch` jobs, on the one-node cluster of tests/start-slurm. No other cluster is used."""

import shutil
import subprocess
from pathlib import Path

import pytest

from tests.commands import reordermt
from tests.workflow.small import assert_same_bytes

CONFIG = Path("/etc/slurm/slurm.conf")


def jobs():
    """The state of each job that Slurm remembers, by its number."""
    command = ["squeue", "--noheader", "--states=all", "--format=%i %T"]
    listed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return dict(map(str.split, listed.splitlines()))


@pytest.fixture
def earlier_jobs():
    if not shutil.which("sbatch"):
        pytest.skip("Slurm is not installed; tests/start-slurm installs it")
    is_ours = CONFIG.exists() and "ClusterName=reordermt-tests" in CONFIG.read_text("utf-8")
    if not is_ours or subprocess.run(["scontrol", "ping"], check=False).returncode:
        pytest.skip("the test cluster is not running; tests/start-slurm starts it")
    return jobs()


def test_every_family_through_sbatch(earlier_jobs, finished, fresh):
    quickly = ["--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1]
    reordermt("run", "--profile", "slurm", "--slurm-status-command", "squeue", *quickly, cwd=fresh)
    states = [state for number, state in jobs().items() if number not in earlier_jobs]
    assert len(states) > 10
    assert set(states) == {"COMPLETED"}
    assert_same_bytes(finished / "results", fresh / "results")
