"""What tuning maximises: BLEU, or BLEU with NIST, as a function of summed statistics."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import inline
from reordermt._evaluation import nist
from reordermt._tuning.bleu import STATISTICS, References, bleu, statistics

# A row holds BLEU's statistics and then, if the objective needs them, NIST's.
_INFORMATION = STATISTICS
_NGRAMS = _INFORMATION + nist.ORDER
_REFERENCE_LENGTH = _NGRAMS + nist.ORDER
_BETA = math.log(0.5) / math.log(1.5) ** 2


class Objective(NamedTuple):
    """BLEU from 0 to 1, plus some NIST. Optimisers' steps and tolerances assume this scale."""

    nist_weight: float


OBJECTIVES = {
    "bleu": Objective(0.0),
    "nist-bleu": Objective(0.04),  # 4 NIST + 100 BLEU (Khalilov et al. 2009)
}


@inline
def evaluate(objective: Objective, totals: Array) -> float:
    if objective.nist_weight == 0:
        return bleu(totals)
    return bleu(totals) + objective.nist_weight * _nist(totals)


@inline
def _nist(totals: Array) -> float:
    """`nist.nist_score` of one row, which a kernel cannot call because it allocates."""
    precision = 0.0
    for n in range(nist.ORDER):
        if totals[_NGRAMS + n] > 0:
            precision += totals[_INFORMATION + n] / totals[_NGRAMS + n]
    if not 0 < totals[_NGRAMS] < totals[_REFERENCE_LENGTH]:
        return precision
    shortfall = math.log(totals[_NGRAMS] / totals[_REFERENCE_LENGTH])
    return precision * math.exp(_BETA * shortfall * shortfall)


class Judge:
    """Compares translations with the references of a dev set."""

    def __init__(self, objective: Objective, references: References) -> None:
        self.objective = objective
        self.width = STATISTICS + (nist.WIDTH if objective.nist_weight else 0)
        self._references = references
        self._nist = None
        if objective.nist_weight:
            texts, ends = references.words.lists(), references.offsets.tolist()
            self._nist = nist.NistReferences([texts[a:b] for a, b in pairwise(ends)])

    def statistics(self, hypotheses: Ragged, sentence: Array) -> Array:
        """A row for each hypothesis. They are float32, so sums in float64 hardly ever round."""
        parts = [statistics(hypotheses, sentence, self._references)]
        if self._nist is not None:
            rows = map(self._nist.statistics, sentence.tolist(), hypotheses.lists())
            parts.append(np.array(list(rows)))
        return np.hstack(parts, dtype=np.float32)
