"""What the stages that extract tables share: reading their input, and counting in shards."""

from collections.abc import Iterator, Sequence

from reordermt._alignment.links import read_links
from reordermt._core.errors import InputError
from reordermt._corpus.factors import with_tags
from reordermt._corpus.reading import read_tokens
from reordermt._corpus.training_set import SIDES, Side
from reordermt._experiment.jobs import Job
from reordermt._models.extracted import Extracted
from reordermt._models.grammar import Grammar
from reordermt._models.occurrences import Occurrences
from reordermt._models.pruning import Pruning
from reordermt._models.tallying import Tally, tally
from reordermt._models.training import Text, make_table
from reordermt._stages._large import budget_of, each_sentence


def aligned_text(job: Job, only_tags: bool = False) -> Text:
    """The training pairs and their links. A side has its tags too, if the job has them."""

    def tokens(side: Side) -> Iterator[Sequence[str]]:
        words = each_sentence(job.path("corpus") / f"{side}.txt")
        if (path := job.optional_path(f"{side}_tags")) is None:
            return words
        return each_sentence(path) if only_tags else map(with_tags, words, each_sentence(path))

    source, target = map(tokens, SIDES)
    return Text.of(source, target, read_links(job.path("links") / "links.txt"))


def count_shard(job: Job, found: Extracted) -> str:
    counted = _count(job, found)
    counted.save(job.output)
    return f"{len(counted.rules.values):,} counted"


def gather_table(job: Job, text: Text, found: Extracted) -> tuple[Grammar, Occurrences]:
    """From the counts of the job's shards or, if it has none, from its own."""
    tallies = [Tally.load(folder) for folder in job.helper_folders] or [_count(job, found)]
    pruning = Pruning(**job.settings["pruning"])
    if paths := job.paths("to_translate"):
        pruning = pruning._replace(inputs=[words for path in paths for words in read_tokens(path)])
    return make_table(text, found, tallies, job.settings["smoothing"], pruning, budget_of(job))


def _count(job: Job, found: Extracted) -> Tally:
    pairs = Pruning(**job.settings["pruning"]).needs_pairs
    shard = job.shard or (0, 1)
    return tally(found, budget_of(job), job.threads, shard, pairs, job.settings["counts"])


def require_rules(table: Grammar, what: str) -> None:
    if not len(table.rules):
        remedy = (
            "Check that the pairs translate each other, that their links are not empty, and that "
            "`pruning` leaves something."
        )
        raise InputError(f"no {what} could be extracted from the training pairs", remedy)
