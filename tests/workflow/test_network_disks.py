"""Runs on disks that show files late, or whose locks fail. Each job is a node of its own."""

import shutil

import pytest

from reordermt._core.errors import InputError
from reordermt._experiment import latency
from tests.commands import reordermt
from tests.machines import LOCAL_LOCKS, OWN_NAMES, refusing_locks, showing_files_late
from tests.workflow.small import assert_same_bytes, start_run, without


def test_a_job_waits_for_what_another_node_has_made(finished, copied, machine, monkeypatch):
    without(copied, "tune/ngram-*", "pack/ngram-*")
    machine(showing_files_late(copied / "ledger", 0.5))
    assert "scores.tsv" in reordermt("run", cwd=copied, LOGIN_NODE="login")[0]
    assert len(list(copied.glob("ledger/tune ngram-* @*"))) > 2  # its maker, and those who waited
    monkeypatch.undo()
    assert_same_bytes(finished / "results", copied / "results")


def test_an_artifact_that_never_shows_is_named(finished, tmp_path, monkeypatch):
    monkeypatch.setattr(latency, "LATENCY_SECONDS", 0)
    (whole,) = finished.glob("results/cache/clean/*")
    (shutil.copytree(whole, tmp_path / "part") / "source.txt").unlink()
    with pytest.raises(InputError, match=r"part: was made, but is not whole on this machine"):
        latency.await_artifacts([whole, tmp_path / "part"])


@pytest.mark.slow
@pytest.mark.parametrize("locks", [refusing_locks("ENOSYS"), LOCAL_LOCKS], ids=["none", "local"])
def test_three_runs_at_once(finished, copied, machine, locks):
    without(copied, "grammar", "tune/hiero-*", "pack/hiero-*")
    machine(OWN_NAMES + locks)
    with start_run(copied) as first, start_run(copied) as second, start_run(copied) as third:
        outputs = "".join(run.communicate()[0] for run in (first, second, third))
    assert [run.returncode for run in (first, second, third)] == [0, 0, 0], outputs
    assert_same_bytes(finished / "results", copied / "results")
