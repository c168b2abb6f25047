"""The aligned training pairs, as the stages of methods read them."""

from collections.abc import Iterator, Sequence

from reordermt._alignment.links import read_links
from reordermt._corpus.factors import with_tags
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.training_set import SIDES, Side
from reordermt._experiment.jobs import Job
from reordermt._tables.training.text import Text


def aligned_text(job: Job, only_tags: bool = False) -> Text:
    """The training pairs and their links. A side has its tags too, if the job has them."""

    def tokens(side: Side) -> Iterator[Sequence[str]]:
        words = each_sentence(job.path(side))
        if (path := job.optional_path(f"{side}_tags")) is None:
            return words
        return each_sentence(path) if only_tags else map(with_tags, words, each_sentence(path))

    source, target = map(tokens, SIDES)
    return Text.of(source, target, read_links(job.path("links")))
