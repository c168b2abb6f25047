"""The built-in aligner, against its definition."""

import random
from collections import Counter
from itertools import accumulate, pairwise

import numpy as np
import pytest

from reordermt._alignment import sampling
from reordermt._alignment.aligners import align
from reordermt._core.arrays import NONE, Ragged

KINDS, ALPHABET = 4, 5


def path(origins, size):
    return [NONE, *(origin for origin in origins if origin != NONE), size]


def slow_sweep(sources, targets, origins, draws, model):
    """Counts everything again for each word, and scores each choice by its whole path."""
    draws = iter(draws)
    for pair, (source, target) in enumerate(zip(sources, targets, strict=True)):
        own = origins[pair]
        for place, word in enumerate(target):
            links = Counter(
                (None if origin == NONE else sources[n][origin], targets[n][j])
                for n, row in enumerate(origins)
                for j, origin in enumerate(row)
                if (n, j) != (pair, place)
            )
            choices, weights = [*range(len(source)), NONE], []
            for own[place] in choices:
                given = None if own[place] == NONE else source[own[place]]
                total = sum(count for (other, _), count in links.items() if other == given)
                weight = links[given, word] + sampling.WORD_PRIOR
                weight /= total + sampling.WORD_PRIOR * ALPHABET
                for before, after in pairwise(path(own, len(source))):
                    weight *= model.jumps[sampling.MAX_JUMP + after - before]
                fertility = min(own.count(own[place]) - 1, sampling.MAX_FERTILITY)
                factor = sampling.NULL_WEIGHT if given is None else model.growth[given, fertility]
                weights.append(weight * factor)
            limit = next(draws) * sum(weights)
            own[place] = choices[sum(total <= limit for total in accumulate(weights))]
    return origins


def corpus(seed):
    chance = random.Random(seed)
    sources, targets = (
        [chance.choices(range(kinds), k=chance.randrange(longest)) for _ in range(8)]
        for kinds, longest in ((KINDS, 6), (ALPHABET, 12))
    )
    pairs = zip(sources, targets, strict=True)
    return sources, targets, [[chance.randrange(NONE, len(s)) for _ in t] for s, t in pairs]


@pytest.mark.parametrize("seed", range(10))
def test_a_sweep_draws_as_the_definition_does(seed):
    sources, targets, start = corpus(seed)
    chance, origins = np.random.default_rng(seed), Ragged.of(start, np.int16)
    shapes = 2 * sampling.MAX_JUMP + 1, (KINDS, sampling.MAX_FERTILITY + 1)
    model, draws = sampling.Model(*map(chance.random, shapes)), chance.random(len(origins.values))
    counts = sampling.Counts.empty(len(draws), KINDS, ALPHABET)
    given, generated, room = Ragged.of(sources), Ragged.of(targets), (np.empty(6), np.empty(6, int))
    sampling.sweep(given, generated, origins.values, draws, model, counts, *room)
    assert origins.lists() == slow_sweep(sources, targets, start, draws, model)


def test_jumps_and_fertilities_are_counted_from_the_origins():
    given, origins = Ragged.of([[0, 1], [1]]), Ragged.of([[1, NONE, 1], [NONE]], np.int16)
    jumps = sampling.jump_probabilities(given, origins)
    near = jumps[sampling.MAX_JUMP - 1 : sampling.MAX_JUMP + 3]
    assert near / jumps[0] == pytest.approx([1, 3, 3, 5])  # 0 and 1 once, and 2 twice
    assert sampling.growth_of(given, origins, 2)[1, :3] == pytest.approx([1 / 3, 3, 1 / 3])


@pytest.mark.parametrize("sides", [([], []), ([[]], [[0]]), ([[0], []], [[], []])])
def test_empty_sentences_have_no_links(sides):
    links = align(*map(Ragged.of, sides), reverse=False, aligner="builtin")
    assert links.lists() == [[] for _ in sides[0]]
