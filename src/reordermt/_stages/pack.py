"""Gather a tuned system's parts into one folder."""

from reordermt._core.formats import read_json
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._decoding.decoder import Beam
from reordermt._experiment.jobs import Job
from reordermt._system.folder import write_system


def run(job: Job) -> None:
    corpus = TrainingSet(job.path("corpus"))
    parts = {f"{side}.json": corpus.processor_file(side) for side in SIDES}
    parts |= {name: job.path(name) for name in ("grammar", "lm")}
    weights, beam = read_json(job.path("weights") / "weights.json"), Beam(**job.settings["beam"])
    write_system(job.output / "system", parts, job.settings["model"], beam, weights)
