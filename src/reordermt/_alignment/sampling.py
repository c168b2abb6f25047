"""Our own aligner, for platforms without Thot.

Gibbs sampling in IBM-1, then with jumps, then with fertilities too (Östling and Tiedemann 2016).
A word's origin is the position of the word that it comes from, or NONE.
"""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, record
from reordermt._core.jit import as_int, inline, kernel
from reordermt._core.limits import check_fits

WORD_PRIOR, NULL_WEIGHT = 0.001, 0.2
MAX_JUMP, MAX_FERTILITY = 50, 7  # larger ones share a probability
_PRIOR = 0.5  # of jumps and fertilities
_VOTING_SWEEPS = 8  # the last ones of each sampler
_SLOT = record(key="i8", count="i4")
_SCATTER = 0x2545F4914F6CDD1D


class Model(NamedTuple):
    """What stays fixed during a sweep."""

    jumps: Array  # probabilities, from -MAX_JUMP
    growth: Array  # by word and fertility: how much likelier one more link is


class Counts(NamedTuple):
    """The links of each pair of words, and of each given word. The last of these is no word."""

    slots: Array  # a hash table
    totals: Array
    alphabet: int  # of the generated words

    @staticmethod
    def empty(words: int, kinds: int, alphabet: int) -> "Counts":
        # A sweep begins with at most a key for each word, and adds at most as many.
        slots = np.zeros(2 * words + 1, _SLOT)
        slots["key"] = NONE
        return Counts(slots, np.zeros(kinds + 1, np.int64), alphabet)


def align_by_sampling(
    given: Ragged, generated: Ragged, seed: int, samplers: int, corpus_size: int
) -> Ragged:
    """The origin of each generated word."""
    slots = 2 * len(generated.values) + 1
    check_fits(slots, "slots in the aligner's table", "Lower alignment.part_pairs.")
    votes: list[Array] = []
    for sampler in range(samplers):
        chance = np.random.default_rng([seed, sampler])
        votes += deque(_samples(given, generated, chance, corpus_size), _VOTING_SWEEPS)
    return Ragged(_commonest(votes), generated.offsets)


def _samples(
    given: Ragged, generated: Ragged, chance: np.random.Generator, corpus_size: int
) -> Iterator[Array]:
    """The origins after each sweep. A small corpus needs more sweeps."""
    words, longest = len(generated.values), given.lengths().max(initial=0)
    choices = given.lengths()[generated.row_of_value()]
    origins = np.where(choices, chance.random(words) * choices, NONE).astype(np.int16)
    kinds, alphabet = (int(side.values.max(initial=0)) + 1 for side in (given, generated))
    model = Model(np.ones(2 * MAX_JUMP + 1), np.ones((kinds, MAX_FERTILITY + 1)))
    weights, fertility = np.empty(longest + 1), np.empty(longest + 1, np.int64)
    quarter = min(50, max(3, round(1250 / math.sqrt(corpus_size + 1))))
    for number in range(6 * quarter):
        current = Ragged(origins, generated.offsets)
        if number >= quarter:
            model = model._replace(jumps=jump_probabilities(given, current))
        if number >= 2 * quarter:
            model = model._replace(growth=growth_of(given, current, kinds))
        counts = Counts.empty(words, kinds, alphabet)
        sweep(given, generated, origins, chance.random(words), model, counts, weights, fertility)
        yield origins.copy()


def jump_probabilities(given: Ragged, origins: Ragged) -> Array:
    """A sentence's path starts before its first word, and ends after its last."""
    linked = origins.where(origins.values != NONE)
    starts = np.insert(linked.values, linked.offsets[:-1], NONE)
    ends = np.insert(linked.values, linked.offsets[1:], given.lengths())
    jumps = np.clip(ends - starts, -MAX_JUMP, MAX_JUMP) + MAX_JUMP
    counts = np.bincount(jumps, minlength=2 * MAX_JUMP + 1) + _PRIOR
    return counts / counts.sum()


def growth_of(given: Ragged, origins: Ragged, kinds: int) -> Array:
    places = (given.offsets[origins.row_of_value()] + origins.values)[origins.values != NONE]
    fertility = np.minimum(np.bincount(places, minlength=len(given.values)), MAX_FERTILITY)
    width = MAX_FERTILITY + 1
    cells = given.values.astype(np.int64) * width + fertility
    counts = np.bincount(cells, minlength=kinds * width).reshape(kinds, width) + _PRIOR
    growth = np.full(counts.shape, 1e-10)  # all but none beyond the largest fertility
    growth[:, :-1] = counts[:, 1:] / counts[:, :-1]
    return growth


@kernel
def sweep(
    given: Ragged,
    generated: Ragged,
    origins: Array,
    draws: Array,
    model: Model,
    counts: Counts,
    weights: Array,
    fertility: Array,
) -> None:
    """Fill the empty counts, and then draw each word's origin again, given all the others."""
    for drawing in range(2):
        for pair in range(len(given.offsets) - 1):
            sources = given.values[given.offsets[pair] : given.offsets[pair + 1]]
            start, end = generated.offsets[pair], generated.offsets[pair + 1]
            words, own = generated.values[start:end], origins[start:end]
            if drawing:
                _draw_pair(sources, words, own, draws[start:end], model, counts, weights, fertility)
            else:
                for place in range(len(words)):
                    _count(counts, sources, as_int(own[place]), as_int(words[place]), as_int(1))


@inline
def _draw_pair(
    sources: Array,
    words: Array,
    origins: Array,
    draws: Array,
    model: Model,
    counts: Counts,
    weights: Array,
    fertility: Array,
) -> None:
    size, before = len(sources), as_int(NONE)
    for position in range(size):
        fertility[position] = 0
    for origin in origins:
        fertility[origin] += 1  # NONE counts in the last place, which is spare
    for place in range(len(words)):
        word, after = as_int(words[place]), _next_origin(origins, place, size)
        _count(counts, sources, as_int(origins[place]), word, as_int(-1))
        fertility[origins[place]] -= 1
        total = 0.0
        for position in range(size):
            source = as_int(sources[position])
            path = _jump(model, position - before) * _jump(model, after - position)
            growth = model.growth[source, min(fertility[position], MAX_FERTILITY)]
            total += _emission(counts, source, word) * path * growth
            weights[position] = total
        alone = _emission(counts, len(counts.totals) - 1, word)
        total += alone * _jump(model, after - before) * NULL_WEIGHT
        chosen = _first_above(weights, size, draws[place] * total)
        origins[place] = chosen
        fertility[chosen] += 1
        _count(counts, sources, chosen, word, as_int(1))
        before = before if chosen == NONE else chosen


@inline
def _next_origin(origins: Array, place: int, end: int) -> int:
    for later in range(place + 1, len(origins)):
        if origins[later] != NONE:
            return as_int(origins[later])
    return end


@inline
def _first_above(weights: Array, size: int, limit: float) -> int:
    for position in range(size):
        if weights[position] > limit:
            return position
    return as_int(NONE)


@inline
def _jump(model: Model, width: int) -> float:
    return model.jumps[MAX_JUMP + max(-MAX_JUMP, min(width, MAX_JUMP))]


@inline
def _emission(counts: Counts, source: int, word: int) -> float:
    count = counts.slots[_slot(counts.slots, source * counts.alphabet + word)].count
    return (count + WORD_PRIOR) / (counts.totals[source] + WORD_PRIOR * counts.alphabet)


@inline
def _count(counts: Counts, sources: Array, origin: int, word: int, change: int) -> None:
    source = len(counts.totals) - 1 if origin == NONE else as_int(sources[origin])
    key = source * counts.alphabet + word
    slot = counts.slots[_slot(counts.slots, key)]
    slot.key = key
    slot.count += change
    counts.totals[source] += change


@inline
def _slot(slots: Array, key: int) -> int:
    """Where a key is, or the free place that it would take."""
    place = (((key * _SCATTER) >> 32 & 0x7FFFFFFF) * len(slots)) >> 31
    while slots[place].key != key and slots[place].key != NONE:
        place = place + 1 if place + 1 < len(slots) else 0
    return place


def _commonest(votes: list[Array]) -> Array:
    """For each word, the origin that most samples give it."""
    best, most = votes[0].copy(), np.zeros(len(votes[0]), np.int32)
    for vote in votes:
        support = np.zeros_like(most)
        for other in votes:
            support += vote == other
        np.copyto(best, vote, where=support > most)
        np.maximum(most, support, out=most)
    return best
