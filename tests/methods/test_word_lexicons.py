import math
import random
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import chi2_contingency
from sklearn.linear_model import LogisticRegression

from reordermt._core.arrays import Ragged
from reordermt._core.errors import InputError
from reordermt._core.spilling import Budget
from reordermt._corpus.reading import write_tokens
from reordermt._experiment.jobs import Job
from reordermt._methods.lexicons.dwl import Fitting, train_discriminative
from reordermt._methods.lexicons.score import lexicon_feature
from reordermt._methods.lexicons.train import lexicon_scores, word_lexicon
from reordermt._methods.lexicons.triplets import train_triplets
from reordermt._tables.features import feature_table
from reordermt._tables.rules import extracted_rules, special_rules
from tests.helpers import grammar_of, rows_by_sides
from tests.toy import toy_pairs

TIGHT = Budget(0.02)  # so that everything is done in pieces, and spills


def slow_triplets(given, predicted):
    """A function from some words and a word to the word's log probability."""

    def pairs(words):
        near = [{a, b} for (i, a), (j, b) in combinations(enumerate(words), 2) if j - i <= 10]
        return list(map(frozenset, [{None}, *({None, word} for word in words), *near]))

    seen = Counter(pair for words in given for pair in set(pairs(words)))
    table = defaultdict(lambda: 1)
    for _ in range(4):
        counts, totals = Counter(), Counter()
        for words, others in zip(given, predicted, strict=True):
            kept = [pair for pair in pairs(words) if seen[pair] > 1 or None in pair]
            for word in others:
                total = sum(table[word, pair] for pair in kept)
                for pair in kept:
                    counts[word, pair] += table[word, pair] / total
                    totals[pair] += table[word, pair] / total
        table = {(word, pair): count / totals[pair] for (word, pair), count in counts.items()}
    return lambda words, word: math.log(
        max(np.mean([table.get((word, pair), 0) for pair in pairs(words)]), 1e-7)
    )


def slow_dwl(given, predicted, fitting):
    """Likewise, from one of scikit-learn's classifiers for each word."""

    def associated(labels, trigger):
        table = np.zeros((2, 2))
        for words, label in zip(given, labels, strict=True):
            table[int(trigger in words), int(label)] += 1
        if not (table[1, 1] and table.any(axis=0).all() and table.any(axis=1).all()):
            return False
        g2 = chi2_contingency(table, correction=False, lambda_="log-likelihood").statistic
        return g2 >= fitting.min_association

    @cache
    def classifier(word):
        labels = [word in words for words in predicted]
        # None never occurs; it gives the classifier a column.
        triggers = [None, *(t for t in sorted(set().union(*given)) if associated(labels, t))]
        rows = np.array([[t in words for t in triggers] for words in [*given, [], []]], float)
        model = LogisticRegression(C=fitting.prior_variance, tol=1e-9, solver="newton-cholesky")
        model.fit(rows, [*labels, True, False])
        return model.intercept_[0], dict(zip(triggers, model.coef_[0], strict=True))

    def logprob(words, word):
        bias, weights = classifier(word)
        return -math.log1p(math.exp(-bias - sum(weights.get(t, 0) for t in set(words))))

    return logprob


def noisy_pairs(seed):
    """Some sides are empty or long. Word 0 is always predicted, and words from 12 on never."""
    chance = random.Random(seed)
    given = [chance.choices(range(12), range(12, 0, -1), k=chance.randrange(7)) for _ in range(50)]
    given += [chance.choices(range(25), k=15) for _ in range(2)]
    predicted = [
        [0, *(w % 12 if chance.random() < 0.8 else chance.randrange(12) for w in words)]
        for words in given
    ]
    return given, predicted


def assert_equal_on_phrases(lexicon, twin, given, tolerance):
    phrases = [[], [25], [3, 3], [1, 2, 25], *given[-6:]]
    expected = [twin(phrase, word) for phrase in phrases for word in range(13)]
    found = lexicon.logprobs(Ragged.of(phrases), Ragged.of([range(13)] * len(phrases)), TIGHT)
    np.testing.assert_allclose(found, expected, atol=tolerance)


@pytest.mark.parametrize("seed", range(4))
def test_triplets_equal_their_twin(seed):
    given, predicted = noisy_pairs(seed)
    lexicon = train_triplets(Ragged.of(given), Ragged.of(predicted), 26, 13, TIGHT)
    assert_equal_on_phrases(lexicon, slow_triplets(given, predicted), given, 1e-5)


@pytest.mark.parametrize(("seed", "min_association"), [(0, 0.5), (1, 3.0), (2, 10.83)])
def test_classifiers_equal_scikit_learn(seed, min_association):
    (given, predicted), fitting = noisy_pairs(seed), Fitting(min_association, 2.0, 1e-7)
    lexicon = train_discriminative(Ragged.of(given), Ragged.of(predicted), 26, 13, TIGHT, fitting)
    assert_equal_on_phrases(lexicon, slow_dwl(given, predicted, fitting), given, 1e-4)


@pytest.fixture(scope="module")
def toy():
    pairs = toy_pairs(random.Random(0), 40)
    source, target, _ = zip(*pairs, strict=True)
    return grammar_of(pairs), source, target


@pytest.mark.parametrize("kind", ["dwl", "triplets"])
def test_every_rule_is_scored_by_its_own_words(toy, kind):
    grammar, source, target = toy
    twin = slow_triplets if kind == "triplets" else lambda *sides: slow_dwl(*sides, Fitting())
    forward, backward = twin(source, target), twin(target, source)
    expected = np.empty((len(grammar.rules), 2))
    for sides, row in rows_by_sides(grammar).items():
        f, e = ([symbol for symbol in side if isinstance(symbol, str)] for side in sides)
        expected[row] = sum(forward(f, word) for word in e), sum(backward(e, word) for word in f)
    scores = lexicon_scores(kind, grammar, source, target, Budget())
    np.testing.assert_allclose(scores, expected, rtol=0.05 if kind == "dwl" else 1e-5)
    in_pieces = lexicon_scores(kind, grammar, source, target, TIGHT, threads=2)
    assert in_pieces.tobytes() == scores.tobytes()


@pytest.mark.parametrize("kind", ["dwl", "triplets"])
def test_one_pair_is_enough(kind):
    pair = ["a", "b"], ["x"], [(0, 0), (1, 0)]
    scores = lexicon_scores(kind, grammar_of([pair]), [pair[0]], [pair[1]], Budget())
    # Of the four pairs of triggers, "a" with "b" is too rare to be kept.
    expected = np.log([3 / 4, 1 / 4] if kind == "triplets" else [2 / 3, 4 / 9])
    np.testing.assert_allclose(scores, [expected], atol=1e-6)


def test_the_stage_writes_what_the_feature_reads(toy, tmp_path):
    grammar, source, target = toy
    grammar.save(tmp_path / "model")
    write_tokens(tmp_path / "source.txt", source)
    write_tokens(tmp_path / "target.txt", target)
    inputs = {side: [str(tmp_path / f"{side}.txt")] for side in ("source", "target")}
    inputs, output = inputs | {"grammar": [str(tmp_path)]}, tmp_path / "out"
    output.mkdir()
    job = Job("word_lexicon", "", "", "", {"kind": "triplets"}, inputs, {}, [], {}, None, output)
    assert word_lexicon(job) == f"{len(grammar.rules):,} rules scored"
    rows = np.array([5, 0, len(grammar.rules) - 1])
    rules = extracted_rules(grammar, rows).followed_by(special_rules(grammar, [[0]]))
    table = feature_table([lexicon_feature("triplets", output / "model", grammar)], rules)
    expected = lexicon_scores("triplets", grammar, source, target, Budget())[rows]
    assert table.T.tolist() == expected.tolist() + [[0, 0]] * 4
    with pytest.raises(InputError, match="not a word-lexicon"):
        lexicon_feature("triplets", tmp_path / "model", grammar)
