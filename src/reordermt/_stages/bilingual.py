"""Spell the training pairs as bilingual tokens."""

from reordermt._corpus.reading import write_tokens
from reordermt._experiment.jobs import Job
from reordermt._models.bilingual import Spellings, tokens_of_text
from reordermt._stages._aligned import aligned_text


def run(job: Job) -> None:
    source, target, bitext = aligned_text(job)
    tokens = tokens_of_text(bitext, Spellings.of(source.words, target.words))
    write_tokens(job.output / "stream.txt", (list(map(str, row)) for row in tokens.lists()))
