"""One run from raw text, with awkward names, and what `translate` then does with its systems."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.commands import lines_of, reordermt, scores, write, write_config, write_toy

ODD_NAME = "<script>'o'"
ODD_TOKENS = ["|", "|||", "[X]", "[X,1]", "(", "<s>", "</s>", "<unk>", "NULL", "nan", "&amp;"]


def as_raw_text(tokens):
    return " ".join(tokens).replace(" .", ".").capitalize()


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "it's a {földer}"
    folder.mkdir()
    config = write_toy(folder, as_raw_text)
    for side in ("xx", "en"):
        write(folder / f"train.{side}", ["", *lines_of(folder / f"train.{side}"), "a " * 81])
    write(folder / "wrong.en", ["Nothing fits here."] * 19 + [""])
    write(folder / "seen.xx", lines_of(folder / "train.xx")[1:21])
    write(folder / "more.tsv", ["Tac nogard séés.\tThe cat sees the dragon.", "Ynohp.\t"])
    write(folder / "words.txt", ["nrocinu unicorn"])
    config["corpus"] |= {"tokenized": False, "extra": "more.tsv", "dictionary": "words.txt"}
    config["corpus"]["test"] = {
        "test": {"source": "test.xx", "target": ["wrong.en", "test.en"]},
        "seen": {"source": "seen.xx", "target": "test.en"},
    }
    config["systems"] = {
        "=1+1": {"model": "hiero"},
        ODD_NAME: {"model": "hiero", "orientation": "bidirectional"},
    }
    write_config(folder / "toy.yaml", config)
    output, _ = reordermt("run", "toy.yaml", cwd=folder, LANG="C", LC_ALL="C")
    return folder, folder / "results" / "toy", output


@pytest.fixture
def system(run):
    return run[1] / "systems" / ODD_NAME


def test_systems_learn_the_word_order(run, system):
    folder, results, _ = run
    assert lines_of(results / "scores.tsv")[0].startswith("system\tset\tbleu\tter\tchrf")
    rows = scores(results)
    assert len(rows) == 6
    assert min(float(rows[name, "test"]["bleu"]) for name in ("'=1+1", ODD_NAME)) > 90
    assert "tok:13a" in rows[ODD_NAME, "test"]["bleu_signature"]
    pairs = zip(lines_of(system / "test.txt"), lines_of(folder / "test.en"), strict=True)
    assert sum(ours == reference for ours, reference in pairs) >= 17


def test_the_terminal_is_calm_and_ends_with_the_scores(run):
    _, results, output = run
    assert "rule tune" not in output
    assert "rule tune" in (results / "snakemake.log").read_text("utf-8")
    bleu = float(scores(results)[ODD_NAME, "test"]["bleu"])
    assert [ODD_NAME, f"{bleu:.2f}"] in [line.split()[1:3] for line in output.splitlines()]
    assert "results/toy/report.html" in output
    assert "20 of 20 sentences also occur in training" in output


def test_dropped_pairs_are_listed(run):
    assert lines_of(run[1] / "dropped.tsv")[1:] == [
        "1\tempty",
        "402\tover 80 words",
        "2 of extra 1\tempty",
    ]


def test_further_corpora_and_dictionaries_are_trained_on(system):
    output, _ = reordermt("translate", system, text="Nogard nrocinu séés.")
    assert "dragon" in output
    assert "unicorn" in output


def test_names_stay_text_in_the_report(run):
    page = (run[1] / "report.html").read_text("utf-8")
    assert "&lt;script&gt;" in page
    assert ODD_NAME not in page


def test_a_second_run_does_no_work_and_restores_what_was_deleted(run):
    folder, results, _ = run

    def times():
        return {p: p.stat().st_mtime_ns for p in (folder / "results").rglob("manifest.json")}

    before, table = times(), lines_of(results / "scores.tsv")
    (folder / "train.en").touch()
    assert "nothing to run" in reordermt("run", "toy.yaml", cwd=folder)[0]
    (results / "scores.tsv").unlink()
    reordermt("run", "toy.yaml", cwd=folder)
    assert (times(), lines_of(results / "scores.tsv")) == (before, table)


def test_a_copied_system_translates_as_the_run_did(run, system, tmp_path):
    shutil.copytree(system, tmp_path / "copy")
    text = (run[0] / "test.xx").read_text("utf-8").replace("\n", "\r\n").encode("utf-16")
    output, _ = reordermt("translate", tmp_path / "copy", "--threads", 2, text=text)
    assert output.splitlines() == lines_of(system / "test.txt")


def test_one_line_for_each_line(system):
    lines = ["", " ".join(ODD_TOKENS), "tac god séés . " * 1250, "tac\u2028god séés .", ""]
    output, _ = reordermt("translate", system, "--tokenized", text="\n".join(lines) + "\n")
    empty, odd, long, broken, last = output.split("\n")[:-1]
    assert (empty, odd.split(), last) == ("", ODD_TOKENS, "")
    assert long.count("sees") == 1250
    assert broken == "the cat sees the dog ."


def test_nbest_lists_with_links_and_derivations(system):
    options = ["--tokenized", "--nbest", 5, "--links", "--derivation"]
    output, _ = reordermt("translate", system, *options, text="tac god séés .\n")
    rows = [line.split(" ||| ") for line in output.splitlines()]
    assert len({row[1] for row in rows}) == 5
    number, text, features, total, links, tree = rows[0]
    assert (number, text) == ("0", "the cat sees the dog .")
    assert {"0-1", "1-4", "2-2"} <= set(links.split())
    assert [word.rstrip("]") for word in tree.split() if word[0] != "["] == text.split()
    named = json.loads((system / "system.json").read_text("utf-8"))["weights"]
    weights = [weight for part in named.values() for weight in part]
    values = [float(item) for item in features.split() if not item.endswith("=")]
    assert sum(w * v for w, v in zip(weights, values, strict=True)) == pytest.approx(
        float(total), abs=2e-3
    )


def test_translate_answers_each_line_of_an_open_pipe(system):
    command = [sys.executable, "-m", "reordermt", "translate", str(system)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write("Tac god séés.\n".encode())
        process.stdin.flush()
        assert process.stdout.readline() == b"The cat sees the dog.\n"


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("grammar/rules.npy", lambda data: data[:-40], "rules.npy: is missing, truncated"),
        ("lm/index.json", lambda data: data[:-40], "index.json: is truncated"),
        ("system.json", lambda data: data.replace(b'"version": ', b'"version": 9'), "Upgrade"),
        ("system.json", lambda data: data.replace(b'"lm"', b'"ml"'), "missing or wrong entry"),
    ],
)
def test_a_damaged_system_is_refused(system, tmp_path, name, damage, message):
    shutil.copytree(system, tmp_path / "copy")
    (tmp_path / "copy" / name).write_bytes(damage((system / name).read_bytes()))
    assert message in reordermt("translate", tmp_path / "copy", text="a\n", status=1)[1]


def test_undecodable_input_is_refused_by_line(system):
    text = "tac\nséés\n".encode("cp1252")
    errors = reordermt("translate", system, text=text, status=1)[1]
    assert "standard input, line 2" in errors
    assert "--encoding" in errors
    assert "sees" in reordermt("translate", system, "--encoding", "cp1252", text=text)[0].lower()
