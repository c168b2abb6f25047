"""Thot's aligners."""

from typing import Any

import numpy as np
from thot import alignment as thot

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged

_EM_ITERATIONS = 5
_Pairs = list[tuple[list[str], list[str]]]


def align_with_thot(
    source: Ragged, target: Ragged, reverse: bool, aligner: str, seed: int, samplers: int
) -> Ragged:
    given, generated = (target, source) if reverse else (source, target)
    pairs = list(zip(_spell(given), _spell(generated), strict=True))
    if aligner == "eflomal":
        model = _eflomal(pairs, seed, samplers)
        matrices = [model.get_training_alignment(i)[1] for i in range(len(pairs))]
    else:
        model = _ibm4(pairs) if aligner == "ibm4" else _fast_align(pairs)
        matrices = [model.get_best_alignment(*pair)[1] for pair in pairs]
    grids = (matrix.to_numpy().T if reverse else matrix.to_numpy() for matrix in matrices)
    return Ragged.of((list(zip(*np.nonzero(grid), strict=True)) for grid in grids), LINK)


def _spell(sentences: Ragged) -> list[list[str]]:
    """Words by number, since Thot reserves spellings such as NULL."""
    return [[f"w{word}" for word in sentence] for sentence in sentences.lists()]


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


def _eflomal(pairs: _Pairs, seed: int, samplers: int) -> Any:
    model = thot.EflomalAlignmentModel()
    model.seed, model.num_samplers = seed, samplers
    model.deterministic = model.emit_training_alignments = True
    return _train(_load(model, pairs), iterations=None)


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
