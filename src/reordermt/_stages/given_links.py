"""Check the user's links, and keep those of the pairs that survived cleaning."""

import numpy as np

from reordermt._alignment.links import LINK, read_links, require_inside, write_links
from reordermt._alignment.renumbering import renumbered
from reordermt._core.arrays import Ragged
from reordermt._corpus.reading import raw_lines
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    corpus = TrainingSet(job.path("corpus"))
    lines, _ = corpus.lines()
    saved = (list(raw_lines(job.path(side), job.encoding)) for side in SIDES)
    given = renumbered(read_links(job.path("links")).lists(), *saved)
    links = Ragged.of((given[line - 1] for line in lines), LINK)
    source, target = (np.array([len(words) for words in corpus.sentences(side)]) for side in SIDES)
    require_inside(links, source, target, job.path("links"), lines)
    write_links(job.output / "links.txt", links)
    return f"{len(links.values):,} links"
