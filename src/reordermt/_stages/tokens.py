"""Normalise and tokenise one file."""

from collections.abc import Iterable, Iterator
from itertools import islice

from reordermt._corpus.reading import each_line, write_lines
from reordermt._corpus.text.processor import TextProcessor
from reordermt._experiment.chunks import each_result
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    processor, words = TextProcessor.load(job.path("tokenizer")), 0
    lines = islice(each_line(job.path("text"), job.encoding), job.settings["lines"])

    def counted() -> Iterator[str]:
        nonlocal words
        for sentence in _tokenized(job, processor, lines):
            words += sentence.count(" ") + bool(sentence)
            yield sentence

    write_lines(job.output / "tokens.txt", counted())
    return f"{words:,} words"


def _tokenized(job: Job, processor: TextProcessor, lines: Iterable[str]) -> Iterator[str]:
    def tokenize(chunk: list[str]) -> list[str]:
        return [" ".join(processor.uncased_tokens(processor.tokenizer.cut(x))) for x in chunk]

    if processor.tokenized:  # there is no work to remember
        return (tokenize([line])[0] if "\u200b" in line else line for line in lines)
    tool = {key: value for key, value in processor.stored().items() if key != "casing"}
    return each_result(job, tool, tokenize, lines)
