from dataclasses import replace
from pathlib import Path

import pytest

from reordermt._config.loading import load_config
from reordermt._planning.experiment import make_plan
from reordermt._stages._making import make
from reordermt._tuning.loop import Tuner
from tests.commands import write_config
from tests.workflow.small import small_config


def test_tuning_resumes_after_its_last_iteration(tmp_path, monkeypatch):
    config = small_config(tmp_path) | {"systems": {"hiero": {"model": "hiero"}}}
    config["corpus"]["train"]["alignment"] = "train.links"
    plan = make_plan(load_config(write_config(tmp_path / "toy.yaml", config)), tmp_path / "results")
    plan.cache.mkdir(parents=True, exist_ok=True)
    monkeypatch.chdir(plan.cache)
    (tune,) = (job for job in plan.jobs if job.stage == "tune")
    for job in plan.jobs[: plan.jobs.index(tune)]:
        if job.stage != "kernels":
            make(job)
    tune = replace(tune, needs=[])
    make(tune)
    tune.folder.rename("undisturbed")
    decode, rounds = Tuner.decode, []

    def decode_or_fail(tuner, *arguments):
        rounds.append(len(tuner.history))
        if rounds == [0, 1]:
            raise MemoryError
        return decode(tuner, *arguments)

    monkeypatch.setattr(Tuner, "decode", decode_or_fail)
    with pytest.raises(MemoryError):
        make(tune)
    assert not tune.folder.exists()
    make(tune)
    assert rounds == [0, 1, 1, 2]
    for path in Path("undisturbed").iterdir():
        assert (tune.folder / path.name).read_bytes() == path.read_bytes()
