"""Teaching a system new pairs."""

import json
import os
import random
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import reordermt
from reordermt._cli.main import main
from reordermt._system.added import notes_on_added
from reordermt._system.confidence import Confidence
from tests.commands import write
from tests.toy import toy_pairs
from tests.training import toy_system

PAIRS = [
    tuple(" ".join(side).replace(" .", ".").capitalize() for side in pair[:2])
    for pair in toy_pairs(random.Random(0), 60)
]
NEW = "Yrtnés god séés.", "The sentry sees the dog."
FIXED = "Tac dér god séés.", "The red tomcat sees the dog."
SYSTEMS = {
    "phrase": {
        "model": "phrase",
        "lexicalized_reordering": "word",
        "phrases": {"extraction": "on-demand"},
    },
    "hiero": {"model": "best", "labels": "parent", "grammar": {"extraction": "on-demand"}},
}


def train(folder, keys, pairs=PAIRS):
    return toy_system(folder, pairs, "xx en", systems={"toy": keys})


@pytest.fixture(scope="module", params=["phrase", pytest.param("hiero", marks=pytest.mark.slow)])
def trained(request, tmp_path_factory):
    return train(tmp_path_factory.mktemp("adding"), SYSTEMS[request.param])


@pytest.fixture
def system(trained, tmp_path):
    return shutil.copytree(trained, tmp_path / "systems" / "toy")


def translate(system, line, **options):
    return reordermt.load(system, **options).translate(line)


def add(system, *files):
    return main(["add", str(system), *map(str, files)])


def test_a_new_word_is_known_in_other_sentences(system):
    assert "sentry" not in translate(system, "Yrtnés drib sékil.")
    reordermt.add(system, [NEW])
    assert "sentry" in translate(system, "Yrtnés drib sékil.")


def test_a_taught_word_is_no_longer_marked_as_unknown(system):
    def unknown():
        return reordermt.load(system).nbest("Drib yrtnés sékil.")[0].unknown

    Confidence({"drib": 1, "sékil": 1}, [], [], [], 0).save(system)
    assert unknown() == [1]
    reordermt.add(system, [NEW])
    assert unknown() == []


def test_a_term_and_a_word_that_opened_a_sentence_are_known_anywhere(system):
    reordermt.add(system, [("nrocinu", "unicorn"), NEW])
    assert "unicorn" in translate(system, "Drib nrocinu sékil.")
    assert "sentry" in translate(system, "Drib yrtnés sékil.")


def test_a_paragraph_corrects_each_of_its_sentences_whatever_their_markup(system):
    marked = FIXED[0].replace("god", "<b>god</b>"), FIXED[1].replace("dog", "<b>dog</b>")
    reordermt.add(system, [(f"{NEW[0]} {marked[0]}", f"{NEW[1]}\n{marked[1]}")])
    assert translate(system, f"{NEW[0]} {marked[0]}") == f"{NEW[1]} {marked[1]}"
    assert translate(system, FIXED[0]) == FIXED[1]
    assert translate(system, marked[0].replace("b>", "i>")) == marked[1].replace("b>", "i>")


def test_the_latest_of_several_spellings_of_a_sentence_wins(system):
    spaced = FIXED[0].replace(".", " .")
    reordermt.add(system, [(FIXED[0], "One."), (spaced, "Two."), (FIXED[0], "Three.")])
    assert translate(system, f"{PAIRS[0][0]} {FIXED[0]}").endswith(" Three.")


def test_a_folder_that_cannot_be_written_is_named(system):
    (system / "added").touch()
    with pytest.raises(reordermt.InputError, match="Nothing was added"):
        reordermt.add(system, [NEW])


def test_a_correction_is_given_back_as_it_was_written(system):
    written = 'The "red" <b>TOMCAT</b> sees 2  dogs!  And then it sleeps.'
    reordermt.add(system, [FIXED, (FIXED[0], written)])
    best, *others = reordermt.load(system).nbest(f" {FIXED[0]} ", 3)
    assert best.text == written
    assert len({other.text for other in others} - {written}) == 2
    assert all(i < len(best.source_tokens) and j < len(best.tokens) for i, j in best.links)


def test_a_corrected_sentence_is_found_within_a_line_and_among_tokens(system):
    reordermt.add(system, [FIXED])
    assert translate(system, f"{PAIRS[0][0]} {FIXED[0]}").endswith(f". {FIXED[1]}")
    assert (
        translate(system, "tac dér god séés .", tokenized=True) == "the red tomcat sees the dog ."
    )


def test_a_glossary_binds_a_correction_too(system):
    reordermt.add(system, [FIXED])
    assert translate(system, FIXED[0], glossary={"god": "hound"}) == FIXED[1].replace(
        "dog", "hound"
    )


def test_a_correction_that_obeys_the_glossary_stays(system):
    reordermt.add(system, [(FIXED[0], text := "The cat spots a fine old hound.")])
    assert translate(system, FIXED[0], glossary={"god": "hound"}) == text


def test_files_of_pairs_and_files_of_one_side_are_read(system, tmp_path, capsys):
    write(tmp_path / "fixed.tsv", ["\t".join(FIXED), "Tac.\t"])
    for side, line in zip(("xx", "en"), NEW, strict=True):
        write(tmp_path / f"new.{side}", [line])
    assert add(system, tmp_path / "new.xx", tmp_path / "new.en", tmp_path / "fixed.tsv") == 0
    output, errors = capsys.readouterr()
    assert "Added 2 pairs" in output
    assert "fixed.tsv, line 2: one side is empty" in errors
    assert [translate(system, pair[0]) for pair in (NEW, FIXED)] == [NEW[1], FIXED[1]]


def test_a_bad_file_adds_nothing(system, tmp_path, capsys):
    write(tmp_path / "good.tsv", ["\t".join(FIXED)])
    write(tmp_path / "one.xx", ["a", "b"])
    write(tmp_path / "one.en", ["a"])
    assert add(system, *(tmp_path / name for name in ("good.tsv", "one.xx", "one.en"))) == 1
    assert "one.en" in capsys.readouterr().err
    assert not (system / "added").exists()


def test_an_add_that_dies_loses_nothing(system, monkeypatch):
    reordermt.add(system, [NEW])
    before = {path: path.read_bytes() for path in system.rglob("*") if path.is_file()}
    with monkeypatch.context() as patch:  # as a kill would, this leaves the unfinished file
        patch.setattr(os, "fsync", lambda _: 1 / 0)
        patch.setattr("pathlib.Path.unlink", lambda *_, **__: None)
        with pytest.raises(ZeroDivisionError):
            reordermt.add(system, [FIXED])
    assert len(list((system / "added").iterdir())) == 2
    assert all(path.read_bytes() == content for path, content in before.items())
    assert translate(system, NEW[0]) == NEW[1]
    assert translate(system, FIXED[0]) != FIXED[1]


def test_adds_at_the_same_time_all_count(system):
    pairs = [(f"Tac {number}.", f"Cat number {number}.") for number in range(6)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda pair: reordermt.add(system, [pair]), pairs))
    translator = reordermt.load(system)
    assert [translator.translate(source) for source, _ in pairs] == [pair[1] for pair in pairs]


def test_an_edited_file_is_aligned_again_and_a_broken_one_is_named(system):
    reordermt.add(system, [NEW])
    (file,) = (system / "added").iterdir()
    content = json.loads(file.read_text("utf-8"))
    content["pairs"][0] |= {"target": "The guard sees the dog.", "sentences": 5}
    file.write_text(json.dumps(content))
    assert "guard" in translate(system, "Yrtnés drib sékil.")
    file.write_text("{")
    with pytest.raises(reordermt.InputError, match=rf"(?s){file.name}.*add its pairs again"):
        reordermt.load(system)


def test_a_fixed_table_refuses_pairs_but_keeps_earlier_corrections(system, tmp_path):
    reordermt.add(system, [FIXED])
    assert "still apply" in next(notes_on_added(system.parent))
    fixed = train(tmp_path, {"model": "phrase"}, PAIRS[:20])
    with pytest.raises(reordermt.InputError, match="extraction: on-demand"):
        reordermt.add(fixed, [NEW])
    shutil.copytree(system / "added", fixed / "added")
    assert translate(fixed, FIXED[0]) == FIXED[1]
    assert "now give no rules" in next(notes_on_added(fixed.parent))
