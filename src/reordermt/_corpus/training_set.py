"""The folder of cleaned, cased training pairs that models are learnt from."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from reordermt._core.formats import Format
from reordermt._corpus.reading import read_tokens, write_lines, write_tokens
from reordermt._corpus.text.casing import Case
from reordermt._corpus.text.processor import TextProcessor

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

    def write_side(
        self, side: Side, lines: Sequence[str], processor: TextProcessor, case: Case
    ) -> None:
        """The lines hold the processor's tokens, in their own case."""
        processor = processor.with_case(case, map(str.split, lines))
        processor.save(self.processor_file(side))
        cased = (processor.casing.recased(line.split()) for line in lines)
        write_tokens(self.folder / f"{side}.txt", cased)

    def write_lines(self, kept: list[int], dropped: dict[str, str]) -> None:
        _FORMAT.write(self.folder / "lines.json", {"kept": kept, "dropped": len(dropped)})
        rows = (f"{line}\t{reason}" for line, reason in dropped.items())
        write_lines(self.folder / "dropped.tsv", ["line\treason", *rows])
