import re

import pytest

from reordermt import InputError, LanguageModel
from reordermt._lm import table
from tests.commands import write
from tests.lm.test_kenlm import FOLDER
from tests.stages.jobs import run_stage


def arpa(path, *words, start=()):
    unigrams = [f"-{n}\t{word}" for n, word in enumerate(["</s>", "<s>", *words], 1)]
    counts = f"ngram 1={len(unigrams)}"
    write(path, [*start, "\\data\\", counts, "\\1-grams:", *unigrams, "\\end\\"])
    return path


def test_a_capital_unk_is_the_unknown_word(tmp_path):
    assert LanguageModel.read_arpa(arpa(tmp_path / "a", "<UNK>")).score("yak") == pytest.approx(-4)
    both = LanguageModel.read_arpa(arpa(tmp_path / "b", "<unk>", "<UNK>"))
    assert both.score("yak") == pytest.approx(-5)


def test_our_own_word_spelt_like_it_stays_a_word(tmp_path):
    model = LanguageModel.estimate(["a <UNK> b", "<UNK> <UNK>"], 2)
    model.write_arpa(tmp_path / "lm")
    again = LanguageModel.read_arpa(tmp_path / "lm")
    assert again.score("<UNK> yak") == pytest.approx(model.score("<UNK> yak"), abs=1e-4)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("iARPA", "iARPA.*compile-lm --text yes lm lm.arpa"),
        ("qARPA 3 256 256 256", "qARPA.*compile-lm --text yes"),
        ("blmt 3 10 10 10\n\0\0", "IRSTLM binary.*compile-lm --text yes"),
        ("SRILM_BINARY_NGRAM_002", "SRILM binary.*-write-lm"),
    ],
)
def test_other_formats_are_refused_with_their_converter(tmp_path, start, message):
    with pytest.raises(InputError, match=message):
        LanguageModel.read_arpa(arpa(tmp_path / "lm", start=[start]))


@pytest.fixture
def given(tmp_path, monkeypatch):
    """The words of a model, as a system that is trained on a text gets them."""
    monkeypatch.chdir(tmp_path)

    def words(model, text):
        write(tmp_path / "target.txt", [text])
        folder, _ = run_stage("given_lm", arpa=model, corpus=tmp_path)
        return table.LanguageModel.load(folder / "model").vocabulary.words[3:]

    return words


@pytest.mark.parametrize(
    ("theirs", "text", "ours", "warning"),
    [
        ("it &apos;s &quot;", "it 's it new", "it 's \"", "lacks 25.0% .* such as new, after 1 "),
        ("cafe\u0301", "caf\xe9", "caf\xe9", "lacks 0.0% .*respelt"),
        ("it &apos;s &quot;", "it &apos;s", "it &apos;s &quot;", None),
        ("it 's", "it &apos;s", "it &apos;s", "respelt"),
        ("&apos;s 's", "'s", "&apos;s 's", None),
        ("It", "it", "It", "lacks 100.0% .*tokenised and cased"),
    ],
)
def test_a_given_model_is_spelt_as_the_corpus(given, tmp_path, caplog, theirs, text, ours, warning):
    assert given(arpa(tmp_path / "lm", *theirs.split()), text) == ours.split()
    assert len(caplog.messages) == bool(warning)
    assert not warning or re.search(warning, caplog.text)


def test_a_given_model_may_be_a_binary(given):
    assert {"cat", "'s"} <= set(given(FOLDER / "pruned.probing", "cat 's"))
