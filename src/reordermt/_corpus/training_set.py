"""The folder of cleaned, cased training pairs that models are learnt from."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from reordermt._core.formats import Format
from reordermt._corpus.reading import raw_lines, write_lines, write_tokens
from reordermt._corpus.streams import Reread
from reordermt._corpus.text.casing import Case
from reordermt._corpus.text.processor import TextProcessor

Side = Literal["source", "target"]
SIDES: tuple[Side, Side] = ("source", "target")
_FORMAT = Format("training-set", 1)


class TrainingSet(NamedTuple):
    folder: Path

    def text(self, side: Side) -> Iterator[str]:
        return raw_lines(self.folder / f"{side}.txt")

    def sentences(self, side: Side) -> Iterator[list[str]]:
        return map(str.split, self.text(side))

    def processor_file(self, side: Side) -> Path:
        return self.folder / f"{side}.json"

    def processor(self, side: Side) -> TextProcessor:
        return TextProcessor.load(self.processor_file(side))

    def lines(self) -> tuple[list[int], int]:
        """The line of the user's files that each pair came from, and how many were dropped."""
        record = _FORMAT.read(self.folder / "lines.json")
        return record["kept"], record["dropped"]

    def write_side(
        self, side: Side, lines: Reread[str], processor: TextProcessor, case: Case
    ) -> tuple[int, int]:
        """The lines hold the processor's tokens, in their own case. Counts words and kinds."""
        processor = processor.with_case(case, map(str.split, lines))
        processor.save(self.processor_file(side))
        words, kinds = 0, set[str]()

        def cased() -> Iterator[list[str]]:
            nonlocal words
            for line in lines:
                yield (tokens := processor.casing.recased(line.split()))
                words += len(tokens)
                kinds.update(tokens)

        write_tokens(self.folder / f"{side}.txt", cased())
        return words, len(kinds)

    def write_lines(self, kept: list[int], dropped: dict[str, str]) -> None:
        _FORMAT.write(self.folder / "lines.json", {"kept": kept, "dropped": len(dropped)})
        rows = (f"{line}\t{reason}" for line, reason in dropped.items())
        write_lines(self.folder / "dropped.tsv", ["line\treason", *rows])
