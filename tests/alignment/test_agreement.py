"""The models that agree, against a sum over every path, and on links that were planted."""

import itertools
import random

import numpy as np
import pytest

from reordermt._alignment.agreement import jumps as jumping
from reordermt._alignment.agreement.pair_counts import PairCounts, find_slots
from reordermt._alignment.agreement.paths import ALONE, Trellis, weigh_paths
from reordermt._alignment.aligners import align_both_ways
from reordermt._core.arrays import Ragged
from reordermt._core.jit import kernel


@kernel
def weigh(jumps, given, trellis, words):
    jumping.lay_out(jumps, given, trellis.chances, trellis.back)
    weigh_paths(trellis, len(given) + 1, words)
    jumping.count(jumps, given, trellis.chances, trellis.support)


def by_every_path(jumps, given, emissions):
    end, rows = len(given) + 1, [-1, *given]

    def kind(start, stop):
        return np.searchsorted(jumps.widths, stop - start, side="right") - 1

    def chance(start, stop):
        weights = [jumps.weights[rows[start], kind(start, own)] for own in range(1, end + 1)]
        return weights[stop - 1] / sum(weights)

    links, made = np.zeros(emissions.shape), np.zeros(jumps.made.shape)
    for path in itertools.product(range(end), repeat=len(emissions)):
        steps = list(itertools.pairwise([0, *(place for place in path if place != ALONE), end]))
        weight = (
            np.prod([chance(*step) for step in steps]) * emissions[range(len(path)), path].prod()
        )
        links[range(len(path)), path] += weight
        for start, stop in steps:
            made[rows[start], kind(start, stop)] += weight
    return links / links[0].sum(), made / links[0].sum()


@pytest.mark.parametrize(("size", "words"), [(1, 1), (3, 4), (18, 2)])
def test_links_and_jumps_are_expected_as_often_as_over_all_paths(size, words):
    chance, jumps, trellis = (
        np.random.default_rng(size),
        jumping.Jumps.even(3),
        Trellis.with_room(20),
    )
    given, emissions = chance.integers(3, size=size), chance.random((words, size + 1))
    jumps.weights[:] = chance.random(jumps.weights.shape) + 0.1
    trellis.emissions[:words, : size + 1] = emissions
    weigh(jumps, given, trellis, words)
    links, made = by_every_path(jumps, given, emissions)
    assert trellis.links[:words, : size + 1] == pytest.approx(links, abs=1e-5)
    assert jumps.made == pytest.approx(made, abs=1e-5)
    assert (jumps.offered * jumps.weights).sum(axis=1) == pytest.approx(made.sum(axis=1), abs=1e-5)


@kernel
def look_up(counts, source, target, adds, slots):
    find_slots(counts, source, target, adds, slots)


def test_counts_outlive_growing_and_only_slight_ones_are_dropped():
    counts, slots = PairCounts.with_room(20), np.zeros((2, 3), np.int64)
    sides, totals = (np.array([0, 4]), np.array([1, 2, 3])), (np.zeros(5), np.zeros(4))
    look_up(counts, *sides, True, slots)
    counts.slots["new"][slots] = [[1, 2, 3], [4, 0.25, 6]]
    counts = counts.grown().turned_over(0.5, totals)
    look_up(counts, *sides, False, slots)
    assert counts.slots["last"][slots].tolist() == [[1, 2, 3], [4, 0, 6]]
    assert [own.tolist() for own in totals] == [[6, 0, 0, 0, 10.25], [0, 5, 2.25, 9]]


def test_it_finds_planted_links_beside_words_that_have_none():
    chance, pairs = random.Random(0), [([], [], []), ([1], [], [])]
    for size in [*chance.choices(range(3, 12), k=600), 300]:
        source, cut = chance.sample(range(1, 400), size), chance.randrange(size)
        order = [*range(cut, size), None, *range(cut)]  # with a particle between its halves
        links = sorted((own, place) for place, own in enumerate(order) if own is not None)
        pairs.append((source, [0 if own is None else source[own] for own in order], links))
    sources, targets, planted = zip(*pairs, strict=True)
    forward, reverse = (
        own.lists() for own in align_both_ways(Ragged.of(sources), Ragged.of(targets))
    )
    agreed = [set(one) & set(other) for one, other in zip(forward, reverse, strict=True)]
    right = sum(len(own.intersection(links)) for own, links in zip(agreed, planted, strict=True))
    assert right > 0.98 * max(sum(map(len, agreed)), sum(map(len, planted)))
