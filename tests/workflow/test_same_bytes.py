"""How an experiment is carried out changes none of its results."""

import os
import re

import numpy as np
import pytest

from tests.commands import reordermt, write
from tests.workflow.small import artifacts, assert_same_bytes


@pytest.mark.slow
def test_cores_shards_memory_folder_and_hash_seed(finished, fresh):
    options = ["--cores", 1, "--shards", 2, "--memory-mb", 10, "--results", "elsewhere"]
    output, _ = reordermt("run", *options, cwd=fresh, PYTHONHASHSEED="2")
    for step in ("tag ", "parse ", "extract the grammar", "extract templates", "translate test"):
        assert any(step in line and "shard 2" in line for line in output.splitlines())
    # Its classifier's weights alone are over the budget.
    stated = re.search(r"note  learn and apply reordering rules needs about 0.5 GB", output)
    assert stated.start() < output.index(" s  learn and apply reordering rules")
    assert "note  extract the grammar" not in output
    assert_same_bytes(finished / "results", fresh / "elsewhere")


@pytest.mark.slow
def test_more_shards_and_those_of_tuning(finished, fresh):
    output, _ = reordermt("run", "--shards", 3, "--tuning-shards", 2, cwd=fresh)
    assert "tune hiero, round 2, shard 2" in output
    assert_same_bytes(finished / "results", fresh / "results")


@pytest.mark.slow
def test_a_processor_without_extensions(finished, fresh):
    """Its kernels go into the same cache, as on a cluster with two kinds of node."""
    extensions = " ".join(np.show_config("dicts")["SIMD Extensions"].get("found", []))
    generic = {"NUMBA_CPU_NAME": "generic", "NPY_DISABLE_CPU_FEATURES": extensions}
    reordermt("run", cwd=fresh, **generic)
    assert_same_bytes(finished / "results", fresh / "results")


def test_verify_names_what_differs(finished, copied):
    results = copied / "results"
    write(results / "toy" / "systems" / "hiero" / "test.txt", ["other"])
    (results / "toy" / "scores.md").unlink()
    output, _ = reordermt("verify", finished / "results", results, status=1)
    assert "toy/systems/hiero/test.txt differs" in output
    assert "toy/scores.md is only in" in output
    assert "\n2 of " in output


def test_verify_finds_damage_that_keeps_size_and_time(copied):
    (artifact,) = (path for path in artifacts(copied / "results") if path.parent.name == "clean")
    path = artifact / "source.txt"
    before = path.stat()
    path.write_bytes(path.read_bytes()[::-1])
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "source.txt does not match" in reordermt("verify", cwd=copied, status=1)[0]
    reordermt("verify", "--repair", cwd=copied)
    assert "clean the training pairs" in reordermt("run", "--dry-run", cwd=copied)[0]
