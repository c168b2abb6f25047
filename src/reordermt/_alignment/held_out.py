"""Aligning held-out pairs without touching the training links.

A hidden Markov model in each direction (Vogel et al. 1996) is counted from the training links, with
no further training. The two best paths are merged as in training.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from reordermt._alignment.links import LINK, joined_links, require_linkable, row_batches
from reordermt._alignment.symmetrize import symmetrize
from reordermt._core.arrays import NONE, Array, Ragged, offsets_of
from reordermt._corpus.streams import batches
from reordermt._corpus.vocabulary import Vocabulary

_MAX_JUMP = 7  # longer jumps share a probability
_UNSEEN = 1e-3  # the count of a pair of words that were never linked
_Sentences = Iterable[Sequence[str]]
_Links = list[tuple[int, int]]


class _Counts:
    """Of the training links, in one direction. They are added a batch at a time."""

    def __init__(self, alphabet: int) -> None:
        self.alphabet, self.links = alphabet, 0
        self.totals, self.unlinked = np.zeros((2, alphabet), np.int64)
        self.jumps = np.zeros(2 * _MAX_JUMP + 1, np.int64)
        self._pairs = [(np.zeros(0, np.int64), np.zeros(0, np.int64))]  # keys and their counts

    def add(self, given: Ragged, generated: Ragged, links: tuple[Array, Array, Array]) -> None:
        """`links` has the pair of each, and its place in the given and the generated sentence."""
        pair, source, place = links
        word = generated.offsets[pair] + place
        origin = np.full(len(generated.values), NONE, np.int16)
        np.maximum.at(origin, word, source)
        linked_from = given.values[given.offsets[pair] + source].astype(np.int64)
        keys = linked_from * self.alphabet + generated.values[word]
        self._pairs.append(np.unique(keys, return_counts=True))
        if sum(len(own) for own, _ in self._pairs) > 2 * len(self._pairs[0][0]):
            self._pairs = [self.pairs()]  # so seldom that the time stays linear
        self.links += len(pair)
        self.totals += np.bincount(linked_from, minlength=self.alphabet)
        self.unlinked += np.bincount(generated.values[origin == NONE], minlength=self.alphabet)
        origins = Ragged(origin, generated.offsets).where(origin != NONE)
        before = np.roll(origins.values, 1)
        before[origins.offsets[:-1][origins.lengths() > 0]] = NONE
        clipped = np.clip(origins.values - before, -_MAX_JUMP, _MAX_JUMP) + _MAX_JUMP
        self.jumps += np.bincount(clipped, minlength=len(self.jumps))

    def pairs(self) -> tuple[Array, Array]:
        """The sorted keys of the linked pairs of words, and their counts."""
        keys, counts = map(np.concatenate, zip(*self._pairs, strict=True))
        distinct, place = np.unique(keys, return_inverse=True)
        return distinct, np.bincount(place, counts).astype(np.int64)


class _Direction:
    """Generates each word of one side from a word of the other side, or from none."""

    def __init__(self, counted: _Counts) -> None:
        keys, counts = counted.pairs()
        self._alphabet, self._totals = counted.alphabet, counted.totals
        self._keys, self._counts = np.append(keys, self._alphabet**2), np.append(counts, 0)
        self._unlinked = counted.unlinked
        self._words = counted.links + self._unlinked.sum() + 1
        jumps = 1 + counted.jumps
        self._jumps = np.log(jumps / jumps.sum())

    def _emissions(self, sources: Array, words: Array) -> Array:
        """A row for each word."""
        keys = sources.astype(np.int64) * self._alphabet + words[:, None]
        place = np.searchsorted(self._keys, keys)
        counts = np.where(self._keys[place] == keys, self._counts[place], 0)
        # A word that is spelt like a source word is probably a copy of it.
        return np.log(
            (counts + (sources == words[:, None]) + _UNSEEN) / (self._totals[sources] + 1)
        )

    def align(self, sources: Array, words: Array) -> _Links:
        """The best path. Its state is the last source position used, plus one."""
        if not len(sources):
            return []
        states = np.arange(len(sources) + 1)
        jumps = self._jumps[
            np.clip(states[1:] - states[:, None], -_MAX_JUMP, _MAX_JUMP) + _MAX_JUMP
        ]
        scores, trail = np.where(states == 0, 0, -np.inf), []
        alone = np.log((self._unlinked[words] + _UNSEEN) / self._words)
        for emissions, from_none in zip(self._emissions(sources, words), alone, strict=True):
            arrivals = scores[:, None] + jumps
            linked = np.append(-np.inf, arrivals.max(axis=0) + emissions)
            unlinked = scores + from_none
            trail.append((linked > unlinked, arrivals.argmax(axis=0)))
            scores = np.maximum(linked, unlinked)
        state, links = int(scores.argmax()), []
        for position, (is_linked, before) in reversed(list(enumerate(trail))):
            if is_linked[state]:
                links.append((state - 1, position))
                state = int(before[state - 1])
        return links


def align_held_out(
    training: tuple[_Sentences, _Sentences],
    links: Ragged,
    sources: _Sentences,
    targets: _Sentences,
    heuristic: str = "grow-diag-final-and",
) -> Ragged:
    words = Vocabulary()  # of both sides, so that a copy has its original's number
    new_source, new_target = words.encode(sources), words.encode(targets)
    require_linkable(new_source)
    require_linkable(new_target)
    forward, reverse = map(_Direction, _count(training, links, words))

    def pairs() -> Iterator[tuple[Array, Array]]:
        return ((new_source.row(n), new_target.row(n)) for n in range(new_source.size))

    ways = (
        (sorted(forward.align(s, t)) for s, t in pairs()),
        (sorted(link[::-1] for link in reverse.align(t, s)) for s, t in pairs()),
    )
    return joined_links(
        symmetrize(Ragged.of(one, LINK), Ragged.of(other, LINK), heuristic)
        for one, other in zip(*map(batches, ways), strict=True)
    )


def _count(
    training: tuple[_Sentences, _Sentences], links: Ragged, words: Vocabulary
) -> tuple[_Counts, _Counts]:
    """Words that the held-out pairs lack share one number, so the counts stay few."""
    other = len(words)
    forward, reverse = _Counts(other + 1), _Counts(other + 1)

    def encoded(sentences: list[Sequence[str]]) -> Ragged:
        ids = words.lookup(chain.from_iterable(sentences), other)
        return Ragged(ids, offsets_of(list(map(len, sentences))))

    sides = (map(encoded, batches(side)) for side in training)
    for own, source, target in zip(row_batches(links), *sides, strict=True):
        pair, places = own.row_of_value(), own.values
        forward.add(source, target, (pair, places["source"], places["target"]))
        reverse.add(target, source, (pair, places["target"], places["source"]))
    return forward, reverse
