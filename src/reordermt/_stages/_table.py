"""What the stages that make tables share: extract, count, score, pack."""

from reordermt._core.errors import InputError
from reordermt._corpus.reading import read_tokens
from reordermt._experiment.jobs import Job
from reordermt._tables.grammar import Grammar
from reordermt._tables.training.counting import Tally, count
from reordermt._tables.training.extracting import Cutter, Extracted, extract
from reordermt._tables.training.filtering import Filter
from reordermt._tables.training.occurrences import Occurrences
from reordermt._tables.training.packing import pack
from reordermt._tables.training.pruning import Pruning
from reordermt._tables.training.scoring import score
from reordermt._tables.training.text import Text


def extract_cuts(job: Job, text: Text, cut: Cutter) -> Extracted:
    """If the job has texts `to_translate`, only those that their rules need."""
    paths = job.paths("to_translate")
    inputs = [words for path in paths for words in read_tokens(path)]
    only = Filter.of(inputs, text) if paths else None
    counts_dropped = job.settings["smoothing"] != "none" and not job.helper_folders
    return extract(text, cut, job.budget, only, counts_dropped)


def finish_table(job: Job, found: Extracted, entry: str) -> tuple[Grammar, Occurrences]:
    """It is saved as `model`. If the job has shards, they have done the counting."""
    tallies = [Tally.load(folder) for folder in job.helper_folders] or [_count(job, found)]
    scored = score(found, tallies, job.settings["smoothing"], _pruning(job))
    table, occurrences = pack(scored)
    require_rules(len(table.rules), entry)
    table.save(job.output / "model")
    return table, occurrences


def save_shard(job: Job, found: Extracted) -> str:
    counted = _count(job, found)
    counted.save(job.output)
    return f"{len(counted.rules.values):,} counted"


def _count(job: Job, found: Extracted) -> Tally:
    pairs = _pruning(job).needs_pairs
    return count(found, job.threads, job.shard or (0, 1), pairs, job.settings["counts"])


def _pruning(job: Job) -> Pruning:
    return Pruning(**job.settings["pruning"])


def require_rules(rules: int, entry: str) -> None:
    if not rules:
        remedy = (
            "Check that the pairs translate each other, that their links are not empty, and that "
            "`pruning` leaves something."
        )
        raise InputError(f"no {entry} could be extracted from the training pairs", remedy)
