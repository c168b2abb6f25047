"""Count the sentences of a held-out set that training has seen."""

import logging

from reordermt._corpus.reading import read_lines
from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job

_log = logging.getLogger(__name__)


def run(job: Job) -> None:
    corpus = TrainingSet(job.path("corpus"))
    seen = set(map(tuple, corpus.sentences("source")))
    processor, lines = corpus.processor("source"), read_lines(job.path("text"), job.encoding)
    if count := sum(tuple(processor.to_tokens(line)) in seen for line in lines):
        message = "%d of %d sentences also occur in training, which inflates their scores."
        _log.warning(message, count, len(lines))
