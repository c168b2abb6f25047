"""The rules show the data flow, whatever is cached."""

import re

import pytest

from reordermt._config.loading import load_config
from reordermt._experiment.plan import Setup
from reordermt._planning.experiment import make_plan
from tests.commands import ROOT, command, reordermt

FLOW = [
    ("clean", "align"),
    ("symmetrize", "grammar"),
    ("grammar", "labels"),
    ("labels", "tune"),
    ("sbr", "permute"),
    ("permute", "tuples"),
    ("decode", "score"),
    ("report", "publish"),
]


def edges_of(graph):
    assert graph.startswith("digraph")
    names = dict(re.findall(r'(\d+)\[label = "(\w+)', graph))
    return [(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)]


def test_graphs_are_whole_after_a_run(copied):
    rules = edges_of(reordermt("run", "--rulegraph", cwd=copied)[0])
    assert set(FLOW) <= set(rules)
    assert ("clean", "publish") not in rules
    options = "--snakefile", ROOT / "Snakefile", "--configfile", "config.yaml", "--dag"
    jobs = edges_of(command("snakemake", *options, cwd=copied)[0])
    assert set(jobs) == set(rules)
    assert jobs.count(("pack", "decode")) == 6
    assert "nothing to run" in reordermt("run", "-n", cwd=copied)[0]


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/fixtures/*/configs/*.yaml")), ids=lambda p: p.name
)
def test_a_rule_names_every_input_of_its_jobs(path, tmp_path):
    """Or a job could start before an input is there."""
    text = "".join(file.read_text("utf-8") for file in ROOT.glob("workflow/rules/*.smk"))
    rules = re.findall(r"use rule step as (\w+) with:\n(.*?)output:", text, re.DOTALL)
    named = {rule: set(re.findall(r'given\("(\w+)"\)', inputs)) for rule, inputs in rules}
    for job in make_plan(load_config(path), tmp_path, Setup(shards=2, tuning_shards=2)).jobs:
        if not job.own_stage:
            made = {"/".join(path.parts[:2]) for name in job.inputs for path in job.paths(name)}
            assert {*job.inputs, *["after"] * bool(set(job.needs) - made)} <= named[job.stage]
