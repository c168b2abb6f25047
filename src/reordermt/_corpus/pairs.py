"""A corpus, from one file of pairs or from two files, in any format that we read."""

from collections.abc import Sequence
from itertools import count, islice
from pathlib import Path
from typing import Any

from reordermt._core.errors import InputError
from reordermt._corpus.files.columns import pairs_in, text_columns
from reordermt._corpus.files.json_lines import json_entries, json_rows
from reordermt._corpus.files.kinds import NAMES, Kind, kind_of
from reordermt._corpus.files.pairing import keyed_lines, paired, with_ranges_joined
from reordermt._corpus.files.records import Entries, Pair, PairFile, PairStream
from reordermt._corpus.files.sheets import sheets_of
from reordermt._corpus.files.subtitles import subtitle_entries
from reordermt._corpus.files.tables import read_rows, separator_of, without_title
from reordermt._corpus.files.tmx import tmx_pairs
from reordermt._corpus.files.usfm import usfm_entries
from reordermt._corpus.languages import same_language
from reordermt._corpus.reading import raw_lines, read_parallel
from reordermt._corpus.streams import Reread

__all__ = [
    "Pair",
    "PairFile",
    "are_lines",
    "holds_pairs",
    "read_pairs",
    "read_two_files",
    "stream_pairs",
]

_PLAIN = ("text", "table", "markdown")  # `.md` and `.tsv` may name sentences, a line each
_SAMPLE = 200  # lines


def stream_pairs(paths: Sequence[Path], encoding: str | None = None, **options: Any) -> PairStream:
    """Of two files, or of one with the options of `read_pairs`. A table of text is never held."""
    if paths[1:]:
        return PairStream(*read_two_files(paths[0], paths[1], encoding))
    return _one_file(paths[0], encoding=encoding, **options)


def read_pairs(
    path: Path,
    languages: Sequence[str] | None = None,
    encoding: str | None = None,
    columns: Sequence[int] | None = None,
    dictionary: bool = False,
) -> PairFile:
    """`columns` count from 1. Those of a `dictionary` may be two words with a space between."""
    return _one_file(path, languages, encoding, columns, dictionary).listed()


def _one_file(
    path: Path,
    languages: Sequence[str] | None = None,
    encoding: str | None = None,
    columns: Sequence[int] | None = None,
    dictionary: bool = False,
) -> PairStream:
    kind = _kind_of(path)
    if kind in ("usfm", "srt", "html"):
        remedy = (
            "Give its translation as a second file." if kind != "html" else "Give its sentences."
        )
        raise InputError(f"is {NAMES[kind]}, in one language", remedy, path)
    if kind == "tmx":
        return PairStream(*tmx_pairs(path, languages, encoding))
    if kind in ("po", "xliff"):
        return PairStream(*_turned(_catalogue(kind, path, encoding), languages, path))
    if kind == "sheet":
        found = _from_sheets(path, languages, columns)
    elif kind == "json":
        found = pairs_in(json_rows(path, encoding), path, languages, columns, has_header=True)
    else:
        rows = read_rows(Reread(lambda: raw_lines(path, encoding)), path, spaces=dictionary)
        found = pairs_in(rows, path, languages, columns)
    return found if dictionary else found._replace(pairs=with_ranges_joined(found.pairs))


def read_two_files(source: Path, target: Path, encoding: str | None = None) -> PairFile:
    """They pair by key, verse or time if they have one, and else line by line."""
    if not are_lines([source, target], encoding) and (found := _by_keys(source, target, encoding)):
        return found
    sides = read_parallel([source, target], encoding)
    return PairFile(list(with_ranges_joined(map(Pair, *sides, count(1)))), None, "")


def are_lines(paths: Sequence[Path], encoding: str | None) -> bool:
    """Whether some files can pair only line by line, as far as their starts show."""
    return _are_text(paths) and not all(_has_keys(path, encoding) for path in paths)


def _are_text(paths: Sequence[Path]) -> bool:
    return all(_kind_of(path) in _PLAIN for path in paths)


def _has_keys(path: Path, encoding: str | None) -> bool:
    return keyed_lines(list(islice(raw_lines(path, encoding), _SAMPLE))) is not None


def _by_keys(source: Path, target: Path, encoding: str | None) -> PairFile | None:
    """None for plain text whose keys do not match."""
    ours, theirs = (_entries(path, encoding) for path in (source, target))
    are_text = _are_text([source, target])
    if ours and theirs and ours.keys == theirs.keys:
        if (found := paired(ours, theirs)) or are_text:
            return found
        cause = f"shares no {ours.keys} with {source}"
        raise InputError(cause, "Give a translation of the same text.", target)
    if are_text:
        return None
    kinds = [_kind_of(path) for path in (source, target)]
    other = "another" if kinds[0] == kinds[1] else NAMES[kinds[0]]
    remedy = "Give one file of pairs alone, or two of plain text, USFM, SRT, PO, XLIFF or JSON."
    raise InputError(f"is {NAMES[kinds[1]]}, which does not pair with {other}", remedy, target)


def _kind_of(path: Path) -> Kind:
    return "usfm" if path.is_dir() else kind_of(path)


def holds_pairs(path: Path, encoding: str | None) -> bool:
    """Whether it has two languages, as far as its start shows."""
    if (kind := _kind_of(path)) not in _PLAIN:
        return kind not in ("usfm", "srt", "html")
    start = list(islice(raw_lines(path, encoding), _SAMPLE))
    return not _has_keys(path, encoding) and separator_of(start, path) is not None


def _catalogue(kind: Kind, path: Path, encoding: str | None) -> PairFile:
    if kind == "po":
        from reordermt._corpus.files.po import po_pairs

        return po_pairs(path, encoding)
    from reordermt._corpus.files.xliff import xliff_pairs

    return xliff_pairs(path, encoding)


def _entries(path: Path, encoding: str | None) -> Entries | None:
    kind = _kind_of(path)
    if kind == "po":
        from reordermt._corpus.files.po import po_entries

        return po_entries(path, encoding)
    if kind == "xliff":
        from reordermt._corpus.files.xliff import xliff_entries

        return xliff_entries(path, encoding)
    if kind in _PLAIN:
        return keyed_lines(list(raw_lines(path, encoding))) if _has_keys(path, encoding) else None
    readers = {"usfm": usfm_entries, "srt": subtitle_entries, "json": json_entries}
    return readers[kind](path, encoding) if kind in readers else None


def _turned(found: PairFile, languages: Sequence[str] | None, path: Path) -> PairFile:
    """In the direction that is asked for."""
    source, target = found.languages or ("", "")
    if not (languages and target) or same_language(target, languages[1]):
        return found
    if not same_language(target, languages[0]):
        cause = f"has translations into '{target}', not '{languages[1]}'"
        raise InputError(cause, "Correct the languages, or the file's header.", path)
    pairs = [Pair(pair.target, pair.source, pair.line) for pair in found.pairs]
    return PairFile(pairs, [target, source], found.reading)


def _from_sheets(
    path: Path, languages: Sequence[str] | None, columns: Sequence[int] | None
) -> PairStream:
    """Each sheet that has two columns of text. One of notes has fewer."""
    sheets = {name: list(without_title(rows)) for name, rows in sheets_of(path).items()}
    fitting = {name: rows for name, rows in sheets.items() if len(text_columns(rows)) > 1}
    fitting = fitting or {
        n: rows for n, rows in sheets.items() if sum(map(bool, rows[0].cells)) > 1
    }
    if not fitting:
        raise InputError("has no sheet with two columns", "Put each pair in a row.", path)
    found = [pairs_in(rows, path, languages, columns).listed() for rows in fitting.values()]
    first = found[0]
    alike = [own for own in found if own.languages in (first.languages, None)]
    names = ", ".join(name for name, own in zip(fitting, found, strict=True) if own in alike)
    pairs = [pair for own in alike for pair in own.pairs]
    return PairStream(pairs, first.languages, f"{first.reading}, of the sheets {names}")
