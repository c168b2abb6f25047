"""Normalise and tokenise one file."""

from reordermt._corpus.processing import TextProcessor
from reordermt._corpus.reading import read_lines, write_tokens
from reordermt._experiment.chunks import map_chunks
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    settings = job.settings["tokenizer"]
    tokenizer = TextProcessor(**settings).tokenizer
    lines = read_lines(job.path("text"), job.encoding)[: job.settings["lines"]]
    sentences = map_chunks(job, settings, lambda chunk: list(map(tokenizer.split, chunk)), lines)
    write_tokens(job.output / "tokens.txt", sentences)
    return f"{sum(map(len, sentences)):,} words"
