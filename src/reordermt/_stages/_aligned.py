"""What the stages that extract tables share: reading their input, and refusing an empty table."""

from reordermt._alignment.links import read_links
from reordermt._core.errors import InputError
from reordermt._corpus.factors import with_tags
from reordermt._corpus.reading import read_tokens
from reordermt._corpus.training_set import SIDES, Side, TrainingSet
from reordermt._experiment.jobs import Job
from reordermt._models.grammar import Grammar
from reordermt._models.training import Text


def aligned_text(job: Job, only_tags: bool = False) -> Text:
    """The training pairs and their links. A side has its tags too, if the job has them."""

    def tokens(side: Side) -> list[list[str]]:
        words, path = (
            TrainingSet(job.path("corpus")).sentences(side),
            job.optional_path(f"{side}_tags"),
        )
        if path is None:
            return words
        return read_tokens(path) if only_tags else list(map(with_tags, words, read_tokens(path)))

    source, target = map(tokens, SIDES)
    return Text.of(source, target, read_links(job.path("links") / "links.txt"))


def require_rules(table: Grammar, what: str) -> None:
    if not len(table.rules):
        remedy = "Check that the pairs translate each other, and that their links are not empty."
        raise InputError(f"no {what} could be extracted from the training pairs", remedy)
