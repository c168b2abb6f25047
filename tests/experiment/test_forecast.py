"""What a run is expected to take, before it starts."""

import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from reordermt._cli.main import main
from reordermt._config.corpus import DOWNLOADS
from reordermt._config.loading import load_config
from reordermt._corpus.published.catalogue import PACKAGE_MEGABYTES
from reordermt._experiment.disk import _STAGES
from reordermt._experiment.forecast import forecast
from reordermt._experiment.jobs import Job, Stage
from reordermt._experiment.memory import OVERHEAD_MB
from reordermt._experiment.plan import Plan
from reordermt._experiment.publishing import Publication
from reordermt._planning.experiment import make_plan
from tests.commands import ROOT, write_config, write_toy


def job(name, text, **costs):
    stage, needs = Stage("any:function", **costs)._asdict(), ["/".join(str(text).split("/")[:2])]
    return Job("own", name, "", "", {}, {"text": [str(text)]}, {}, needs, {}, None, own_stage=stage)


@pytest.fixture
def chain(tmp_path):
    """1 MB of text gives 10 MB, of which a half gives 15 MB."""
    (tmp_path / "text").write_bytes(bytes(1_000_000))
    first = job("a", tmp_path / "text", disk_per_mb=10, scratch=3, shares={"model": 0.5})
    second = job("b", "own/a/model", mb_per_mb=100, disk_per_mb=3, scratch=0.2)
    publication = Publication("toy", {"systems/one": "own/b"})
    return Plan(tmp_path, tmp_path / "cache", [first, second], publication, None, None, 1000)


def test_sizes_flow_through_stages_that_state_their_needs(chain):
    foreseen = forecast(chain, chain.jobs)
    assert [room.added for room in foreseen.rooms.values()] == [10, 15]
    assert list(foreseen.memory_mb.values()) == [OVERHEAD_MB + 50, OVERHEAD_MB + 500]
    assert [demand.megabytes for demand in foreseen.demands] == [10 + 30]  # the second must wait


def test_what_is_cached_is_measured_and_not_counted(chain):
    (chain.cache / "own/a").mkdir(parents=True)
    (chain.cache / "own/a/model").write_bytes(bytes(2_000_000))
    assert forecast(chain, chain.jobs[1:]).demands[0].megabytes == pytest.approx(6 * 1.2)


def test_systems_are_copied_to_another_disk(chain, tmp_path):
    other = Path("/dev/shm")
    if not other.exists() or other.stat().st_dev == tmp_path.stat().st_dev:
        pytest.skip("there is no second disk")
    plan = Plan(**vars(chain) | {"results": other / "never made"})
    assert [demand.megabytes for demand in forecast(plan, plan.jobs).demands] == [40, 15]


def foreseen_for(folder, **changes):
    config = {"languages": {"source": "zh", "target": "en"}, "name": "laws"}
    config |= {"corpus": {"download": "laws-zh-en"}, "systems": {"phrase": {"model": "phrase"}}}
    plan = make_plan(load_config(write_config(folder / "config.yaml", config | changes)), folder)
    return forecast(plan, plan.jobs)


def test_a_download_counts_by_the_catalogue_and_by_what_is_used_of_it(tmp_path):
    whole, pruned, few = (
        sum(room.added for room in foreseen_for(tmp_path, **changes).rooms.values())
        for changes in (
            {},
            {"pruning": {"min_count": 2}},
            {"corpus": {"download": "laws-zh-en", "max_pairs": 1000}},
        )
    )
    assert 57 < few < 150 < pruned < 0.8 * whole < 4000


def test_a_download_of_unknown_size_is_said_to_be_left_out(tmp_path):
    download = {"package": "other==1", "sha256": "0" * 64, "columns": {"zh": 1, "en": 2}}
    download |= {"member": "pairs.tsv"}
    assert "unknown size" in str(foreseen_for(tmp_path, corpus={"download": download}))


def test_every_rule_and_every_known_download_has_a_size():
    rules = "".join(path.read_text("utf-8") for path in ROOT.glob("workflow/rules/*.smk"))
    assert set(re.findall(r"use rule step as (\w+)", rules)) <= set(_STAGES)
    assert {each["package"] for each in DOWNLOADS.values() if "package" in each} <= set(
        PACKAGE_MEGABYTES
    )


def test_a_run_that_cannot_fit_stops_before_any_step(tmp_path, monkeypatch, capsys):
    write_config(tmp_path / "config.yaml", write_toy(tmp_path))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("reordermt._cli.main.tune_interpreter", lambda: None)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1_000_000))
    assert main(["run", "--dry-run"]) == 0
    assert re.search(r"It needs about \S+ MB of disk \(1.0 MB free\), and", capsys.readouterr().out)
    assert main(["run"]) == 1
    assert re.search(r"but 1.0 MB are free.*--no-disk-check", capsys.readouterr().err, re.DOTALL)
    assert not list(tmp_path.glob("results/cache/logs"))
