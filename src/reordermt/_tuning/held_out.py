"""Scoring a system on its dev set fairly: each half with weights from the other."""

import numpy as np

from reordermt._tuning.bleu import bleu
from reordermt._tuning.dev_set import DevSet
from reordermt._tuning.loop import Tuning, best_iteration, tune
from reordermt._tuning.objective import OBJECTIVES, evaluate

_MOST_SENTENCES = 1000


def held_out_scores(dev: DevSet, settings: Tuning) -> tuple[float, float]:
    """chrF, less what tuning takes off for too long an output; and BLEU. From 0 to 100."""
    size = min(len(dev), _MOST_SENTENCES)
    taken = [number * len(dev) // size for number in range(size)]
    halves = [dev.part(taken[0::2]), dev.part(taken[1::2] or taken)]  # one sentence has no halves
    totals = np.zeros(dev.judge(objective := OBJECTIVES["chrf"]).width)
    for tuned_on, other in zip(halves, halves[::-1], strict=True):
        weights = best_iteration(tune(tuned_on, settings)).weights
        totals += other.try_out(other.judge(objective), weights, range(len(other)))
    return 100 * float(evaluate(objective, totals)), 100 * float(bleu(totals))
