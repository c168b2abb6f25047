"""The tuning loop: decode, pool the n-best lists, optimise, and again."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, offsets_of
from reordermt._decoding.decoder import Batch, Beam, Decoder, Sentence
from reordermt._models.features import initial_weights
from reordermt._tuning.bleu import References, bleu
from reordermt._tuning.mert import mert
from reordermt._tuning.mira import mira
from reordermt._tuning.pool import Candidates, Pool

_log = logging.getLogger(__name__)


class Tuning(NamedTuple):
    optimizer: str
    iterations: int  # how often the optimiser runs at most
    nbest: int
    seed: int
    mert_restarts: int
    mert_directions: int
    mira_epochs: int
    mira_c: float


class Iteration(NamedTuple):
    weights: Array
    bleu: float  # of the decoder's output under these weights, from 0 to 100


def tune(
    decoder: Decoder,
    beam: Beam,
    sources: Sequence[Sentence],
    references: Sequence[Sequence[Sentence]],
    settings: Tuning,
    threads: int,
) -> list[Iteration]:
    """Every set of weights that was decoded, the initial ones first."""
    batch = Batch(decoder, sources)
    words = decoder.vocabulary.encode(text for texts in references for text in texts)
    weights = initial_weights(decoder.features)
    pool = Pool(References(words, offsets_of([len(texts) for texts in references])), len(weights))
    optimize, random = _optimizer(settings), np.random.default_rng(settings.seed)
    history: list[Iteration] = []
    while True:
        known, is_last = pool.size, len(history) == settings.iterations
        totals = pool.add(batch.decode(weights, beam, 1 if is_last else settings.nbest, threads))
        history.append(Iteration(weights, 100 * float(bleu(totals))))
        _log.info("iteration %d: BLEU %.2f", len(history) - 1, history[-1].bleu)
        if is_last or pool.size == known:
            return history
        weights = optimize(pool.candidates(), weights, random, threads)


def best_iteration(history: Sequence[Iteration]) -> Iteration:
    """Optimisers see only the pool, and can be wrong about the decoder: trust what was decoded."""
    return max(history, key=lambda iteration: iteration.bleu)


def _optimizer(settings: Tuning) -> Callable[[Candidates, Array, np.random.Generator, int], Array]:
    if settings.optimizer == "mert":
        return partial(mert, restarts=settings.mert_restarts, directions=settings.mert_directions)
    return partial(mira, epochs=settings.mira_epochs, max_step=settings.mira_c)
