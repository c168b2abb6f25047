"""EM in both directions at once. A link counts by the product of its two chances."""

from typing import NamedTuple

import numpy as np

from reordermt._alignment.agreement import jumps as jumping
from reordermt._alignment.agreement.jumps import Jumps
from reordermt._alignment.agreement.pair_counts import PairCounts, find_slots, has_room
from reordermt._alignment.agreement.paths import ALONE, Trellis, weigh_paths, weigh_without_order
from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._core.jit import inline, kernel

_EVEN, _WITHOUT_ORDER, _WITH_JUMPS, _LAST = range(4)
_PASSES = (_EVEN, *[_WITHOUT_ORDER] * 2, *[_WITH_JUMPS] * 5, _LAST)
_FIRST_BY_WORD = 5  # the pass from which each word learns jumps of its own
_ALONE = 0.3  # the weight of having no origin, against all jumps together
_PAIR_PRIOR, _WORD_PRIOR = 1e-3, 1.0  # added to the links of a pair of words, and of one word
_SLIGHT = 1e-4  # a pair with a lower count is dropped


class Direction(NamedTuple):
    given: Ragged
    generated: Ragged
    totals: Array  # the links of each given word
    alone: Array  # the chance of each generated word, given no origin
    seen_alone: Array
    jumps: Jumps
    trellis: Trellis
    origins: Array

    @staticmethod
    def of(given: Ragged, generated: Ragged) -> "Direction":
        kinds, words = (int(side.values.max(initial=0)) + 1 for side in (given, generated))
        longest = max(int(side.lengths().max(initial=0)) for side in (given, generated))
        return Direction(
            given,
            generated,
            totals=np.zeros(kinds),
            alone=np.full(words, _PAIR_PRIOR / _WORD_PRIOR),
            seen_alone=np.zeros(words),
            jumps=Jumps.even(kinds),
            trellis=Trellis.with_room(longest),
            origins=np.full(len(generated.values), NONE, np.int16),
        )

    def learn(self, by_word: bool) -> None:
        seen = self.seen_alone + _PAIR_PRIOR
        self.alone[:], self.seen_alone[:], self.totals[:] = seen / seen.cumsum()[-1], 0, 0
        self.jumps.learn(by_word)


def align_by_agreement(source: Ragged, target: Ragged) -> tuple[Ragged, Ragged]:
    """The origins of the target's words, and of the source's."""
    forward, reverse = Direction.of(source, target), Direction.of(target, source)
    counts, slots = PairCounts.with_room(1 << 16), np.zeros_like(forward.trellis.links, np.int64)
    for number, kind in enumerate(_PASSES):
        done = 0
        while (done := _run(forward, reverse, counts, slots, kind, done)) < source.size:
            counts = counts.grown()
        for own in forward, reverse:
            own.learn(by_word=number >= _FIRST_BY_WORD)
        counts = counts.turned_over(_SLIGHT, (forward.totals, reverse.totals))
    return Ragged(forward.origins, target.offsets), Ragged(reverse.origins, source.offsets)


@kernel
def _run(
    forward: Direction, reverse: Direction, counts: PairCounts, slots: Array, kind: int, first: int
) -> int:
    """A pass from the `first` pair on. Returns the pair before which it stopped for room."""
    sources, targets, one, other = forward.given, reverse.given, forward.trellis, reverse.trellis
    for pair in range(first, len(sources.offsets) - 1):
        source = sources.values[sources.offsets[pair] : sources.offsets[pair + 1]]
        target = targets.values[targets.offsets[pair] : targets.offsets[pair + 1]]
        if kind == _EVEN and not has_room(counts, len(source) * len(target)):
            return pair
        if len(source) == 0 or len(target) == 0:
            continue
        find_slots(counts, source, target, kind == _EVEN, slots)
        for i in range(len(source)):
            for j in range(len(target)):
                count = counts.slots[slots[i, j]].last + np.float32(_PAIR_PRIOR)
                one.emissions[j, i + 1] = other.emissions[i, j + 1] = count
        _weigh(forward, source, target, kind)
        _weigh(reverse, target, source, kind)
        for i in range(len(source)):
            for j in range(len(target)):
                agreed = one.links[j, i + 1] * other.links[i, j + 1]
                counts.slots[slots[i, j]].new += np.sqrt(agreed) if kind == _EVEN else agreed
        if kind == _LAST:
            _choose(forward, targets.offsets[pair], len(source) + 1, len(target))
            _choose(reverse, sources.offsets[pair], len(target) + 1, len(source))
    return len(sources.offsets) - 1


@inline
def _weigh(own: Direction, given: Array, generated: Array, kind: int) -> None:
    """From the pairs' counts in `emissions` to the chances of links."""
    trellis, places, has_jumps = own.trellis, len(given) + 1, kind >= _WITH_JUMPS
    shares = trellis.jumping
    for place in range(1, places):
        shares[place] = 1 / (own.totals[given[place - 1]] + _WORD_PRIOR)
    for word in range(len(generated)):
        emissions = trellis.emissions[word]
        for place in range(places):
            emissions[place] *= shares[place]
        emissions[ALONE] = own.alone[generated[word]] * (_ALONE if has_jumps else 1.0)
    if has_jumps:
        jumping.lay_out(own.jumps, given, trellis.chances, trellis.back)
        weigh_paths(trellis, places, len(generated))
        jumping.count(own.jumps, given, trellis.chances, trellis.support)
    else:
        weigh_without_order(trellis, places, len(generated))
    for word in range(len(generated)):
        own.seen_alone[generated[word]] += trellis.links[word, ALONE]


@inline
def _choose(own: Direction, first: int, places: int, words: int) -> None:
    """Each word takes its likeliest origin."""
    for word in range(words):
        links, best = own.trellis.links[word], ALONE
        for place in range(places):
            best = place if links[place] > links[best] else best
        own.origins[first + word] = NONE if best == ALONE else best - 1
