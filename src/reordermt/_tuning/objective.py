"""What tuning maximises: BLEU, or BLEU with NIST, as a function of summed statistics."""

import math
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.jit import inline
from reordermt._tuning import bleu, nist
from reordermt._tuning.references import References

# Below the references' length, BLEU's brevity penalty only just offsets the gain in precision, so
# BLEU alone leaves the length to chance. In short sentences it does prefer less: each word that
# goes takes a large share of the 4-grams with it.
_MEAN_LENGTHS, _SHORTEST = (8, 15), (0.92, 0.985)


class Objective(NamedTuple):
    """BLEU from 0 to 1, plus some NIST. Optimisers' steps and tolerances assume this scale."""

    nist_weight: float
    shortest: float = _SHORTEST[-1]  # the length ratio below which outputs are too short

    def for_length(self, words: float) -> "Objective":
        """For references of this mean length."""
        return self._replace(shortest=float(np.interp(words, _MEAN_LENGTHS, _SHORTEST)))


OBJECTIVES = {
    "bleu": Objective(0.0),
    "nist-bleu": Objective(0.04),  # 4 NIST + 100 BLEU (Khalilov et al. 2009)
}


@inline
def evaluate(objective: Objective, totals: Array) -> float:
    """What optimisers see: the metric, less 1% of it for each 1% that the output is too short."""
    ratio = totals[bleu.TOTALS] / max(totals[bleu.REFERENCE_LENGTH], 1.0)
    return metric(objective, totals) * math.exp(min(0.0, ratio - objective.shortest))


@inline
def metric(objective: Objective, totals: Array) -> float:
    score = bleu.bleu(totals)
    if objective.nist_weight:
        score += objective.nist_weight * nist.nist(totals[bleu.STATISTICS :])
    return score


class Judge:
    """Compares translations with the references of a dev set."""

    def __init__(self, objective: Objective, references: References) -> None:
        self.objective = objective
        self.width = bleu.STATISTICS + (nist.STATISTICS if objective.nist_weight else 0)
        self._references = references
        self._information = nist.information_of(references) if objective.nist_weight else None

    def statistics(self, hypotheses: Ragged, sentence: Array) -> Array:
        """A row for each hypothesis: BLEU's statistics and then, if they are needed, NIST's.

        They are float32, so that their sums in float64 hardly ever round.
        """
        parts = [bleu.statistics(hypotheses, sentence, self._references)]
        if self._information is not None:
            parts.append(nist.statistics(hypotheses, sentence, self._references, self._information))
        return np.hstack(parts, dtype=np.float32)
