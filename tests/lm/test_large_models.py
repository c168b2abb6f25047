"""The table when it is full, lists that spill, the limits of 32 bits, and the first format."""

import gzip
import json
import math
import random
from itertools import product

import numpy as np
import pytest

from reordermt._core import limits
from reordermt._core.arrays import Ragged
from reordermt._core.errors import InputError
from reordermt._core.spilling import Budget
from reordermt._lm import good_turing, kneser_ney
from reordermt._lm.arpa import read_arpa, write_arpa
from reordermt._lm.hashed import empty_table
from reordermt._lm.kenlm.key_search import Terms, matching_pairs
from reordermt._lm.ngrams import END, MARKERS
from reordermt._lm.query import score_sentences
from reordermt._lm.table import LanguageModel
from tests.fixtures.releases import RELEASES, stored
from tests.oracles import language_models as oracle

TINY = Budget(megabytes=0.02)


def random_text(seed, sentences, types):
    chance, words = random.Random(seed), [f"w{i}" for i in range(types)]
    weights = [1 / rank for rank in range(1, types + 1)]
    return [chance.choices(words, weights, k=chance.randint(0, 12)) for _ in range(sentences)]


def entries_of(lists):
    """As the oracle takes them."""
    return {
        tuple(words): (logprob / math.log(10), backoff / math.log(10))
        for ngrams in lists.orders
        for words, logprob, backoff in zip(*(part.tolist() for part in ngrams), strict=True)
    }


def bytes_of(lists):
    return [column.tobytes() for ngrams in lists.orders for column in ngrams]


def assert_scores_as(model, entries, ids):
    probability, order = oracle.backed_off(entries), model.table.order
    expected = [oracle.sentence_logprob(probability, order, words) for words in ids]
    assert score_sentences(model.table, Ragged.of(ids)) == pytest.approx(expected, abs=1e-9)


def test_a_full_table_finds_what_it_holds_and_nothing_else(tmp_path):
    text = random_text(0, 1500, 60)
    lists = kneser_ney.estimate(text, 4)
    LanguageModel.of(lists).save(tmp_path)
    model = LanguageModel.load(tmp_path)
    assert (model.table.summaries >> 56).any(), "no group has overflowed"
    assert bytes_of(model.lists()) == bytes_of(lists)
    ids = [model.ids(words).tolist() for words in text + random_text(1, 500, 70)]
    assert_scores_as(model, entries_of(lists), ids)


@pytest.mark.parametrize("counts", [(40, 600, 2000, 3000), (40, 600, 2000, 3000, 3600, 4000)])
def test_a_table_takes_at_most_22_bytes_an_ngram(counts):
    table = empty_table([100 * count for count in counts])
    assert sum(array.nbytes for array in table[:-1]) <= 22 * 100 * sum(counts)


@pytest.mark.parametrize("smoothing", [kneser_ney, good_turing])
def test_a_context_that_outgrows_the_budget_changes_no_number(smoothing):
    text = random_text(0, 300, 12)
    assert bytes_of(smoothing.estimate(text, 4, TINY)) == bytes_of(smoothing.estimate(text, 4))


def test_spilled_lists_make_the_same_file_and_table(tmp_path):
    text = random_text(0, 200, 30)
    whole, spilled = kneser_ney.estimate(text, 3), kneser_ney.estimate(text, 3, TINY)
    write_arpa(tmp_path / "whole", whole)
    write_arpa(tmp_path / "spilled", spilled)
    assert (tmp_path / "whole").read_bytes() == (tmp_path / "spilled").read_bytes()
    assert bytes_of(LanguageModel.of(spilled).lists()) == bytes_of(whole)


@pytest.mark.parametrize("seed", range(10))
def test_pruned_parts_are_listed_again_at_their_backed_off_probability(tmp_path, seed):
    entries = oracle.random_model(random.Random(seed), "abc", 5)
    (tmp_path / "lm").write_text(oracle.arpa_text(entries, 5))
    lists = read_arpa(tmp_path / "lm", TINY)
    assert bytes_of(lists) == bytes_of(read_arpa(tmp_path / "lm"))
    names = [*range(len(MARKERS)), *lists.vocabulary.words[len(MARKERS) :]]
    found = {tuple(names[i] for i in ids): own for ids, own in entries_of(lists).items()}
    parts = {n[i:j] for n in entries for j in range(len(n) + 1) for i in range(j)}
    assert set(found) == parts > set(entries)
    assert sum(len(ngrams.words) for ngrams in lists.orders) == len(parts)
    probability = oracle.backed_off(entries)
    for ngram in parts - set(entries):
        expected = math.log10(probability(ngram[:-1], ngram[-1]))
        assert found[ngram] == pytest.approx((expected, 0), abs=1e-5)


def test_of_repeated_entries_the_last_counts(tmp_path):
    unigrams = "\\1-grams:\n-1 <s>\n-1 </s>\n-1 a -1\n-2 a\n"
    bigrams = "\\2-grams:\n-1 <s> a\n-3 <s> a\n"
    (tmp_path / "lm").write_text(f"ngram 1=4\nngram 2=2\n{unigrams}{bigrams}")
    model = LanguageModel.of(read_arpa(tmp_path / "lm"))
    score = score_sentences(model.table, Ragged.of([model.ids(["a", "a"])]))[0]
    assert score / math.log(10) == pytest.approx(-3 - 2 - 1)
    write_arpa(tmp_path / "again", model.lists())
    assert b"ngram 1=4\nngram 2=1\n" in gzip.decompress((tmp_path / "again").read_bytes())


def test_what_32_bits_cannot_number_is_refused(tmp_path, monkeypatch):
    text = random_text(0, 100, 40)
    lists = kneser_ney.estimate(text, 3)
    write_arpa(tmp_path / "lm", lists)
    keys = np.arange(300, dtype=np.uint64)
    terms = Terms.of(keys, np.zeros(len(keys), np.int64), 1)
    monkeypatch.setitem(limits.MOST, 4, 400)
    for action, message in [
        (lambda: kneser_ney.estimate(text, 3), "words and sentence markers"),
        (lambda: LanguageModel.of(lists), "places for the language model's n-grams"),
        (lambda: empty_table([60]), "codes for the language model's words"),
        (lambda: read_arpa(tmp_path / "lm"), "2-grams in the language model"),
        (lambda: matching_pairs(terms, terms, keys), "n-grams of one order"),
    ]:
        with pytest.raises(InputError, match=message):
            action()


def first_format_entries(folder):
    """Read straight from its records."""
    records = np.load(folder / "ngrams.npy")

    def words(record):
        return (*words(records[record["context"]]), int(record["word"])) if record["order"] else ()

    return {
        words(record): (
            float(record["logprob"]) / math.log(10),
            float(record["backoff"]) / math.log(10),
        )
        for record in records[records["order"] > 0]
    }


def test_a_model_of_the_first_format_keeps_every_number(tmp_path):
    folder = stored("hiero", RELEASES[0]) / "lm"
    assert json.loads((folder / "index.json").read_text("utf-8"))["version"] == 1
    model, entries = LanguageModel.load(folder), first_format_entries(folder)
    assert entries_of(model.lists()) == entries
    model.save(tmp_path)
    seen = [ngram for ngram in entries if min(ngram) > END]
    ids = [first + second for first, second in product(seen[::40], repeat=2)]
    assert len(ids) > 100
    assert_scores_as(LanguageModel.load(tmp_path), entries, ids)
