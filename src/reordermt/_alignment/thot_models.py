"""Thot's aligners."""

import math
from array import array
from collections.abc import Iterable, Iterator
from itertools import starmap
from typing import Any

import numpy as np
from thot import alignment as thot

from reordermt._alignment.links import row_batches
from reordermt._core.arrays import Ragged

_EM_ITERATIONS = 5
_SWEEPS_OF_ONE_PAIR = 5000
_Pairs = Iterable[tuple[list[str], list[str]]]


def align_with_thot(
    given: Ragged, generated: Ragged, aligner: str, seed: int, samplers: int, corpus_size: int
) -> Ragged:
    """The origin of each generated word."""

    def pairs() -> _Pairs:
        return zip(_spell(given), _spell(generated), strict=True)

    if aligner == "eflomal":
        model = _eflomal(pairs(), seed, samplers, corpus_size)
        found: Iterator[Any] = map(model.get_training_alignment, range(given.size))
    else:
        model = _ibm4(pairs()) if aligner == "ibm4" else _fast_align(pairs())
        found = starmap(model.get_best_alignment, pairs())
    origins = array("h")  # Thot counts from 1
    for (_, matrix), length in zip(found, generated.lengths(), strict=True):
        origins.fromlist(matrix.to_list() or [0] * length)  # it skips a pair that is too long
    return Ragged(np.frombuffer(origins, np.int16) - 1, generated.offsets)


def eflomal_schedule(pairs: int) -> tuple[int, int, int]:
    """The sweeps with IBM-1, jumps and fertilities that eflomal chooses for so many pairs."""
    last = max(2, round(_SWEEPS_OF_ONE_PAIR / math.sqrt(pairs)))
    return max(2, last // 4), max(1, last // 4), last


def _spell(sentences: Ragged) -> Iterator[list[str]]:
    """Words by number, since Thot reserves spellings such as NULL."""
    names = np.array([f"w{word}" for word in range(sentences.values.max(initial=0) + 1)], object)
    for batch in row_batches(sentences):
        yield from Ragged(names[batch.values], batch.offsets).lists()


def _load(model: Any, pairs: _Pairs) -> Any:
    for pair in pairs:
        model.add_sentence_pair(*pair)
    return model


def _train(model: Any, iterations: int | None = _EM_ITERATIONS) -> Any:
    model.start_training()
    for _ in range(iterations or model.scheduled_iterations):
        model.train()
    model.end_training()
    return model


def _eflomal(pairs: _Pairs, seed: int, samplers: int, corpus_size: int) -> Any:
    model = thot.EflomalAlignmentModel()
    model.seed, model.num_samplers = seed, samplers
    model.deterministic = model.emit_training_alignments = True
    if _load(model, pairs).num_sentence_pairs < corpus_size:
        model.set_iterations(*eflomal_schedule(corpus_size))
    return _train(model, iterations=None)


def _fast_align(pairs: _Pairs) -> Any:
    model = thot.FastAlignModel()
    model.variational_bayes = True
    return _train(_load(model, pairs))


def _ibm4(pairs: _Pairs) -> Any:
    """GIZA++'s chain, each model starting from the last: IBM-1, HMM, IBM-3, IBM-4."""
    model = _train(_load(thot.Ibm1AlignmentModel(), pairs))
    model = _train(thot.HmmAlignmentModel(model))
    model = _train(thot.Ibm3AlignmentModel(model), iterations=3)
    return _train(thot.Ibm4AlignmentModel(model), iterations=3)
