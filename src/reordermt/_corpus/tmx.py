"""Translation memories in TMX."""

import re
from collections.abc import Iterator
from html.entities import html5
from pathlib import Path
from typing import Any, NamedTuple, NoReturn
from xml.parsers import expat

from reordermt._core.errors import InputError
from reordermt._corpus.reading import as_written, head_of, raw_text, require_encoding

MAX_ENTITY = 100  # characters

_START = re.compile(r"[\s\ufeff]*<(\?xml|tmx\b|!DOCTYPE tmx|!--)", re.IGNORECASE)
_DECLARED = re.compile(r"""[\s\ufeff]*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_CONTROLS = re.compile("[\x01-\x08\x0b\x0c\x0e-\x1f\ufeff\ufffe\uffff]")  # tools write them anyway
_NATIVE_CODE = {"bpt", "ept", "it", "ph", "ut"}  # the markup of the translated document


class Unit(NamedTuple):
    line: int
    segments: dict[str, str]  # by language, in the file's order


class Memory(NamedTuple):
    source_language: str
    units: list[Unit]


def is_tmx(path: Path) -> bool:
    return bool(_START.match(head_of(path)))


def read_tmx(path: Path, encoding: str | None) -> Memory:
    if not encoding and (declared := _DECLARED.match(head_of(path))):
        try:
            encoding = require_encoding(declared[1])
        except InputError as error:
            raise InputError(error.cause, error.remedy, path, 1) from None
    return _Reader(path).read(raw_text(path, encoding))


class _Reader:
    def __init__(self, path: Path) -> None:
        self._path, self._source_language, self._language = path, "", ""
        self._units: list[Unit] = []
        self._text: list[str] | None = None  # of the open segment
        self._code_depth = self._blank_lines = 0
        self._parser = parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler, parser.SkippedEntityHandler = self._declared, self._undeclared

    def read(self, pieces: Iterator[str]) -> Memory:
        first = _CONTROLS.sub("", next(pieces, ""))
        self._blank_lines = first.partition("<")[0].count("\n")
        try:
            self._parser.Parse(first.lstrip())
            for piece in pieces:
                self._parser.Parse(_CONTROLS.sub("", piece))
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            cause = f"is not well-formed XML ({expat.ErrorString(error.code)})"
            self._refuse(cause, "Export the memory again, or correct it there.")
        if not any(unit.segments for unit in self._units):
            raise InputError("holds no translation units", "Give a TMX file.", self._path)
        return Memory(self._source_language, self._units)

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def _refuse(self, cause: str, remedy: str) -> NoReturn:
        raise InputError(cause, remedy, self._path, self._line) from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        match name.rpartition(":")[2]:
            case "header":
                self._source_language = attributes.get("srclang", "")
            case "tu":
                self._units.append(Unit(self._line, {}))
            case "tuv":
                self._language = attributes.get("xml:lang") or attributes.get("lang", "")
            case "seg":
                self._text = []
            case other:
                self._code_depth += other in _NATIVE_CODE

    def _end(self, name: str) -> None:
        name = name.rpartition(":")[2]
        self._code_depth -= name in _NATIVE_CODE
        if name == "seg" and self._text is not None:
            if self._units and self._language:
                self._units[-1].segments.setdefault(self._language, as_written("".join(self._text)))
            self._text = None

    def _characters(self, text: str) -> None:
        if self._text is not None and not self._code_depth:
            self._text.append(text)

    def _declared(self, name: str, _: bool, value: str | None, *others: Any) -> None:
        if value is None or "&" in value or "%" in value or len(value) > MAX_ENTITY:
            cause = f"the entity '{name}' is external, nested or over {MAX_ENTITY} characters"
            self._refuse(cause, "Write its text in its place.")

    def _undeclared(self, name: str, _: bool) -> None:
        if f"{name};" not in html5:
            self._refuse(f"the entity '{name}' is not declared", "Write its text in its place.")
        self._characters(html5[f"{name};"])
