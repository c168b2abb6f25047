"""Spilling and shards change no byte of a table, and pruning leaves out what it says."""

import random
from collections import Counter, defaultdict
from functools import partial

import numpy as np
import pytest
from scipy.stats import hypergeom

from reordermt._core.spilling import Budget
from reordermt._lm.kneser_ney import estimate
from reordermt._tables.training.counting import count
from reordermt._tables.training.extracting import extract
from reordermt._tables.training.gaps import cut_rules
from reordermt._tables.training.packing import pack
from reordermt._tables.training.pruning import Pruning, is_significant
from reordermt._tables.training.scoring import score
from tests.helpers import MOSES_LIMITS, rows_by_sides, text_of
from tests.oracles import grammars
from tests.toy import toy_pairs

CORPUS = toy_pairs(random.Random(0), 40)
AMPLE, TINY = Budget(), Budget(megabytes=0.1)


def table(budget=AMPLE, shards=1, smoothing="none", counts="occurrences", **pruning):
    return table_of(extracted(budget), shards, smoothing, counts, **pruning)


def table_of(found, shards=1, smoothing="none", counts="occurrences", **pruning):
    pruning = Pruning(**pruning)
    tallies = [count(found, 2, (n, shards), pruning.needs_pairs, counts) for n in range(shards)]
    return pack(score(found, tallies, smoothing, pruning))


def extracted(budget):
    return extract(text_of(CORPUS), partial(cut_rules, MOSES_LIMITS), budget)


def saved(folder, grammar, occurrences):
    grammar.save(folder / "grammar")
    occurrences.save(folder / "occurrences")
    return {path.relative_to(folder): path.read_bytes() for path in folder.glob("*/*")}


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"smoothing": "kneser-ney", "min_count_with_gaps": 2},
        {"smoothing": "kneser-ney", "min_count": 2, "counts": "pairs"},
        {"smoothing": "good-turing", "significance": "alpha-epsilon"},
    ],
)
@pytest.mark.parametrize(("budget", "shards"), [(TINY, 1), (TINY, 3), (AMPLE, 500)])
def test_budget_and_shards_change_no_byte(tmp_path, settings, budget, shards):
    expected = saved(tmp_path / "whole", *table(**settings))
    assert saved(tmp_path / "pieces", *table(budget, shards, **settings)) == expected


def test_a_tiny_budget_spills():
    assert isinstance(extracted(TINY).cuts, np.memmap)


def test_the_budget_changes_no_language_model():
    sentences = [target for _, target, _ in toy_pairs(random.Random(0), 500)]
    whole, pieces = (estimate(sentences, 5, budget).orders for budget in (AMPLE, TINY))
    for expected, found in zip(whole, pieces, strict=True):
        assert [column.tobytes() for column in found] == [column.tobytes() for column in expected]


def scores_by_sides(**pruning):
    grammar, _ = table(**pruning)
    return {sides: grammar.scores[row].tolist() for sides, row in rows_by_sides(grammar).items()}


def assert_keeps(keeps, **pruning):
    """The rules that stay have the scores that they had."""
    everything = scores_by_sides()
    expected = {sides: scores for sides, scores in everything.items() if keeps(*sides)}
    assert 0 < len(expected) < len(everything)
    assert scores_by_sides(**pruning) == expected


def test_counts_by_pair_take_what_each_pair_yields_alone_once():
    pairs, orientations = Counter(), defaultdict(lambda: np.zeros((2, 3)))
    for pair in CORPUS:
        for sides, rule in grammars.train([pair], MOSES_LIMITS).items():
            pairs[sides] += 1
            for shown in {cell for both in rule.orientations for cell in enumerate(both)}:
                orientations[sides][shown] += 1
    grammar, by_occurrence = table(counts="pairs")[0], table()[0]
    for sides, row in rows_by_sides(grammar).items():
        rule = grammar.rules[row]
        assert rule["occurrences"] == pairs[sides]
        assert (
            grammar.orientation_counts[rule["orientation"]].tolist() == orientations[sides].tolist()
        )
    assert grammar.scores.tolist() == by_occurrence.scores.tolist()
    kept = scores_by_sides(counts="pairs", min_count=2).keys()
    assert kept == {sides for sides, count in pairs.items() if count > 1 or len(sides[0]) == 1}
    assert kept < scores_by_sides(min_count=2).keys()


def test_pruning_by_count():
    rules = grammars.train(CORPUS, MOSES_LIMITS)

    def keeps(source, target):
        least = 3 if 0 in source else 2
        return len(source) == 1 or rules[source, target].orientations.total() >= least

    assert_keeps(keeps, min_count=2, min_count_with_gaps=3)


@pytest.mark.parametrize(("setting", "margin"), [("alpha-epsilon", 1), ("alpha+epsilon", -1)])
def test_pruning_by_significance(setting, margin):
    def unordered(side):
        return tuple(0 if symbol == 1 else symbol for symbol in side)

    pairs = defaultdict(set)
    for number, pair in enumerate(CORPUS):
        for _, rules in grammars.rules_in(*pair, MOSES_LIMITS):
            for source, target, *_ in rules:
                for key in (source, target), (source, None), (None, unordered(target)):
                    pairs[key].add(number)

    def keeps(source, target):
        keys = (source, target), (source, None), (None, unordered(target))
        both, first, second = (len(pairs[key]) for key in keys)
        p = hypergeom.sf(both - 1, len(CORPUS), first, second)
        return len(source) == 1 or p < (1 + margin * 1e-4) / len(CORPUS)

    assert_keeps(keeps, significance=setting)


def test_fishers_test_equals_scipys_on_large_counts():
    chance = np.random.default_rng(0)
    first, second = chance.integers(1, 3000, (2, 500))
    both = np.minimum(
        first * second // 10_000 + chance.integers(1, 40, 500), [*map(min, first, second)]
    )
    expected = hypergeom.sf(both - 1, 10_000, first, second) < 1e-4
    assert 0 < expected.mean() < 1
    assert is_significant(both, first, second, 10_000, np.log(1e-4)).tolist() == expected.tolist()
