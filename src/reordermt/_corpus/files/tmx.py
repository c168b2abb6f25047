"""Translation memories in TMX."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from reordermt._core.errors import InputError, suggest
from reordermt._corpus.files.records import Pair, PairFile
from reordermt._corpus.files.safe_xml import XmlReader, declared_encoding, stand_in, without_codes
from reordermt._corpus.languages import base_language, is_same_variety, same_language, variety_of
from reordermt._corpus.reading import as_written, raw_text

_NATIVE_CODE = {"bpt", "ept", "it", "ph", "ut"}  # the markup of the translated document


class _Unit(NamedTuple):
    line: int
    segments: dict[str, str]  # by language, in the file's order


def tmx_pairs(path: Path, languages: Sequence[str] | None, encoding: str | None) -> PairFile:
    memory = _Memory(path)
    memory.parse(raw_text(path, encoding or declared_encoding(path)))
    present = list(Counter(code for unit in memory.units for code in unit.segments))
    if not present:
        raise InputError("holds no translation units", "Give a TMX file.", path)
    languages = languages or _two_of(present, variety_of(memory.source_language), path)
    source, target = (_spellings(a, b, present, path) for a, b in (languages, languages[::-1]))

    def segment(segments: dict[str, str], codes: list[str]) -> str:
        return next((text for code, text in segments.items() if code in codes), "")

    pairs = [Pair(segment(own, source), segment(own, target), line) for line, own in memory.units]
    pairs = [pair for pair in pairs if pair.source or pair.target]
    return PairFile(pairs, languages, f"the segments in {source[0]} and {target[0]}")


def _two_of(present: list[str], stated: str, path: Path) -> list[str]:
    found = present if len(present) == 2 else list(dict.fromkeys(map(base_language, present)))
    if len(found) != 2:
        cause = f"has the languages {', '.join(present[:20])}"
        raise InputError(cause, "Choose two with --languages SOURCE TARGET.", path)
    is_reversed = same_language(stated, found[1]) and stated != found[0]
    return found[::-1] if is_reversed else found


def _spellings(language: str, other: str, present: Sequence[str], path: Path) -> list[str]:
    """A file's codes for a language. `en` takes `en-GB` and `en-US`, but `en-GB` only itself."""
    exact = [code for code in present if is_same_variety(code, language)]
    kindred = [code for code in present if same_language(code, language)]
    is_variety = same_language(language, other) or (exact and "-" in variety_of(language))
    if found := exact if is_variety else kindred:
        return found
    raise InputError(f"has no segments in '{language}'", suggest(language, present), path)


class _Memory(XmlReader):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.source_language, self._language = "", ""
        self.units: list[_Unit] = []
        self._text: list[str] | None = None  # of the open segment
        self._code: list[str] = []
        self._code_depth = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        match name:
            case "header":
                self.source_language = attributes.get("srclang", "")
            case "tu":
                self.units.append(_Unit(self.line, {}))
            case "tuv":
                self._language = variety_of(
                    attributes.get("xml:lang") or attributes.get("lang", "")
                )
            case "seg":
                self._text = []
            case other:
                self._code_depth += other in _NATIVE_CODE

    def end(self, name: str) -> None:
        self._code_depth -= name in _NATIVE_CODE
        if self._text is None:
            return
        if name in _NATIVE_CODE and not self._code_depth:
            self._text.append(stand_in(name in ("bpt", "ept", "it"), "".join(self._code)))
            self._code = []
        elif name == "seg":
            if self.units and self._language:
                text = as_written(without_codes("".join(self._text)))
                self.units[-1].segments.setdefault(self._language, text)
            self._text = None

    def characters(self, text: str) -> None:
        if self._text is not None:
            (self._code if self._code_depth else self._text).append(text)
