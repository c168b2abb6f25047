"""Keep the links of the first training pairs, and align the rest with a model of those links."""

import logging

import numpy as np

from reordermt._alignment.held_out import align_held_out
from reordermt._alignment.links import read_links, write_links
from reordermt._core.arrays import Ragged
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._experiment.jobs import Job

_log = logging.getLogger(__name__)


def run(job: Job) -> str:
    source, target = map(TrainingSet(job.path("corpus")).sentences, SIDES)
    links = read_links(job.path("kept") / "links.txt")
    kept = min(links.size, len(source))
    links = links.take(np.arange(kept))
    if kept < len(source):
        training, new = (source[:kept], target[:kept]), (source[kept:], target[kept:])
        added = align_held_out(training, links, *new, job.settings["heuristic"])
        links = Ragged.concatenate([links, added])
        _log.warning(
            "%d added pairs were aligned with the kept model of the first %d, so results differ "
            "from those of a full run. For those, take out `alignment.kept_pairs`.",
            added.size,
            kept,
        )
    write_links(job.output / "links.txt", links)
    return f"{len(links.values):,} links"
