"""What the stages that make tables do instead, if rules are to be drawn on demand."""

from functools import partial
from pathlib import Path

from reordermt._corpus.training_set import SIDES
from reordermt._experiment.jobs import Job
from reordermt._stages._aligned import aligned_text
from reordermt._stages._table import require_rules
from reordermt._tables.on_demand.index import index_corpus
from reordermt._tables.training.extracting import Cutter
from reordermt._tables.training.gaps import Limits

_READ = 1 << 24  # bytes at a time


def index_instead(job: Job, cut: Cutter, limits: Limits) -> str | None:
    """If the job is for an index, save that as `model`, and say so."""
    if (most := job.settings.get("on_demand_above")) is None:
        return None
    if (words := sum(_words_in(job.path(side)) for side in SIDES)) <= most:
        return None
    if job.shard:
        return "nothing to do"
    corpus = index_corpus(aligned_text(job), cut, limits, job.budget, job.threads)
    require_rules(corpus.cuts, "rule")
    corpus.save(job.output / "model")
    blocks = len(corpus.arrays.blocks.values)
    job.write_statistics({"blocks indexed": blocks, "occurrences": corpus.cuts})
    reason = f", since {words:,} words are over {most:,}" if most else ""
    return f"on demand{reason}; {blocks:,} blocks indexed"


def by_choice(job: Job) -> str:
    """What to say after the size of a table, if `auto` has chosen to extract it."""
    most = job.settings.get("on_demand_above")
    return f"; offline, as for up to {most:,} words" if most else ""


def _words_in(tokens: Path) -> int:
    with tokens.open("rb") as file:
        pieces = iter(partial(file.read, _READ), b"")
        return sum(piece.count(b" ") + piece.count(b"\n") for piece in pieces)
