"""Whatever stops a run, the same command carries on."""

import os
import random
import signal
import subprocess
import time

import pytest
import yaml

from tests.commands import reordermt, scores, write, write_config
from tests.workflow.small import artifacts, assert_same_bytes, start_run, without


def stop_at(folder, made, delay, how):
    """Signal a run and all its jobs, some time after so many artifacts exist."""
    with start_run(folder) as run:
        while len(artifacts(folder / "results")) < made and run.poll() is None:
            time.sleep(0.02)
        time.sleep(delay)
        assert run.poll() is None, run.stdout.read()
        os.killpg(run.pid, how)
        return run.communicate()[0]


def assert_survives_kills(finished, folder, seed, kills):
    chance = random.Random(seed)
    first, steps = (len(artifacts(each / "results")) for each in (folder, finished))
    for made in sorted(chance.sample(range(first, steps - 2), kills)):
        stop_at(folder, made, chance.uniform(0, 1), signal.SIGKILL)
    reordermt("run", cwd=folder)
    assert_same_bytes(finished / "results", folder / "results")


@pytest.mark.slow
def test_killed_while_it_trains_and_tunes_one_system(finished, copied):
    without(copied, "clean", "grammar", "labels", "tune/hiero-*", "pack/hiero-*", "decode/hiero-*")
    assert_survives_kills(finished, copied, 0, 3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 5))
def test_killed_at_random_moments(finished, fresh, seed):
    assert_survives_kills(finished, fresh, seed, 5)


def test_ctrl_c_and_then_two_runs_at_once(finished, copied):
    output = stop_at(copied, without(copied, "decode/[hn]*", "report") + 1, 0, signal.SIGINT)
    assert "The same command carries on" in output
    assert "Traceback" not in output
    with start_run(copied) as first, start_run(copied) as second:
        outputs = first.communicate()[0] + second.communicate()[0]
    assert (first.returncode, second.returncode) == (0, 0), outputs
    assert_same_bytes(finished / "results", copied / "results")


def test_a_truncated_artifact_is_named_and_rebuilt(finished, copied):
    (path,) = copied.glob("results/cache/grammar/*/model/rules.npy")
    os.truncate(path, 200)
    output, _ = reordermt("run", cwd=copied)
    assert "rules.npy is truncated" in output
    assert ": 1 steps to run" in output
    assert_same_bytes(finished / "results", copied / "results")


def test_a_failed_job_shows_its_cause_and_other_systems_finish(copied):
    write(copied / "bad.arpa", ["\\data\\", "ngram 1=1", "\\1-grams:", "high cat", "\\end\\"])
    config = yaml.safe_load((copied / "config.yaml").read_text("utf-8"))
    config["systems"]["hiero"]["lm"] = {"arpa": "bad.arpa"}
    write_config(copied / "config.yaml", config)
    _, errors = reordermt("run", cwd=copied, status=1)
    assert "bad.arpa, line 4" in errors
    assert "line 4" in (copied / errors.partition("log: ")[2].split("\n")[0]).read_text("utf-8")
    assert {name for name, _ in scores(copied / "results" / "toy")} == {"templates", "ngram"}


@pytest.mark.slow
@pytest.mark.parametrize("room", ["600k", "2m"])
def test_a_full_disk(finished, fresh, room):
    results = fresh / "results"
    results.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", f"size={room}", "tmpfs", results]
    if subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("mounting a small disk needs root")
    try:
        assert "--no-disk-check runs all the same" in reordermt("run", cwd=fresh, status=1)[1]
        assert not artifacts(results)
        assert "Make room" in reordermt("run", "--no-disk-check", cwd=fresh, status=1)[1]
        assert artifacts(results)
        subprocess.run(["mount", "-o", "remount,size=200m", results], check=True)
        reordermt("run", cwd=fresh)
        assert_same_bytes(finished / "results", results)
    finally:
        subprocess.run(["umount", "--lazy", results], check=True)
