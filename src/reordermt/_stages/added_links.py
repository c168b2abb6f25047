"""Keep the links of the earlier training pairs, and align the rest with a model of those links."""

import logging
from itertools import compress

import numpy as np

from reordermt._alignment.held_out import align_held_out
from reordermt._alignment.links import joined_links, read_links, write_link_batches
from reordermt._core.arrays import Array
from reordermt._corpus.streams import BATCH, digests
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._experiment.jobs import Job

_log = logging.getLogger(__name__)


def run(job: Job) -> str:
    earlier, corpus = TrainingSet(job.path("earlier")), TrainingSet(job.path("corpus"))
    links, known = read_links(job.path("kept") / "links.txt"), _identities(earlier)
    pairs = _identities(corpus)
    if (is_new := ~np.isin(pairs, known)).any():
        training = earlier.sentences("source"), earlier.sentences("target")
        sources, targets = (compress(corpus.sentences(side), is_new) for side in SIDES)
        added = align_held_out(training, links, sources, targets, job.settings["heuristic"])
        _log.warning(
            "%d added pairs were aligned with the kept model of %d, so results differ from those "
            "of a full run. For those, take out `alignment.kept_pairs`.",
            added.size,
            links.size,
        )
        links, known = joined_links([links, added]), np.concatenate([known, pairs[is_new]])
    order = np.argsort(known, kind="stable")
    rows = order[np.searchsorted(known[order], pairs, side="right") - 1]  # the last of equal pairs
    found = (links.take(rows[first : first + BATCH]) for first in range(0, len(rows), BATCH))
    return f"{write_link_batches(job.output / 'links.txt', found):,} links"


def _identities(corpus: TrainingSet) -> Array:
    """Without case, as more text can change what a word is truecased to."""
    pairs = zip(*map(corpus.text, SIDES), strict=True)
    return digests("\n".join(pair).casefold() for pair in pairs)
