"""The NIST score (Doddington 2002), in nltk's variant: each order takes its best reference."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain

import numpy as np

from reordermt._core.arrays import Array

ORDER = 5
WIDTH = 2 * ORDER + 1  # matched information and n-grams for each order; the reference's length
_BETA = math.log(0.5) / math.log(1.5) ** 2  # two thirds of the length halve the score

Tokens = Sequence[Hashable]
_Gram = tuple[Hashable, ...]


class NistReferences:
    """The references of a set, and the information that they give each n-gram."""

    def __init__(self, references: Sequence[Sequence[Tokens]]) -> None:
        self._references = [
            [(len(tokens), Counter(chain.from_iterable(_grams(tokens)))) for tokens in sentence]
            for sentence in references
        ]
        totals: Counter[_Gram] = Counter()
        for length, counts in chain.from_iterable(self._references):
            totals.update(counts)
            totals[()] += length
        # Not log2: ties between references must fall as they do in nltk, to the last bit.
        self._information = {
            gram: math.log(totals[gram[:-1]] / count, 2) for gram, count in totals.items() if gram
        }

    def statistics(self, sentence: int, hypothesis: Tokens) -> list[float]:
        """WIDTH numbers for one translation of the sentence with this index."""
        totals = [max(len(hypothesis) - shorter, 0) for shorter in range(ORDER)]
        candidates = [
            [(information, length) for information in self._matched(hypothesis, counts)]
            for length, counts in self._references[sentence]
        ]
        best = candidates[0] if len(candidates) == 1 else map(max, *candidates)
        matched, lengths = zip(*best, strict=True)
        return [*matched, *totals, sum(lengths) / ORDER]

    def _matched(self, hypothesis: Tokens, reference: Counter[_Gram]) -> list[float]:
        information = self._information
        matched = [0.0] * ORDER
        for order, grams in enumerate(_grams(hypothesis)):
            shared = list(filter(reference.__contains__, grams))
            if not shared:
                break  # so no longer n-gram matches either
            if len(set(shared)) == len(shared):
                matched[order] = sum(map(information.__getitem__, shared))
            else:
                counts = Counter(shared).items()
                matched[order] = sum(information[g] * min(n, reference[g]) for g, n in counts)
        return matched


def _grams(tokens: Tokens) -> Iterator[Iterator[_Gram]]:
    """The n-grams of each order."""
    shifted = []
    for start in range(ORDER):
        shifted.append(tokens[start:])
        yield zip(*shifted, strict=False)


def nist_score(sums: Array) -> Array:
    """The score of summed statistics, which lie along the last axis."""
    matched, totals = sums[..., :ORDER], sums[..., ORDER:-1]
    length, reference_length = totals[..., 0], sums[..., -1]
    precision = (matched / np.where(totals > 0, totals, np.inf)).sum(axis=-1)
    short = (length > 0) & (length < reference_length)
    ratio = np.where(short, length, 1) / np.where(short, reference_length, 1)
    return precision * np.exp(_BETA * np.log(ratio) ** 2)
