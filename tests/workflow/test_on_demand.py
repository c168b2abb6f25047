"""Rules on demand through the workflow."""

import pytest

from tests.commands import reordermt, scores, write, write_config, write_toy

pytestmark = pytest.mark.slow
DRAWN = {"extraction": "on-demand", "sample_size": 20}
SYSTEMS = {
    "phrase": {"model": "phrase", "phrases": DRAWN},
    "strict": {"model": "hiero", "labels": "phrase", "label_matching": "strict", "grammar": DRAWN},
    "best": {"model": "best", "labels": "parent", "grammar": DRAWN},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("on-demand")
    write_config(folder / "config.yaml", write_toy(folder) | {"systems": SYSTEMS})
    assert "on demand" in reordermt("run", "--cores", 2, cwd=folder)[0]
    return folder


def test_shards_and_threads_change_no_byte(folder):
    options = "--results", "sharded", "--shards", 2, "--tuning-shards", 2, "--cores", 1
    reordermt("run", *options, cwd=folder)
    reordermt("verify", "results/toy", "sharded/toy", cwd=folder)
    assert all(float(row["bleu"]) > 80 for row in scores(folder / "results" / "toy").values())


def test_a_text_of_ones_own_can_be_exported(folder):
    system = "results/toy/systems/phrase"
    assert "--filter" in reordermt("export", system, "whole", cwd=folder, status=1)[1]
    reordermt("export", system, "part", "--filter", "test.xx", cwd=folder)
    text = (folder / "test.xx").read_text("utf-8")
    output, _ = reordermt("translate", "part/moses.ini", text=text, cwd=folder)
    assert output == (folder / system / "test.txt").read_text("utf-8")


def test_added_pairs_outlast_a_new_training(folder):
    system = "results/toy/systems/best"
    write(folder / "new.tsv", ["yrtnés god séés .\tthe sentry sees the dog ."])
    reordermt("add", system, "new.tsv", cwd=folder)
    config = write_toy(folder, train=300) | {"systems": {"best": SYSTEMS["best"]}}
    write_config(folder / "config.yaml", config)
    assert "still apply" in "".join(reordermt("run", cwd=folder))
    assert "sentry" in reordermt("translate", system, text="yrtnés drib sékil .", cwd=folder)[0]
