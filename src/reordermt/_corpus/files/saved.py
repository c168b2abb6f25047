"""A text file whole, and the way it was saved, so that its translation is saved alike."""

import codecs
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError
from reordermt._corpus.reading import encoding_of, raw_text

MAX_DOCUMENT = 200_000_000  # characters


class Saved(NamedTuple):
    text: str  # without its byte-order mark, and with LF for the file's usual line end
    encoding: str
    mark: str
    line_end: str

    @staticmethod
    def read(path: Path, encoding: str | None) -> "Saved":
        pieces, size = [], 0
        for piece in raw_text(path, encoding):
            pieces.append(piece)
            if (size := size + len(piece)) > MAX_DOCUMENT:
                raise InputError(f"has over {MAX_DOCUMENT:,} characters", "Split it.", path)
        text = "".join(pieces)
        line_end = "\r" if "\r" in text and "\n" not in text else "\r\n" if "\r\n" in text else "\n"
        found, mark = encoding_of(path, encoding), "\ufeff" * text.startswith("\ufeff")
        return Saved(text.removeprefix(mark).replace(line_end, "\n"), found, mark, line_end)

    @property
    def is_unicode(self) -> bool:
        return codecs.lookup(self.encoding).name.startswith("utf")

    def encoded(self, text: str, has_references: bool = False) -> bytes:
        """Another encoding may lack the target's letters. Without references, it becomes UTF-8."""
        encoding = self.encoding if self.is_unicode or has_references else "utf-8"
        text = self.mark + text.replace("\n", self.line_end)
        return text.encode(encoding.replace("-sig", ""), "xmlcharrefreplace")
