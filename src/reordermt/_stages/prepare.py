"""Reorder and split a set's words, as search will see them."""

from reordermt._corpus.reading import write_tokens
from reordermt._experiment.jobs import Job
from reordermt._stages._inputs import parts_of, sources_of
from reordermt._system.front_end import FrontEnd


def run(job: Job) -> None:
    sources = sources_of(job, FrontEnd(parts_of(job)))
    write_tokens(job.output / "tokens.txt", (source.tokens for source in sources))
