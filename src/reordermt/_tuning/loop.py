"""The tuning loop: decode, pool the n-best lists, optimise, and again."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, offsets_of
from reordermt._core.errors import InputError
from reordermt._decoding.decoder import Batch, Beam, Decoder, Sentence
from reordermt._models.features import dense_width, initial_weights
from reordermt._tuning.bleu import bleu
from reordermt._tuning.mert import mert
from reordermt._tuning.mira import mira
from reordermt._tuning.objective import OBJECTIVES, Judge, evaluate
from reordermt._tuning.pool import Candidates, Pool
from reordermt._tuning.references import References
from reordermt._tuning.simplex import simplex
from reordermt._tuning.subspace import MAX_SPARSE_WEIGHTS

_log = logging.getLogger(__name__)

_Optimizer = Callable[[Candidates, Array, np.random.Generator, int], Array]


class Tuning(NamedTuple):
    optimizer: str
    iterations: int = 8  # how often the optimiser runs at most
    nbest: int = 100
    seed: int = 1
    mert_restarts: int = 3
    mert_directions: int = 5
    mira_epochs: int = 30
    mira_c: float = 0.01
    objective: str = "bleu"
    simplex_restarts: int = 3


class Iteration(NamedTuple):
    weights: Array
    bleu: float  # of the decoder's output under these weights, from 0 to 100
    score: float  # the objective of that output, with BLEU on the same scale


def tune(
    decoder: Decoder,
    beam: Beam,
    sources: Sequence[Sentence],
    references: Sequence[Sequence[Sentence]],
    settings: Tuning,
    threads: int,
) -> list[Iteration]:
    """Every set of weights that was decoded, the initial ones first."""
    weights, dense = initial_weights(decoder.features), dense_width(decoder.features)
    optimize, objective = _optimizer(settings, len(weights) - dense), OBJECTIVES[settings.objective]
    batch, random = Batch(decoder, sources, reused=True), np.random.default_rng(settings.seed)
    words = decoder.vocabulary.encode(text for texts in references for text in texts)
    judge = Judge(objective, References(words, offsets_of([len(texts) for texts in references])))
    pool = Pool(judge, dense)
    history: list[Iteration] = []
    while True:
        known, is_last = pool.size, len(history) == settings.iterations
        totals = pool.add(batch.decode(weights, beam, 1 if is_last else settings.nbest, threads))
        score = 100 * float(evaluate(objective, totals))
        history.append(Iteration(weights, 100 * float(bleu(totals)), score))
        _log.info("iteration %d: BLEU %.2f, score %.2f", len(history) - 1, history[-1].bleu, score)
        if is_last or pool.size == known:
            return history
        weights = optimize(pool.candidates(), weights, random, threads)


def best_iteration(history: Sequence[Iteration]) -> Iteration:
    """Optimisers see only the pool, and can be wrong about the decoder: trust what was decoded."""
    return max(history, key=lambda iteration: iteration.score)


def _optimizer(settings: Tuning, sparse_weights: int) -> _Optimizer:
    if settings.optimizer == "mira":
        return partial(mira, epochs=settings.mira_epochs, max_step=settings.mira_c)
    if sparse_weights > MAX_SPARSE_WEIGHTS and settings.iterations:
        cause = (
            f"{settings.optimizer} can tune at most {MAX_SPARSE_WEIGHTS} sparse weights, "
            f"and this system has {sparse_weights:,}"
        )
        raise InputError(cause, "Use MIRA: set tuning.optimizer to mira.")
    return {
        "mert": partial(mert, restarts=settings.mert_restarts, directions=settings.mert_directions),
        "simplex": partial(simplex, restarts=settings.simplex_restarts),
    }[settings.optimizer]
