import argparse
import gzip
from pathlib import Path

import pytest
import sacrebleu

from reordermt._cli.compare import add_arguments
from reordermt._cli.compare import main as compare
from reordermt._core.errors import InputError
from tests.report.studies import read_tsv

TEXTS = {
    "ref": ["The cat sat on the mat.", "A dog barked at me.", "It rains in the café."],
    "ref2": ["A cat sat on the mat.", "", "It is raining in the café."],
    "a": ["The cat on the mat sat.", "A dog at me barked.", ""],
    "b": ["The cat sat on a mat.", "A dog barked at me.", "It rains in the café."],
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, lines in TEXTS.items():
        Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def run(command):
    parser = argparse.ArgumentParser()
    add_arguments(parser)
    assert compare(parser.parse_args(command.split())) == 0
    return {row["system"]: row for row in read_tsv(Path("comparison/scores.tsv"))}


def test_files_from_any_system_are_scored_and_tested(capsys):
    Path("b.gz").write_bytes(gzip.compress("\r\n".join(TEXTS["b"]).encode("utf-16")))
    rows = run("--ref ref --ref ref2 --source ref a b.gz a")
    references = [TEXTS["ref"], [line or None for line in TEXTS["ref2"]]]
    assert rows["b.gz"]["bleu"] == f"{sacrebleu.corpus_bleu(TEXTS['b'], references).score:.2f}"
    assert [rows["a'"][key] for key in ("bleu_p", "bleu_p_bootstrap", "bleu_p_sign")] == ["1"] * 3
    printed = capsys.readouterr().out
    assert "only 3 sentences" in printed and "comparison/report.html" in printed
    page = Path("comparison/report.html").read_text(encoding="utf-8")
    assert "reordermt compare a b.gz a --ref ref --ref ref2" in page


def test_a_repeated_name_is_another_run_and_the_baseline_can_be_chosen():
    rows = run("--ref ref new=a new=b old=a --baseline old --holm")
    found = {name: (row["runs"], row["baseline"]) for name, row in rows.items()}
    assert found == {"new": ("2", "old"), "old": ("1", "")}


def test_a_second_comparison_replaces_its_own_files_and_no_others():
    run("--ref ref a b")
    Path("comparison/notes.txt").write_text("mine")
    assert list(run("--ref ref b")) == ["b"]
    assert not list(Path("comparison").glob("plots/*"))
    assert Path("comparison/notes.txt").read_text() == "mine"


def test_a_users_file_in_the_way_is_kept():
    Path("comparison").mkdir()
    Path("comparison/scores.tsv").write_text("mine")
    with pytest.raises(InputError, match="in the way"):
        run("--ref ref a")
    assert [path.read_text() for path in Path("comparison").iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("--ref ref a short", r"ref.* 3 .*short.* 1\b"),
        ("--ref ref --ref short a", r"ref.* 3 .*short.* 1\b"),
        ("--ref ref --source short a", r"ref.* 3 .*short.* 1\b"),
        ("--ref ref a absent", "absent"),
        ("--ref empty empty", "empty: holds no references"),
        ("--ref ref a legacy", "legacy, line 3.*encoding"),
        ("--ref ref first=a second=b --baseline secnd", "Did you mean 'second'"),
        ("--ref ref a --output b", "b: is not a folder"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(command, message):
    Path("short").write_text("one line\n")
    Path("empty").touch()
    Path("legacy").write_text("\n".join(TEXTS["b"]), encoding="cp1252")
    with pytest.raises(InputError, match=message):
        run(command)
    assert not Path("comparison").exists()
