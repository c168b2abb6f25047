"""Reading XML that comes from strangers: nothing external, and nothing that grows past limits."""

import re
from collections.abc import Iterable
from html.entities import html5
from pathlib import Path
from typing import Any, NoReturn
from xml.parsers import expat

from reordermt._core.errors import InputError
from reordermt._corpus.reading import head_of, require_encoding
from reordermt._corpus.text.scripts import kind_of

MAX_ENTITY, MAX_DEPTH = 100, 100  # characters, and elements within each other
CODE = "\x00"  # stands where a document had a code, such as a line break

_DECLARED = re.compile(r"""[\s\ufeff]*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_CONTROLS = re.compile("[\x01-\x08\x0b\x0c\x0e-\x1f\ufeff\ufffe\uffff]")  # tools write them anyway
_BETWEEN_WORDS = re.compile(rf"(?<=([^\s{CODE}(\[“‘'’/-])){CODE}+(?=([\w(\[“¿¡]))")
_BREAK = re.compile(r"</?(br|p|div|li|td|th|tr|h\d)\b|\\(par|line|tab)\b", re.IGNORECASE)


def declared_encoding(path: Path) -> str | None:
    if not (declared := _DECLARED.match(head_of(path))):
        return None
    try:
        return require_encoding(declared[1])
    except InputError as error:
        raise InputError(error.cause, error.remedy, path, 1) from None


def stand_in(is_paired: bool, native: str) -> str:
    """For a code within a segment. One of a pair parts no words, unless it is a block's."""
    return CODE if not is_paired or _BREAK.search(native) else ""


def without_codes(text: str) -> str:
    """A space stands where only a code parted two words."""

    def gap(found: re.Match[str]) -> str:
        return "" if kind_of(found[2]) in ("han", "unspaced") else " "

    return _BETWEEN_WORDS.sub(gap, text).replace(CODE, "") if CODE in text else text


class XmlReader:
    """It only checks a file. A subclass reads it too."""

    def __init__(self, name: Path | str) -> None:
        self._name, self._depth, self._blank_lines = name, 0, 0
        self._parser = parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._opened, self._closed
        parser.CharacterDataHandler = self.characters
        parser.EntityDeclHandler, parser.SkippedEntityHandler = self._declared, self._undeclared

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """The name is without its prefix."""

    def end(self, name: str) -> None:
        pass

    def characters(self, text: str) -> None:
        pass

    def parse(self, pieces: Iterable[str]) -> None:
        try:
            for number, piece in enumerate(_CONTROLS.sub("", piece) for piece in pieces):
                if not number:
                    self._blank_lines = piece.partition("<")[0].count("\n")
                self._parser.Parse(piece if number else piece.lstrip())
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            cause = f"is not well-formed XML ({expat.ErrorString(error.code)})"
            self.refuse(cause, "Export it again, or correct it there.")

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def refuse(self, cause: str, remedy: str) -> NoReturn:
        raise InputError(cause, remedy, self._name, self.line) from None

    def _opened(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self.refuse(f"nests over {MAX_DEPTH} elements", "Export it again without that nesting.")
        self.start(name.rpartition(":")[2], attributes)

    def _closed(self, name: str) -> None:
        self._depth -= 1
        self.end(name.rpartition(":")[2])

    def _declared(self, name: str, _: bool, value: str | None, *others: Any) -> None:
        if value is None or "&" in value or "%" in value or len(value) > MAX_ENTITY:
            cause = f"the entity '{name}' is external, nested or over {MAX_ENTITY} characters"
            self.refuse(cause, "Write its text in its place.")

    def _undeclared(self, name: str, _: bool) -> None:
        if f"{name};" not in html5:
            self.refuse(f"the entity '{name}' is not declared", "Write its text in its place.")
        self.characters(html5[f"{name};"])
