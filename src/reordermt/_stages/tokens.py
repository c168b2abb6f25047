"""Normalise and tokenise one file."""

from reordermt._corpus.processing import TextProcessor
from reordermt._corpus.reading import read_lines, write_tokens
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    tokenizer = TextProcessor(**job.settings["tokenizer"]).tokenizer
    lines = read_lines(job.path("text"), job.encoding)[: job.settings["lines"]]
    sentences = [tokenizer.split(line) for line in lines]
    write_tokens(job.output / "tokens.txt", sentences)
    return f"{sum(map(len, sentences)):,} words"
