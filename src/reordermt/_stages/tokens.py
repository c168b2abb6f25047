"""Normalise and tokenise one file, or one side of a file of pairs."""

from reordermt._corpus.pairs import read_pairs
from reordermt._corpus.processing import TextProcessor
from reordermt._corpus.reading import read_lines, write_lines, write_tokens
from reordermt._experiment.chunks import map_chunks
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    settings = job.settings["tokenizer"]
    tokenizer = TextProcessor(**settings).tokenizer
    lines = _lines(job)[: job.settings["lines"]]
    sentences = map_chunks(job, settings, lambda chunk: list(map(tokenizer.split, chunk)), lines)
    write_tokens(job.output / "tokens.txt", sentences)
    return f"{sum(map(len, sentences)):,} words"


def _lines(job: Job) -> list[str]:
    if "pairs" not in job.settings:
        return read_lines(job.path("text"), job.encoding)
    reading = dict(job.settings["pairs"])
    side = reading.pop("side")
    pairs = read_pairs(job.path("text"), **reading).pairs
    write_lines(job.output / "lines.txt", (str(pair.line) for pair in pairs))
    return [getattr(pair, side) for pair in pairs]
