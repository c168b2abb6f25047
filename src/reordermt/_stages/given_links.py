"""Check the user's links, and keep those of the pairs that survived cleaning."""

import numpy as np

from reordermt._alignment.links import read_links, require_inside, write_links
from reordermt._alignment.renumbering import renumbered
from reordermt._corpus.reading import raw_lines
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    corpus = TrainingSet(job.path("corpus"))
    lines = np.array(corpus.lines()[0])
    saved = (raw_lines(job.path(side), job.encoding) for side in SIDES)
    links = renumbered(read_links(job.path("links")), *saved).take(lines - 1)
    source, target = (np.fromiter(map(len, corpus.sentences(side)), np.int32) for side in SIDES)
    require_inside(links, source, target, job.path("links"), lines)
    write_links(job.output / "links.txt", links)
    return f"{len(links.values):,} links"
