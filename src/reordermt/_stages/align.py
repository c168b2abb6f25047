"""Align the training pairs in one direction."""

from reordermt._alignment.aligners import align
from reordermt._alignment.links import write_links
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    corpus = TrainingSet(job.path("corpus"))
    source, target = (Vocabulary().encode(corpus.sentences(side)) for side in SIDES)
    links = align(source, target, **job.settings)
    write_links(job.output / "links.txt", links)
    return f"{len(links.values):,} links"
