"""Aligning held-out pairs without touching the training links.

A hidden Markov model in each direction (Vogel et al. 1996) is counted from the training links, with
no further training. The two best paths are merged as in training.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._alignment.symmetrize import symmetrize
from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._corpus.vocabulary import Vocabulary

_MAX_JUMP = 7  # longer jumps share a probability
_UNSEEN = 1e-3  # the count of a pair of words that were never linked
_Sentences = Iterable[Sequence[str]]
_Links = list[tuple[int, int]]


class _Direction:
    """Generates each word of one side from a word of the other side, or from none."""

    def __init__(
        self, given: Ragged, generated: Ragged, links: tuple[Array, Array, Array], alphabet: int
    ) -> None:
        """`links` has the pair of each, and its place in the given and the generated sentence."""
        pair, source, place = links
        word = generated.offsets[pair] + place
        origin = np.full(len(generated.values), NONE, np.int16)
        np.maximum.at(origin, word, source)
        linked_from = given.values[given.offsets[pair] + source].astype(np.int64)
        keys, counts = np.unique(
            linked_from * alphabet + generated.values[word], return_counts=True
        )
        self._keys, self._counts = np.append(keys, alphabet**2), np.append(counts, 0)
        self._alphabet, self._totals = alphabet, np.bincount(linked_from, minlength=alphabet)
        self._unlinked = np.bincount(generated.values[origin == NONE], minlength=alphabet)
        self._words = len(pair) + self._unlinked.sum() + 1
        origins = Ragged(origin, generated.offsets).where(origin != NONE)
        before = np.roll(origins.values, 1)
        before[origins.offsets[:-1][origins.lengths() > 0]] = NONE
        clipped = np.clip(origins.values - before, -_MAX_JUMP, _MAX_JUMP) + _MAX_JUMP
        jumps = 1 + np.bincount(clipped, minlength=2 * _MAX_JUMP + 1)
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
    source, target, new_source, new_target = map(words.encode, (*training, sources, targets))
    pair, places = links.row_of_value(), links.values
    forward = _Direction(source, target, (pair, places["source"], places["target"]), len(words))
    reverse = _Direction(target, source, (pair, places["target"], places["source"]), len(words))
    pairs = [(new_source.row(n), new_target.row(n)) for n in range(new_source.size)]
    return symmetrize(
        Ragged.of((sorted(forward.align(s, t)) for s, t in pairs), LINK),
        Ragged.of((sorted(link[::-1] for link in reverse.align(t, s)) for s, t in pairs), LINK),
        heuristic,
    )
