"""Keep the links of the earlier training pairs, and align the rest with a model of those links."""

import logging
from collections.abc import Sequence

from reordermt._alignment.held_out import align_held_out
from reordermt._alignment.links import LINK, read_links, write_links
from reordermt._core.arrays import Ragged
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._experiment.jobs import Job

_log = logging.getLogger(__name__)


def run(job: Job) -> str:
    old_source, old_target = map(TrainingSet(job.path("earlier")).sentences, SIDES)
    source, target = map(TrainingSet(job.path("corpus")).sentences, SIDES)
    kept = read_links(job.path("kept") / "links.txt")
    links = dict(zip(map(_identity, old_source, old_target), kept.lists(), strict=True))
    pairs = list(map(_identity, source, target))
    if new := [number for number, pair in enumerate(pairs) if pair not in links]:
        sides = [source[n] for n in new], [target[n] for n in new]
        added = align_held_out((old_source, old_target), kept, *sides, job.settings["heuristic"])
        links |= zip((pairs[n] for n in new), added.lists(), strict=True)
        _log.warning(
            "%d added pairs were aligned with the kept model of %d, so results differ from those "
            "of a full run. For those, take out `alignment.kept_pairs`.",
            len(new),
            kept.size,
        )
    found = Ragged.of((links[pair] for pair in pairs), LINK)
    write_links(job.output / "links.txt", found)
    return f"{len(found.values):,} links"


def _identity(source: Sequence[str], target: Sequence[str]) -> tuple[str, str]:
    """Without case, as more text can change what a word is truecased to."""
    return " ".join(source).casefold(), " ".join(target).casefold()
