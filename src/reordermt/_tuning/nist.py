"""The NIST score of `_evaluation.nist`, compiled, since tuning scores 100,000 lines an iteration.

The statistics have that module's layout, and the information of n-grams comes from it.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import inline, kernel
from reordermt._evaluation.nist import ORDER, WIDTH, NistReferences
from reordermt._tuning.references import References, count_prefixes

STATISTICS = WIDTH
_MATCHED, _TOTALS, _REFERENCE_LENGTH = 0, ORDER, 2 * ORDER
_BETA = math.log(0.5) / math.log(1.5) ** 2  # two thirds of the length halve the score


class _Scratch(NamedTuple):
    """Each has a number per order."""

    allowed: Array
    used: Array
    matched: Array
    best_length: Array


def information_of(references: References) -> Array:
    """For each word of the references, the information of the n-grams that begin there."""
    texts = references.words.lists()
    by_sentence = [texts[start:end] for start, end in pairwise(references.offsets.tolist())]
    scorer = NistReferences(by_sentence)
    # Taken as a translation, an n-gram of a reference matches just itself at its own order.
    table = [
        [scorer.statistics(sentence, text[start : start + n + 1])[n] for n in range(ORDER)]
        for sentence, own in enumerate(by_sentence)
        for text in own
        for start in range(len(text))
    ]
    return np.array(table).reshape(-1, ORDER)


def statistics(
    hypotheses: Ragged, sentence: Array, references: References, information: Array
) -> Array:
    """A row for each hypothesis, against the references of its sentence."""
    rows, scratch = np.zeros((hypotheses.size, STATISTICS)), _Scratch(*np.empty((4, ORDER)))
    _statistics(hypotheses, sentence, references, information, rows, scratch)
    return rows


@inline
def nist(totals: Array) -> float:
    precision = 0.0
    for n in range(ORDER):
        if totals[_TOTALS + n] > 0:
            precision += totals[_MATCHED + n] / totals[_TOTALS + n]
    if not 0 < totals[_TOTALS] < totals[_REFERENCE_LENGTH]:
        return precision
    shortfall = math.log(totals[_TOTALS] / totals[_REFERENCE_LENGTH])
    return precision * math.exp(_BETA * shortfall * shortfall)


@inline
def _match(words: Array, reference: Array, information: Array, scratch: _Scratch) -> None:
    """Sum, by order, the information of the n-grams that one reference allows."""
    for n in range(ORDER):
        scratch.matched[n] = 0
    for start in range(len(words)):
        ngram = words[start : start + ORDER]
        place = count_prefixes(reference, len(reference), ngram, scratch.allowed)
        if scratch.allowed[0]:
            count_prefixes(words, start, ngram, scratch.used)
            for n in range(ORDER):
                if scratch.used[n] < scratch.allowed[n]:
                    scratch.matched[n] += information[place, n]


@kernel
def _statistics(
    hypotheses: Ragged,
    sentence: Array,
    references: References,
    information: Array,
    rows: Array,
    scratch: _Scratch,
) -> None:
    (texts, ends), matched, best_length = references.words, scratch.matched, scratch.best_length
    for i in range(len(rows)):
        words, row = hypotheses.values[hypotheses.offsets[i] : hypotheses.offsets[i + 1]], rows[i]
        for n in range(ORDER):
            row[_TOTALS + n], best_length[n] = max(len(words) - n, 0), 0
        for r in range(references.offsets[sentence[i]], references.offsets[sentence[i] + 1]):
            reference = texts[ends[r] : ends[r + 1]]
            _match(words, reference, information[ends[r] :], scratch)
            for n in range(ORDER):
                if (matched[n], float(len(reference))) > (row[_MATCHED + n], best_length[n]):
                    row[_MATCHED + n], best_length[n] = matched[n], len(reference)
        for n in range(ORDER):
            row[_REFERENCE_LENGTH] += best_length[n]
        row[_REFERENCE_LENGTH] /= ORDER
