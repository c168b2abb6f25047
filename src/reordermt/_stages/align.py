"""Align the training pairs in one direction."""

from reordermt._alignment.aligners import align
from reordermt._alignment.links import write_links
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.training_set import SIDES
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    source, target = (Vocabulary().encode(each_sentence(job.path(side))) for side in SIDES)
    links = align(source, target, **job.settings)
    write_links(job.output / "links.txt", links)
    return f"{len(links.values):,} links"
