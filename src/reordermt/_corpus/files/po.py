"""gettext's PO files."""

import gettext
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polib

from reordermt._core.errors import InputError
from reordermt._corpus.files.records import Entries, Entry, Pair, PairFile
from reordermt._corpus.files.saved import Saved
from reordermt._corpus.files.segments import Document, Segment, Wanted, segments_in
from reordermt._corpus.languages import require_target, same_language
from reordermt._corpus.reading import as_written, head_of, require_encoding

_CHARSET = re.compile(r"(?<=charset=)[\w.-]+")
_MOST_FORMS = 6
_SEVERAL = 3  # a number whose form is the plural, where two has one of its own
_REMEDY = "Correct it there. `msgfmt --check` tells more."


class _Catalogue:
    def __init__(self, path: Path, encoding: str | None) -> None:
        if not encoding and (stated := _CHARSET.search(head_of(path))):
            with suppress(InputError):  # a template says CHARSET
                encoding = require_encoding(stated[0])
        self.saved = Saved.read(path, encoding)
        parsed = _parsed(self.saved.text, path)
        self.entries = [entry for entry in parsed if not entry.obsolete and entry.msgid]
        self.header: dict[str, str] = parsed.metadata
        self.language = self.header.get("Language", "").partition("@")[0]
        self.source_language = self.header.get("X-Source-Language") or "en"
        self.forms, self.form_of = _plural_rule(self.header.get("Plural-Forms", ""))

    def translations(self) -> Iterator[tuple[Any, str, str]]:
        """Each message's entry, text and translation. A fuzzy translation counts as none."""
        for entry in self.entries:
            forms = [] if entry.fuzzy else _forms(entry)
            if not entry.msgid_plural:
                yield entry, self._plain(entry.msgid), self._plain("".join(forms[:1]))
                continue
            for text, number in (entry.msgid, 1), (entry.msgid_plural, _SEVERAL):
                form = min(self.form_of(number), len(forms) - 1)
                yield entry, self._plain(text), self._plain("".join(forms[form:][:1]))

    def _plain(self, text: str) -> str:
        if marker := self.header.get("X-Accelerator-Marker"):
            key = re.escape(marker)
            text = re.sub(rf"\({key}\w\)|{key}(?=[^\W_])(?!\w+;)", "", text, count=1)
        return as_written(text)


def _parsed(text: str, path: Path) -> Any:
    with TemporaryDirectory() as folder:  # given a text, polib would end lines at U+2028 too
        Path(folder, "own.po").write_bytes(text.encode())
        try:
            return polib.pofile(str(Path(folder, "own.po")), encoding="utf-8")
        except (OSError, ValueError, LookupError) as error:
            line = re.search(r"line (\d+)", str(error))
            raise InputError(
                "is no valid PO", _REMEDY, path, int(line[1]) if line else None
            ) from None


def _forms(entry: Any) -> list[str]:
    return [text for _, text in sorted(entry.msgstr_plural.items())] or [entry.msgstr]


def _plural_rule(stated: str) -> tuple[int, Callable[[int], int]]:
    """How many forms there are, and the one for each number. By default, as in English."""
    found = re.search(r"nplurals\s*=\s*([1-9])\s*;\s*plural\s*=([^;]+)", stated)
    with suppress(ValueError, ArithmeticError, TypeError):
        rule = gettext.c2py(found and found[2])  # type: ignore[arg-type]
        table = {number: max(rule(number), 0) for number in (1, _SEVERAL)}
        return min(int(found[1]), _MOST_FORMS), table.__getitem__  # type: ignore[index]
    return 2, lambda number: int(number != 1)


def po_pairs(path: Path, encoding: str | None) -> PairFile:
    catalogue = _Catalogue(path, encoding)
    found = [
        Pair(text, own, max(entry.linenum, 1)) for entry, text, own in catalogue.translations()
    ]
    pairs = [pair for pair in found if pair.target]
    if not pairs:
        raise InputError("has no translations that are not fuzzy", "Give a translated file.", path)
    left = f", less {len(found) - len(pairs):,} fuzzy or untranslated" * (len(found) > len(pairs))
    return PairFile(pairs, [catalogue.source_language, catalogue.language], f"its messages{left}")


def po_entries(path: Path, encoding: str | None) -> Entries:
    """A template, or the catalogue of the messages' own language, stands for the messages."""
    catalogue = _Catalogue(path, encoding)
    found, language = list(catalogue.translations()), catalogue.language
    is_template = not any(any(_forms(entry)) for entry in catalogue.entries)
    is_original = is_template or same_language(language, catalogue.source_language)
    entries = [
        Entry((entry.msgctxt, text), own or text, max(entry.linenum, 1))
        for entry, text, own in found
        if own or is_original
    ]
    return Entries(entries, "messages", catalogue.source_language if is_template else language)


def po_document(path: Path, wanted: Wanted) -> Document:
    """Only the lines of the new translations change. Those are marked as fuzzy."""
    catalogue = _Catalogue(path, wanted.encoding)
    missing = {id(entry): _missing(entry, catalogue) for entry in catalogue.entries}
    if any(any(_forms(entry)) for entry in catalogue.entries):
        require_target(catalogue.language, wanted.target, path)
    lines = catalogue.saved.text.split("\n")
    blocks = [block for block in _blocks(lines) if not _is_header(lines, block)]
    if len(blocks) != len(catalogue.entries):
        raise InputError("has an entry without a msgid or a msgstr", _REMEDY, path)

    def written() -> bytes:
        new = list(lines)
        for entry, block in reversed(list(zip(catalogue.entries, blocks, strict=True))):
            if missing[id(entry)]:
                _fill(new, block, entry, missing[id(entry)])
        return catalogue.saved.encoded(_with_header("\n".join(new), catalogue, wanted.target))

    segments = segments_in(each for own in missing.values() for each in own.values())
    return Document(list(segments), written, sum(not own for own in missing.values()))


def _missing(entry: Any, catalogue: _Catalogue) -> dict[int, Segment]:
    """By the number of the form."""
    forms = _forms(entry)
    if entry.msgid_plural and not any(forms) and "Plural-Forms" in catalogue.header:
        forms = [""] * catalogue.forms
    singular = catalogue.form_of(1) if len(forms) > 1 or not entry.msgid_plural else None
    return {
        number: Segment(entry.linenum).add_lines(
            entry.msgid if number == singular or not entry.msgid_plural else entry.msgid_plural
        )
        for number, text in enumerate(forms)
        if not text
    }


def _blocks(lines: list[str]) -> Iterator[tuple[int, int, int]]:
    """Where each entry's message starts, where its translations do, and where they end."""
    start = translations = None
    for number, line in enumerate(text.strip() for text in [*lines, "#"]):
        goes_on = line.startswith(('"', "msgstr"))
        if start is not None and translations is not None and not goes_on:
            yield start, translations, number
            start = translations = None
        if start is None and line.startswith(("msgctxt", "msgid")):
            start = number
        elif translations is None and line.startswith("msgstr"):
            translations = number


def _is_header(lines: list[str], block: tuple[int, int, int]) -> bool:
    message = "".join(line.strip() for line in lines[block[0] : block[1]])
    return bool(re.search(r'msgid\s*(?:"")+$', message))


def _fill(
    lines: list[str], block: tuple[int, int, int], entry: Any, new: dict[int, Segment]
) -> None:
    start, translations, end = block
    kept = {number: text for number, text in enumerate(_forms(entry)) if text}
    forms = kept | {number: segment.written() for number, segment in new.items()}
    lines[translations:end] = [
        f'msgstr{f"[{number}]" if entry.msgid_plural else ""} "{polib.escape(text)}"'
        for number, text in sorted(forms.items())
    ]
    if entry.fuzzy:
        return
    while start and lines[start - 1].startswith("#|"):  # the former message follows the flags
        start -= 1
    if start and lines[start - 1].startswith("#,"):
        lines[start - 1] = f"#, fuzzy,{lines[start - 1][2:]}"
    else:
        lines.insert(start, "#, fuzzy")


def _with_header(text: str, catalogue: _Catalogue, language: str) -> str:
    """It must name the encoding that the file now has."""
    if not catalogue.header:
        fields = ["Content-Type: text/plain; charset=UTF-8", f"Language: {language}"]
        return 'msgid ""\nmsgstr ""\n' + "".join(f'"{x}\\n"\n' for x in fields) + f"\n{text}"
    if "charset=utf" not in catalogue.header.get("Content-Type", "charset=utf").lower():
        text = _CHARSET.sub("UTF-8", text, count=1)
    return text.replace('"Language: \\n"', f'"Language: {language.replace("-", "_")}\\n"', 1)
