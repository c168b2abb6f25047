"""From users' files to links, by the jobs of a plan."""

from dataclasses import replace
from pathlib import Path

import pytest

from reordermt._config.loading import load_config
from reordermt._experiment.plan import Setup
from reordermt._planning.experiment import make_plan
from reordermt._stages._making import make
from tests.commands import lines_of, write, write_config, write_toy

TO_LINKS = {"first_lines", "pair_up", "tokenizer", "tokens", "clean", "align", "symmetrize"}


class Experiment:
    def __init__(self, folder):
        self.folder, self.config = folder, write_toy(folder, train=90)
        self.config |= {"systems": {"hiero": {"model": "hiero"}}}
        self.config["alignment"] = {"aligner": "builtin", "samplers": 1}
        self.pairs = list(
            zip(*(lines_of(folder / f"train.{x}") for x in ("xx", "en")), strict=True)
        )

    def jobs(self, *stages, **setup):
        config = load_config(write_config(self.folder / "toy.yaml", self.config))
        plan = make_plan(config, self.folder / "results", Setup(**setup))
        return [job for job in plan.jobs if job.stage in stages]

    def made(self, stage):
        """The folder of the last job of a stage."""
        jobs = self.jobs(*TO_LINKS, stage)
        for job in jobs:
            make(job)
        return [job.folder for job in jobs if job.stage == stage][-1]

    def save(self, form, pairs):
        if form == "table":
            write(self.folder / "pairs.tsv", ["xx\ten", *map("\t".join, pairs)])
            self.config["corpus"]["train"] = "pairs.tsv"
            return
        for name, lines in zip(("train.xx", "train.en"), zip(*pairs, strict=True), strict=True):
            keyed = [f"key{number}\t{line}" for number, line in enumerate(lines)]
            saved = keyed if form == "keys" else [*lines, *[""] * (name == "train.en")]
            write(self.folder / name, saved)


@pytest.fixture
def experiment(tmp_path, monkeypatch, small_batches):
    (cache := tmp_path / "results" / "cache").mkdir(parents=True)
    monkeypatch.chdir(cache)
    return Experiment(tmp_path)


@pytest.mark.parametrize("form", ["keys", "table", "blank end"])
def test_kept_pairs_keep_the_links_of_the_earlier_run(experiment, form):
    experiment.save(form, experiment.pairs[:80])
    earlier = experiment.made("symmetrize")
    experiment.save(form, experiment.pairs)
    experiment.config["alignment"]["kept_pairs"] = 80
    assert [job.folder for job in experiment.jobs("symmetrize")] == [earlier]
    links = lines_of(experiment.made("added_links") / "links.txt")
    assert links[:80] == lines_of(earlier / "links.txt")
    assert list(map(bool, links[80:])) == [True] * 10


def test_dropped_pairs_of_a_table_have_their_lines_under_max_pairs(experiment):
    experiment.save("table", [experiment.pairs[0], ("", ""), ("a", ""), *experiment.pairs])
    write(experiment.folder / "more.tsv", ["a b\tc d", "", "e\t"])
    experiment.config["corpus"] |= {"max_pairs": 9, "extra": "more.tsv"}
    folder = experiment.made("clean")
    assert lines_of(folder / "dropped.tsv")[1:] == ["4\tempty", "3 of extra 1\tempty"]
    assert len(lines_of(folder / "source.txt")) == 9


@pytest.mark.parametrize("aligner", ["builtin", "eflomal", "agreement"])
def test_parts_are_jobs_whose_links_are_those_of_one_job(experiment, aligner):
    experiment.config["alignment"] |= {"aligner": aligner, "part_pairs": 30}
    jobs = experiment.jobs("align")
    assert [job.shard for job in jobs] == [(0, 3), (1, 3), (2, 3), None] * (
        2 - (aligner == "agreement")
    )
    assert experiment.jobs("align", shards=5) == jobs
    found = lines_of(experiment.made("symmetrize") / "links.txt")
    true = lines_of(experiment.folder / "train.links")
    shared = [set(a.split()) & set(b.split()) for a, b in zip(found, true, strict=True)]
    assert sum(map(len, shared)) > 0.5 * len(" ".join(true).split())
    whole = jobs[-1]
    (whole.folder / "links.txt").rename("gathered.txt")
    make(replace(whole, helpers=[]))
    assert lines_of(whole.folder / "links.txt") == lines_of(Path("gathered.txt"))
