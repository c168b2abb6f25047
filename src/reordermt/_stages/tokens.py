"""Normalise and tokenise one file, or one side of a file of pairs."""

from reordermt._corpus.reading import write_lines
from reordermt._corpus.text.processor import TextProcessor
from reordermt._experiment.chunks import map_chunks
from reordermt._experiment.jobs import Job
from reordermt._stages._texts import lines_of


def run(job: Job) -> str:
    processor = TextProcessor.load(job.path("tokenizer"))
    lines, numbers = lines_of(job, job.path("text"), job.settings.get("pairs"))
    if numbers:
        write_lines(job.output / "lines.txt", map(str, numbers))

    def tokenize(chunk: list[str]) -> list[str]:
        return [" ".join(processor.uncased_tokens(processor.tokenizer.cut(x))) for x in chunk]

    tool = {key: value for key, value in processor.stored().items() if key != "casing"}
    sentences = map_chunks(job, tool, tokenize, lines[: job.settings.get("lines")])
    write_lines(job.output / "tokens.txt", sentences)
    return f"{sum(line.count(' ') + 1 for line in sentences if line):,} words"
