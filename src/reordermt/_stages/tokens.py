"""Normalise and tokenise one file."""

from reordermt._core.formats import clone
from reordermt._corpus.reading import read_lines, write_lines
from reordermt._corpus.text.processor import TextProcessor
from reordermt._experiment.chunks import map_chunks
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    processor = TextProcessor.load(job.path("tokenizer"))
    text = job.path("text")
    lines = read_lines(text, job.encoding)
    if text.parent.parent.name == "pair_up":  # which knows each pair's line in the user's file
        clone(text.with_name("lines.txt"), job.output / "lines.txt")

    def tokenize(chunk: list[str]) -> list[str]:
        return [" ".join(processor.uncased_tokens(processor.tokenizer.cut(x))) for x in chunk]

    tool = {key: value for key, value in processor.stored().items() if key != "casing"}
    sentences = map_chunks(job, tool, tokenize, lines[: job.settings["lines"]])
    write_lines(job.output / "tokens.txt", sentences)
    return f"{sum(line.count(' ') + 1 for line in sentences if line):,} words"
