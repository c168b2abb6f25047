"""Gather a tuned system's parts into one folder."""

from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job
from reordermt._search.decoder import Beam
from reordermt._stages._system import parts_of
from reordermt._system.folder import write_system
from reordermt._tuning.record import Tuned


def run(job: Job) -> None:
    corpus, beam = TrainingSet(job.path("corpus")), Beam(**job.settings["beam"])
    weights = Tuned.load(job.path("weights")).weights
    write_system(
        job.output / "system", corpus, parts_of(job), job.settings["recipe"], beam, weights
    )
