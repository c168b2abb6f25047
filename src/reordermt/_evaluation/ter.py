"""TER's edits (Snover et al. 2006), by tercom's greedy search with sacrebleu's limits.

sacrebleu's own search takes minutes on a set of long sentences.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.jit import inline, kernel

_LONGEST_BLOCK = 10
_FARTHEST_MATCH = 50
_BEAM = 25
_MOST_TRIALS = 1000
_OUTSIDE_BEAM = 1 << 30


class _Search(NamedTuple):
    reference: Array
    costs: Array  # the edit distance between each two prefixes
    partners: Array  # for each reference word, the last output word at or before it
    output_wrong: Array
    reference_wrong: Array


def count_edits(output: Sequence[str], reference: Sequence[str]) -> int:
    """Insertions, deletions, substitutions and shifts of blocks."""
    if not output or not reference:
        return len(output) + len(reference)
    numbers = {word: number for number, word in enumerate(reference)}
    words = np.array([numbers.get(word, -1) for word in output], np.int32)
    search = _Search(
        np.array([numbers[word] for word in reference], np.int32),
        np.full((len(output) + 1, len(reference) + 1), _OUTSIDE_BEAM, np.int32),
        np.empty(len(reference), np.int32),
        np.empty(len(output), np.bool_),
        np.empty(len(reference), np.bool_),
    )
    search.costs[0] = np.arange(len(reference) + 1)
    return _edits(words, np.empty_like(words), search)


@inline
def _distance(words: Array, search: _Search) -> int:
    """Fills a band of `costs` along the diagonal."""
    costs, reference = search.costs, search.reference
    slope = len(reference) / len(words)
    beam = math.ceil(slope / 2 + _BEAM) if slope / 2 > _BEAM else _BEAM
    for i in range(1, len(words) + 1):
        middle = math.floor(i * slope)
        end = len(reference) + 1 if i == len(words) else min(middle + beam, len(reference) + 1)
        for j in range(max(middle - beam, 0), end):
            cost = costs[i - 1, j] + 1
            if j:
                paired = costs[i - 1, j - 1] + (words[i - 1] != reference[j - 1])
                cost = min(cost, paired, costs[i, j - 1] + 1)
            costs[i, j] = cost
    return costs[len(words), len(reference)]


@inline
def _trace(words: Array, search: _Search) -> None:
    """Which shifts get tried depends on how ties fall here: pairing first, then deletion."""
    costs, i, j = search.costs, len(words), len(search.reference)
    while i or j:
        differ = i > 0 and j > 0 and words[i - 1] != search.reference[j - 1]
        if i and j and costs[i, j] == costs[i - 1, j - 1] + differ:
            i, j = i - 1, j - 1
            search.partners[j] = i
            search.output_wrong[i] = search.reference_wrong[j] = differ
        elif i and costs[i, j] == costs[i - 1, j] + 1:
            i -= 1
            search.output_wrong[i] = True
        else:
            j -= 1
            search.partners[j] = i - 1
            search.reference_wrong[j] = True


@inline
def _shift(words: Array, shifted: Array, start: int, length: int, before: int) -> None:
    """Move a block to stand before the word at `before`."""
    to = before - length if before > start + length else min(before, len(words) - length)
    for place in range(len(words)):
        if to <= place < to + length:
            shifted[place] = words[start + place - to]
        else:
            rank = place if place < to else place - length  # among the words outside the block
            shifted[place] = words[rank if rank < start else rank + length]


@kernel
def _edits(words: Array, shifted: Array, search: _Search) -> int:
    reference, partners = search.reference, search.partners
    shifts = trials = 0
    while True:
        distance = _distance(words, search)
        _trace(words, search)
        best = (0, 0, 0, 0)  # the largest saving wins, then the longest block, then the leftmost
        for start in range(len(words)):
            last = min(start + _FARTHEST_MATCH, len(reference) - 1)
            for match in range(max(start - _FARTHEST_MATCH, 0), last + 1):
                wrong_here = wrong_there = False
                longest = min(_LONGEST_BLOCK, len(words) - start, len(reference) - match)
                for length in range(1, longest + 1):
                    if words[start + length - 1] != reference[match + length - 1]:
                        break
                    wrong_here |= search.output_wrong[start + length - 1]
                    wrong_there |= search.reference_wrong[match + length - 1]
                    if not (wrong_here and wrong_there) or 0 <= partners[match] - start < length:
                        continue
                    tried = -1
                    for neighbour in range(match - 1, match + length):
                        before = partners[neighbour] + 1 if neighbour >= 0 else 0
                        if before != tried:
                            tried, trials = before, trials + 1
                            _shift(words, shifted, start, length, before)
                            found = (distance - _distance(shifted, search), length, -start, -before)
                            if found > best:
                                best = found
                    if trials >= _MOST_TRIALS:
                        return shifts + distance
        if best[0] <= 0:
            return shifts + distance
        _shift(words, shifted, -best[2], best[1], -best[3])
        words, shifted, shifts = shifted, words, shifts + 1
