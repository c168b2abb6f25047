"""The folder of cleaned, cased training pairs that models are learnt from."""

from pathlib import Path
from typing import Literal, NamedTuple

from reordermt._core.formats import Format
from reordermt._corpus.processing import TextProcessor
from reordermt._corpus.reading import read_tokens, write_lines, write_tokens

Side = Literal["source", "target"]
SIDES: tuple[Side, Side] = ("source", "target")
_FORMAT = Format("training-set", 1)


class TrainingSet(NamedTuple):
    folder: Path

    def sentences(self, side: Side) -> list[list[str]]:
        return read_tokens(self.folder / f"{side}.txt")

    def processor_file(self, side: Side) -> Path:
        return self.folder / f"{side}.json"

    def processor(self, side: Side) -> TextProcessor:
        return TextProcessor.load(self.processor_file(side))

    def lines(self) -> tuple[list[int], int]:
        """The line of the user's files that each pair came from, and how many were dropped."""
        record = _FORMAT.read(self.folder / "lines.json")
        return record["kept"], record["dropped"]

    def write_side(self, side: Side, sentences: list[list[str]], processor: TextProcessor) -> None:
        processor = processor.trained_on(sentences)
        processor.save(self.processor_file(side))
        write_tokens(self.folder / f"{side}.txt", map(processor.recase, sentences))

    def write_lines(self, kept: list[int], dropped: dict[str, str]) -> None:
        _FORMAT.write(self.folder / "lines.json", {"kept": kept, "dropped": len(dropped)})
        rows = (f"{line}\t{reason}" for line, reason in dropped.items())
        write_lines(self.folder / "dropped.tsv", ["line\treason", *rows])
