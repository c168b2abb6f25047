"""Compile the kernels while other stages run, by training and tuning a toy system."""

import logging

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._decoding.decoder import Beam
from reordermt._experiment.jobs import Job
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.table import LanguageModel
from reordermt._models.extraction import Limits
from reordermt._models.training import Text, train_grammar
from reordermt._system.hiero import hiero_decoder
from reordermt._tuning.loop import Tuning, tune


def run(job: Job) -> None:
    logging.disable(logging.WARNING)  # about the toy, so of no use to anyone
    source, target = [["a", "b"]] * 2, [["x", "y"], ["y", "z"]]
    links = Ragged.of([[(0, 0), (1, 1)]] * 2, LINK)
    limits = Limits(2, 2, 2, 2, 2, 2, 1, False, False)
    grammar, _ = train_grammar(Text.of(source, target, links), limits)
    lm = LanguageModel.of(estimate(target, 2))
    settings = {"max_span": 2, "orientation": "bidirectional", "orientation_smoothing": 1.0}
    decoder = hiero_decoder(grammar, lm, settings)
    for optimizer in ("mira", "mert"):
        tuning = Tuning(optimizer, 1, 2, 0, 0, 0, 1, 0.01)
        tune(decoder, Beam(2, 2), source, [[words] for words in target], tuning, threads=1)
