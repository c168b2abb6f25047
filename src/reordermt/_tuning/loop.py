"""The tuning loop: decode, pool the n-best lists, optimise, and again."""

import logging
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, offsets_of
from reordermt._core.errors import InputError
from reordermt._decoding.decoder import Batch, Beam, Decoder, Sentence
from reordermt._decoding.nbest import Nbest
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


class Tuner:
    """Tuning, a round at a time. The lists of a round can come from anywhere."""

    def __init__(
        self, decoder: Decoder, references: Sequence[Sequence[Sentence]], settings: Tuning
    ) -> None:
        self.decoder, self._references, self._settings = decoder, references, settings
        self.weights = initial_weights(decoder.features)  # for the next round
        self._dense = dense_width(decoder.features)
        self._optimize = _optimizer(settings, len(self.weights) - self._dense)
        self._objective = OBJECTIVES[settings.objective]
        self.random = np.random.default_rng(settings.seed)
        self.history: list[Iteration] = []
        self.is_finished = False

    @cached_property
    def pool(self) -> Pool:
        words = self.decoder.vocabulary.encode(text for texts in self._references for text in texts)
        references = References(words, offsets_of([len(texts) for texts in self._references]))
        return Pool(Judge(self._objective, references), self._dense)

    @property
    def _is_last_round(self) -> bool:
        return len(self.history) == self._settings.iterations

    def decode(self, batch: Batch, beam: Beam, threads: int) -> list[Nbest]:
        nbest = 1 if self._is_last_round else self._settings.nbest
        return batch.decode(self.weights, beam, nbest, threads)

    def advance(self, lists: Sequence[Nbest], threads: int) -> None:
        """Take in a list for each sentence, and find the next weights."""
        known, is_last = self.pool.size, self._is_last_round
        totals = self.pool.add(lists)
        score = 100 * float(evaluate(self._objective, totals))
        latest = Iteration(self.weights, 100 * float(bleu(totals)), score)
        _log.info("iteration %d: BLEU %.2f, score %.2f", len(self.history), latest.bleu, score)
        self.history.append(latest)
        self.is_finished = is_last or self.pool.size == known
        if not self.is_finished:
            self.weights = self._optimize(
                self.pool.candidates(), self.weights, self.random, threads
            )


def tune(
    decoder: Decoder,
    beam: Beam,
    sources: Sequence[Sentence],
    references: Sequence[Sequence[Sentence]],
    settings: Tuning,
    threads: int,
) -> list[Iteration]:
    """Every set of weights that was decoded, the initial ones first."""
    tuner = Tuner(decoder, references, settings)
    batch = Batch(decoder, sources, reused=True)
    while not tuner.is_finished:
        tuner.advance(tuner.decode(batch, beam, threads), threads)
    return tuner.history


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
