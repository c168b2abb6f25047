import math
import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from reordermt._core.arrays import Ragged
from reordermt._core.errors import InputError
from reordermt._corpus.reading import read_tokens
from reordermt._lm import query
from reordermt._lm.arpa import read_arpa, write_arpa
from reordermt._lm.hashed import EMPTY, order_of
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.ngrams import END, START, UNKNOWN
from reordermt._lm.query import no_words, score_sentences
from reordermt._lm.table import LanguageModel
from tests.oracles import language_models as oracle

append, join = njit(query.append), njit(query.join)


def logprobs(model, sentences):
    return score_sentences(model.table, Ragged.of(model.ids(words) for words in sentences))


@given(
    st.lists(st.lists(st.sampled_from("abcd"), max_size=6), min_size=1, max_size=25),
    st.lists(st.sampled_from("abcde"), max_size=6),
    st.integers(1, 7),
)
def test_kneser_ney_equals_its_twin(text, sentence, order):
    expected = oracle.sentence_logprob(oracle.kneser_ney(text, order), order, sentence)
    assert logprobs(LanguageModel.of(estimate(text, order)), [sentence])[0] == pytest.approx(
        expected, abs=1e-4
    )


def test_too_few_counts_fall_back_with_a_warning(caplog):
    model = LanguageModel.of(estimate([["a", "b"]], 2))
    assert "Too few 2-grams" in caplog.text
    assert "nothing needs doing" in caplog.text
    after_a, _ = append(model.table, no_words(), model.ids(["a"])[0])
    following = [UNKNOWN, END, *model.ids(["a", "b"])]
    total = sum(math.exp(append(model.table, after_a, word)[1]) for word in following)
    assert total == pytest.approx(1)


@pytest.mark.parametrize("origin", ["estimated", "read", "written and read"])
def test_scores_equal_kenlm(reference, tmp_path, origin):
    ngrams = estimate(read_tokens(reference / "train.en"), 4)
    if origin == "read":
        ngrams = read_arpa(reference / "lm.arpa.gz")
    elif origin == "written and read":
        write_arpa(tmp_path / "lm.gz", ngrams)
        ngrams = read_arpa(tmp_path / "lm.gz")
    model, sentences = LanguageModel.of(ngrams), read_tokens(reference / "lm-input.en")
    expected = read_tokens(reference / "lm-scores.txt")[: len(sentences)]
    scores = logprobs(model, sentences) / math.log(10)
    np.testing.assert_allclose(scores, [float(line[1]) for line in expected], atol=1e-3, rtol=0)
    unknown = [int((model.ids(words) == UNKNOWN).sum()) for words in sentences]
    assert unknown == [int(line[3]) for line in expected]


@pytest.mark.parametrize("seed", range(40))
def test_any_bracketing_scores_alike_even_in_a_pruned_model(tmp_path, seed):
    chance, order = random.Random(seed), 1 + seed % 5
    entries = oracle.random_model(chance, "abc", order)
    (tmp_path / "lm").write_text(oracle.arpa_text(entries, order))
    model = LanguageModel.of(read_arpa(tmp_path / "lm"))

    def score(words):
        if len(words) < 2:
            return append(model.table, no_words(), words[0]) if words else (no_words(), 0)
        middle = chance.randint(0, len(words))
        (first, a), (second, b) = score(words[:middle]), score(words[middle:])
        joined, change = join(model.table, first, second)
        return joined, a + b + change

    for _ in range(15):
        words = chance.choices("abcq", [3, 3, 3, 1], k=chance.randint(0, 8))
        known = [oracle.UNKNOWN if word == "q" else word for word in words]
        expected = oracle.sentence_logprob(oracle.backed_off(entries), order, known)
        assert logprobs(model, [words])[0] == pytest.approx(expected, abs=1e-4)
        assert score([START, *model.ids(words), END])[1] == pytest.approx(expected, abs=1e-4)


def test_states_keep_only_words_that_can_matter():
    model = LanguageModel.of(estimate([list("abcd"), list("xbcy")], 4))

    def state(words):
        fragment = no_words()
        for word in model.ids(list(words)):
            fragment, _ = append(model.table, fragment, word)
        return fragment

    def orders(words):
        return [njit(order_of)(model.table, ngram) for ngram in state(words)[:2]]

    assert orders("abc") == [3, 3]
    assert orders("bcay") == [2, 1]
    assert state("qq")[:2] == (EMPTY, EMPTY)
    assert state("bcay") == state("bcxxy")


def test_words_spelt_like_markers_survive_arpa(tmp_path):
    odd = ["<s>", "</s>", "<unk>", "\\<s>", "\\end\\", "NULL", "nan", "|||"]
    ngrams = estimate([odd, odd[::-1]], 3)
    write_arpa(tmp_path / "lm.gz", ngrams)
    sentences = [list(pair) for pair in product([*odd, "new"], repeat=2)]
    read = read_arpa(tmp_path / "lm.gz")
    assert read.vocabulary.words == ngrams.vocabulary.words
    expected = logprobs(LanguageModel.of(ngrams), sentences)
    np.testing.assert_allclose(logprobs(LanguageModel.of(read), sentences), expected, atol=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-1 <s> a", "-1 <s> b", r"line 8: 'b' is not among the unigrams"),
        ("-1 <s> a", "x <s> a", "line 8"),
        ("-1 <s> a", "nan <s> a", "line 8: a number is not finite"),
        ("-1 <s> a", "", r"declares \[3, 1\] n-grams but holds \[3, 0\]"),
        ("</s>", "b", "no unigram </s>"),
    ],
)
def test_bad_arpa_is_refused(tmp_path, old, new, message):
    good = "ngram 1=3\nngram 2=1\n\\1-grams:\n-1 <s>\n-1 </s>\n-1 a\n\\2-grams:\n-1 <s> a\n"
    (tmp_path / "lm").write_text(good.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_arpa(tmp_path / "lm")
