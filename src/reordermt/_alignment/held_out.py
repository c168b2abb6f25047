"""Aligning held-out pairs without touching the training links.

A hidden Markov model in each direction (Vogel et al. 1996) is counted from the training links, with
no further training. The two best paths are merged as in training.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._alignment.symmetrize import symmetrize
from reordermt._core.arrays import Array, Ragged

_MAX_JUMP = 7  # longer jumps share a probability
_UNSEEN = 1e-3  # the count of a pair of words that were never linked
_Sentences = Sequence[Sequence[str]]
_Links = list[tuple[int, int]]


class _Direction:
    """Generates each word of one side from a word of the other side, or from none."""

    def __init__(self, given: _Sentences, generated: _Sentences, links: Sequence[_Links]) -> None:
        self._pairs: Counter[tuple[str | None, str]] = Counter()
        jumps: list[int] = []
        for sources, words, pairs in zip(given, generated, links, strict=True):
            origin = {j: i for i, j in pairs}
            self._pairs.update((sources[i], words[j]) for i, j in pairs)
            self._pairs.update((None, word) for j, word in enumerate(words) if j not in origin)
            jumps += (b - a for a, b in pairwise([-1, *map(origin.__getitem__, sorted(origin))]))
        self._totals: Counter[str | None] = Counter()
        for (source, _), count in self._pairs.items():
            self._totals[source] += count
        self._words = self._totals.total() + 1
        clipped = np.clip(np.array(jumps, int), -_MAX_JUMP, _MAX_JUMP) + _MAX_JUMP
        counts = 1 + np.bincount(clipped, minlength=2 * _MAX_JUMP + 1)
        self._jumps = np.log(counts / counts.sum())

    def _emissions(self, sources: Sequence[str], word: str) -> Array:
        # A word that is spelt like a source word is probably a copy of it.
        counts = [self._pairs[source, word] + (source == word) for source in sources]
        totals = [self._totals[source] + 1 for source in sources]
        return np.log((np.array(counts) + _UNSEEN) / totals)

    def align(self, sources: Sequence[str], words: Sequence[str]) -> _Links:
        """The best path. Its state is the last source position used, plus one."""
        if not sources:
            return []
        states = np.arange(len(sources) + 1)
        jumps = self._jumps[
            np.clip(states[1:] - states[:, None], -_MAX_JUMP, _MAX_JUMP) + _MAX_JUMP
        ]
        scores, trail = np.where(states == 0, 0, -np.inf), []
        for word in words:
            arrivals = scores[:, None] + jumps
            linked = np.append(-np.inf, arrivals.max(axis=0) + self._emissions(sources, word))
            unlinked = scores + np.log((self._pairs[None, word] + _UNSEEN) / self._words)
            trail.append((linked > unlinked, arrivals.argmax(axis=0)))
            scores = np.maximum(linked, unlinked)
        state, links = int(scores.argmax()), []
        for position, (is_linked, before) in reversed(list(enumerate(trail))):
            if is_linked[state]:
                links.append((state - 1, position))
                state = int(before[state - 1])
        return links


def align_held_out(
    training: tuple[_Sentences, _Sentences], links: Ragged, sources: _Sentences, targets: _Sentences
) -> Ragged:
    def swapped(pairs: _Links) -> _Links:
        return [(j, i) for i, j in pairs]

    known = links.lists()
    forward = _Direction(*training, known)
    reverse = _Direction(training[1], training[0], list(map(swapped, known)))
    return symmetrize(
        Ragged.of(map(sorted, map(forward.align, sources, targets)), LINK),
        Ragged.of(map(sorted, map(swapped, map(reverse.align, targets, sources))), LINK),
        "grow-diag-final-and",
    )
