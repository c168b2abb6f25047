import re
from dataclasses import replace

from reordermt._experiment.jobs import Job, Stage
from reordermt._experiment.memory import need_mb
from tests.commands import ROOT


def job_with(stage, inputs=None, **settings):
    return Job(stage, "", "", "", settings, inputs or {}, {}, [], {}, None)


def test_every_rule_has_an_estimate(tmp_path):
    rules = "".join(path.read_text("utf-8") for path in ROOT.glob("workflow/rules/*.smk"))
    stages = re.findall(r"use rule step as (\w+)", rules)
    assert len(stages) > 25
    assert all(need_mb(job_with(stage), tmp_path, 100) > 0 for stage in stages)


def test_alignment_in_parts_needs_only_the_memory_of_a_part(tmp_path):
    (tmp_path / "text").write_bytes(bytes(1_000_000))
    idle, whole = job_with("align"), job_with("align", {"source": ["text"]})
    shard, gathering = replace(whole, settings={"shard": [0, 5]}), replace(whole, helpers=["a"])
    base = need_mb(idle, tmp_path, 10)
    needs = [need_mb(job, tmp_path, 10) - base for job in (whole, shard, gathering)]
    assert needs == [5 * needs[1], needs[1], 0] != [0, 0, 0]


def test_a_need_grows_with_the_input_and_with_the_budget_of_a_stage_that_spills(tmp_path):
    (tmp_path / "corpus").mkdir()
    (tmp_path / "corpus" / "source.txt").write_bytes(bytes(1_000_000))
    align = job_with("align", {"corpus": ["corpus"]})
    grammar = replace(align, own_stage=Stage("any:function", spills=True)._asdict())
    assert need_mb(job_with("align"), tmp_path, 10) < need_mb(align, tmp_path, 10)
    assert need_mb(align, tmp_path, 10) == need_mb(align, tmp_path, 1000)
    assert need_mb(grammar, tmp_path, 10) < need_mb(grammar, tmp_path, 1000)


def test_a_kenlm_binary_needs_more_than_an_arpa_file_of_its_size(tmp_path):
    def need(name):
        content = (ROOT / "tests" / "lm" / "binaries" / name).read_bytes()
        (tmp_path / "lm").write_bytes(content.ljust(1_000_000))
        return need_mb(job_with("given_lm", {"arpa": [str(tmp_path / "lm")]}), tmp_path, 100)

    assert need("bigram.arpa") < need("bigram.trie")
