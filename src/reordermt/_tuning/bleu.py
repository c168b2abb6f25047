"""BLEU on word ids, as sums of per-sentence statistics. Reported scores come from sacrebleu."""

import math
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import inline, kernel

ORDER = 4
# A row of statistics: the matching n-grams by order, all n-grams by order, the reference length.
MATCHES, TOTALS, REFERENCE_LENGTH = 0, ORDER, 2 * ORDER
STATISTICS = REFERENCE_LENGTH + 1
_NO_MATCH = 1e-3  # stands in for zero matches, so that a tiny dev set still tells better from worse


class References(NamedTuple):
    words: Ragged
    offsets: Array  # a sentence's references end where the next sentence's begin


def statistics(hypotheses: Ragged, sentence: Array, references: References) -> Array:
    """A row for each hypothesis, against the references of its sentence."""
    rows = np.zeros((hypotheses.size, STATISTICS), np.int32)
    _statistics(hypotheses, sentence, references, rows)
    return rows


@inline
def bleu(totals: Array) -> float:
    """From 0 to 1."""
    if totals[TOTALS] <= 0:
        return 0.0
    product = 1.0
    for n in range(ORDER):
        product *= max(totals[MATCHES + n], _NO_MATCH) / max(totals[TOTALS + n], 1.0)
    brevity = math.exp(min(0.0, 1 - totals[REFERENCE_LENGTH] / totals[TOTALS]))
    return brevity * math.sqrt(math.sqrt(product))


@inline
def _occurrences(text: Array, words: Array) -> int:
    found = 0
    for start in range(len(text) - len(words) + 1):
        same = 0
        while same < len(words) and text[start + same] == words[same]:
            same += 1
        found += same == len(words)
    return found


@kernel
def _statistics(hypotheses: Ragged, sentence: Array, references: References, rows: Array) -> None:
    texts, ends = references.words
    for i in range(len(rows)):
        words, row = hypotheses.values[hypotheses.offsets[i] : hypotheses.offsets[i + 1]], rows[i]
        own = range(references.offsets[sentence[i]], references.offsets[sentence[i] + 1])
        for n in range(min(ORDER, len(words))):
            row[TOTALS + n] = len(words) - n
            for start in range(len(words) - n):
                ngram, allowed = words[start : start + n + 1], 0
                for r in own:
                    allowed = max(allowed, _occurrences(texts[ends[r] : ends[r + 1]], ngram))
                if allowed and _occurrences(words[: start + n + 1], ngram) <= allowed:
                    row[MATCHES + n] += 1
        closest = ends[own.start + 1] - ends[own.start]
        for r in own:
            length = ends[r + 1] - ends[r]
            if (abs(length - len(words)), length) < (abs(closest - len(words)), closest):
                closest = length
        row[REFERENCE_LENGTH] = closest
