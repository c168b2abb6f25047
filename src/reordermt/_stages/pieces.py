"""Count the source words that unknown ones can be split into."""

from reordermt._experiment.jobs import Job
from reordermt._models.pieces import Splitter
from reordermt._stages._aligned import aligned_text


def run(job: Job) -> None:
    source, _, bitext = aligned_text(job)
    Splitter.learn(source.words, bitext).save(job.output / "model")
