"""Align the training pairs in one direction."""

import logging

from reordermt._alignment.aligners import align
from reordermt._alignment.copies import Link, with_copies_linked
from reordermt._alignment.links import LINK, write_links
from reordermt._core.arrays import Ragged
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.training_set import SIDES
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._experiment.jobs import Job

_log = logging.getLogger(__name__)
_STAND_IN = (
    "%s needs sil-thot, which is not installed, so the built-in aligner ran. Scores differ a "
    "little from those with Thot. Set `alignment: {aligner: builtin}` to get the same aligner on "
    "every machine, without this warning."
)


def run(job: Job) -> str:
    settings = dict(job.settings)
    if (wanted := settings.pop("instead_of", None)) and not settings["reverse"]:  # say it once
        _log.warning(_STAND_IN, wanted)
    source, target = (Vocabulary().encode(each_sentence(job.path(side))) for side in SIDES)
    sentences = zip(*(each_sentence(job.path(side)) for side in SIDES), strict=True)
    found, reverse = align(source, target, **settings), settings["reverse"]
    mended = (_mended(found.row(n).tolist(), s, t, reverse) for n, (s, t) in enumerate(sentences))
    links = Ragged.of(mended, LINK)
    write_links(job.output / "links.txt", links)
    return f"{len(links.values):,} links"


def _mended(links: list[Link], source: list[str], target: list[str], reverse: bool) -> list[Link]:
    if not reverse:
        return sorted(with_copies_linked(links, source, target))
    turned = with_copies_linked(((j, i) for i, j in links), target, source)
    return sorted((i, j) for j, i in turned)
