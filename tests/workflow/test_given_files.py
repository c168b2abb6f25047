"""Runs on tokenised text, with the user's links and language models."""

import gzip
import hashlib

import pytest

from tests.commands import (
    ROOT,
    command,
    lines_of,
    reordermt,
    scores,
    write,
    write_config,
    write_toy,
)


def test_plain_snakemake_with_given_links_and_language_models(tmp_path):
    config = write_toy(tmp_path)
    config["corpus"]["train"]["alignment"] = "train.links"
    write(tmp_path / "extra.en", ["the unicorn sees"])
    arpa = ["ngram 1=2", "\\1-grams:", "-1 <s>", "-1 </s>", "\\end\\"]
    write(tmp_path / "flat.arpa", arpa)
    config["systems"] = {
        "extra": {"model": "hiero", "lm": {"text": "extra.en"}, "tuning": {"optimizer": "mert"}},
        "flat": {"model": "hiero", "lm": {"arpa": "flat.arpa"}},
    }
    write_config(tmp_path / "toy.yaml", config)
    command("snakemake", "-s", ROOT / "Snakefile", "--configfile", "toy.yaml", cwd=tmp_path)
    results = tmp_path / "results" / "toy"
    assert {system for system, _ in scores(results)} == {"extra", "flat"}
    assert float(scores(results)["extra", "test"]["bleu"]) > 90
    assert lines_of(results / "systems" / "extra" / "test.txt")[0].endswith(" .")
    assert b"unicorn" in gzip.decompress((results / "systems/extra/lm/lm.arpa.gz").read_bytes())
    assert "nothing to run" in reordermt("run", "toy.yaml", cwd=tmp_path)[0]


def test_links_in_the_wrong_direction_fail_with_their_line(tmp_path):
    config = write_toy(tmp_path)
    config["corpus"]["train"]["alignment"] = "train.links"
    swapped = [
        " ".join("-".join(link.split("-")[::-1]) for link in line.split())
        for line in lines_of(tmp_path / "train.links")
    ]
    write(tmp_path / "train.links", swapped)
    _, errors = reordermt(
        "run", write_config(tmp_path / "toy.yaml", config), cwd=tmp_path, status=1
    )
    assert "train.links, line 1: the link" in errors
    assert "swap them" in errors


@pytest.mark.slow
def test_a_table_at_an_address_with_another_aligner(tmp_path):
    config = write_toy(tmp_path, train=600)
    pairs = zip(lines_of(tmp_path / "train.xx"), lines_of(tmp_path / "train.en"), strict=True)
    write(tmp_path / "pairs.tsv", (f'"\t{target}\t{source}' for source, target in pairs))
    download = {
        "url": (tmp_path / "pairs.tsv").as_uri(),
        "sha256": hashlib.sha256((tmp_path / "pairs.tsv").read_bytes()).hexdigest(),
        "columns": {"en": 2, "xx": 3},
    }
    config["corpus"] = {"download": download, "tokenized": True}
    config["systems"] = {"hiero": {"model": "hiero", "alignment": {"aligner": "ibm4"}}}
    output, _ = reordermt("run", write_config(tmp_path / "toy.yaml", config), cwd=tmp_path)
    assert "also occur in training" not in output
    assert "align forward with ibm4" in output
    assert float(scores(tmp_path / "results" / "toy")["hiero", "test"]["bleu"]) > 60


def test_a_config_mistake_stops_before_any_job(tmp_path):
    write_config(tmp_path / "toy.yaml", write_toy(tmp_path) | {"tunning": {}})
    assert "Did you mean 'tuning'?" in reordermt("run", "toy.yaml", cwd=tmp_path, status=1)[1]
    assert not (tmp_path / "results").exists()


def test_a_dry_run_lists_the_steps_and_makes_none(tmp_path):
    write_config(tmp_path / "toy.yaml", write_toy(tmp_path))
    output, _ = reordermt("run", "toy.yaml", "--dry-run", "--results", "there", cwd=tmp_path)
    assert "tune hiero-orientation" in output
    assert not list(tmp_path.rglob("manifest.json"))
