"""envs/conda.yaml, made and used as docs/clusters.md says."""

import shutil

import pytest

from reordermt._experiment.publishing import Contents
from tests.commands import ROOT, reordermt
from tests.workflow.test_installed import call


@pytest.mark.slow
def test_its_environment_gives_the_same_bytes(finished, fresh, tmp_path_factory):
    if not (conda := next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)):
        pytest.skip("none of micromamba, mamba and conda is installed")
    prefix = tmp_path_factory.mktemp("conda") / "env"
    call(conda, "env", "create", "--yes", "--prefix", prefix, "--file", ROOT / "envs/conda.yaml")
    call(conda, "run", "--prefix", prefix, "reordermt", "run", cwd=fresh)
    assert (fresh / "results/toy/snakemake.log").read_text("utf-8").startswith(f"{prefix}/bin/")
    # The artifacts' names may differ, as this environment has no extras.
    ours, theirs = (Contents.read(each / "results" / "toy").files for each in (finished, fresh))
    assert ours == theirs
    assert "all match" in reordermt("verify", cwd=fresh)[0]
    shutil.rmtree(prefix)
