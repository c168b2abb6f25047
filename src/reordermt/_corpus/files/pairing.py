"""Pairing the entries of two files by their keys, verses or times."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from statistics import median
from typing import Any

from reordermt._corpus.files.columns import VERSE, are_keys
from reordermt._corpus.files.records import Entries, Entry, Pair, PairFile
from reordermt._corpus.reading import as_written

RANGE, MISSING = "<range>", ("...", "…")  # of verse-per-line Bibles
_VERSE = re.compile(rf"\ufeff?{VERSE}(?:\s+(.*))?", re.DOTALL)
_SAMPLE, _LEAST_LINES = 200, 3
_CODE_LENGTH = 3
_CLOSE = 300  # milliseconds between the starts of two cues that are the same


def paired(source: Entries, target: Entries) -> PairFile | None:
    """None if they have nothing in common."""
    first, second = source.entries, target.entries
    if source.keys == "times":
        second = _in_step(first, second)
    elif source.keys == "verses":
        second = _with_their_books(first, second)
    by_key = defaultdict[Hashable, tuple[list[Entry], list[Entry]]](lambda: ([], []))
    for side, entries in enumerate((first, second)):
        for entry in entries:
            by_key[entry.key][side].append(entry)
    is_ranged = source.keys in ("verses", "times")
    groups = [
        group
        for ours, theirs in by_key.values()
        for group in (_overlapping(ours, theirs) if is_ranged else _in_turn(ours, theirs))
    ]
    if not groups:
        return None
    pairs = [Pair(_joined(ours), _joined(theirs), ours[0].line) for ours, theirs in groups]
    alone = len(first) + len(second) - sum(len(ours) + len(theirs) for ours, theirs in groups)
    reading = f"equal {source.keys}" + f", less {alone:,} that only one file has" * bool(alone)
    languages = [source.language, target.language]
    return PairFile(list(with_ranges_joined(pairs)), languages, reading)


_Group = tuple[list[Entry], list[Entry]]


def _in_turn(ours: list[Entry], theirs: list[Entry]) -> Iterator[_Group]:
    return (([one], [other]) for one, other in zip(ours, theirs, strict=False))


def _overlapping(ours: list[Entry], theirs: list[Entry]) -> Iterator[_Group]:
    """Two entries belong together if they share half of the shorter, and so do their partners."""
    ours, theirs = (sorted(own, key=lambda entry: entry.start) for own in (ours, theirs))
    group: tuple[dict[int, Entry], dict[int, Entry]] = ({}, {})
    i = j = 0
    while i < len(ours) and j < len(theirs):
        a, b = ours[i], theirs[j]
        shared = min(a.end, b.end) - max(a.start, b.start)
        if 2 * shared >= min(a.end - a.start, b.end - b.start):
            if group[0] and i not in group[0] and j not in group[1]:
                yield list(group[0].values()), list(group[1].values())
                group = ({}, {})
            group[0][i], group[1][j] = a, b
        goes_on = j + 1 < len(theirs) and theirs[j + 1].start < a.end  # as 2b does after 2a
        i, j = (i + 1, j) if a.end < b.end or (a.end == b.end and not goes_on) else (i, j + 1)
    if group[0]:
        yield list(group[0].values()), list(group[1].values())


def _with_their_books(ours: list[Entry], theirs: list[Entry]) -> list[Entry]:
    """Each language may have its own names for the books. USFM's codes are the same in all."""
    chapters: Any = [list(dict.fromkeys(entry.key for entry in own)) for own in (ours, theirs)]
    books = [list(dict.fromkeys(book for book, _ in own)) for own in chapters]
    are_codes = all(len(book) == _CODE_LENGTH for own in books for book in own)
    if are_codes or len(books[0]) != len(books[1]) or set(books[0]) == set(books[1]):
        return theirs
    names = dict(zip(books[1], books[0], strict=True))
    keys = {(book, chapter): (names[book], chapter) for book, chapter in chapters[1]}
    return [entry._replace(key=keys[entry.key]) for entry in theirs]  # type: ignore[index]


def _in_step(ours: list[Entry], theirs: list[Entry]) -> list[Entry]:
    """Subtitles for another cut of a film start sooner or later. The best shift undoes that."""
    starts = {
        (entry.start + step) // _CLOSE for entry in ours for step in (-_CLOSE // 2, _CLOSE // 2)
    }
    shifts = [0, *(a.start - b.start for a in ours[:3] for b in theirs[:3])]

    def matches(shift: int) -> int:
        return sum((entry.start + shift) // _CLOSE in starts for entry in theirs)

    best = max(shifts, key=matches)
    if matches(best) <= 1.5 * matches(0) or matches(best) < len(theirs) / 2:
        return theirs
    if ours and abs(best) < median(entry.end - entry.start for entry in ours) / 2:
        return theirs
    return [entry._replace(start=entry.start + best, end=entry.end + best) for entry in theirs]


def _joined(entries: Sequence[Entry]) -> str:
    return " ".join(entry.text for entry in entries if entry.text)


def with_ranges_joined(pairs: Iterable[Pair]) -> Iterator[Pair]:
    """`<range>` says that a verse's words are in the one before it, and `...` that it has none."""
    last = None
    for pair in pairs:
        sides = ["" if text == RANGE or text in MISSING else text for text in pair[:2]]
        if last and RANGE in pair[:2]:
            sides = [f"{old} {new}".strip() for old, new in zip(last[:2], sides, strict=True)]
            pair = last
        elif last:
            yield last
        last = Pair(sides[0], sides[1], pair.line)
    if last:
        yield last


def keyed_lines(lines: Sequence[str]) -> Entries | None:
    """Of plain text in which each line begins with a verse, or with a key and a tab."""
    sample = [line for line in lines[:_SAMPLE] if line.strip()]
    if len(sample) < _LEAST_LINES:
        return None
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    verses = list(map(_VERSE.fullmatch, sample))
    if all(verses) and len({found[1] for found in verses if found}) <= len(sample) / 2:
        found = ((number, _VERSE.fullmatch(line)) for number, line in numbered)
        return Entries([_verse(own, number) for number, own in found if own], "verses")
    keys = [line.partition("\t")[0].strip("\ufeff") for line in sample]
    if all("\t" in line for line in sample) and are_keys(keys) and len(set(keys)) == len(keys):
        cells = ((number, *line.partition("\t")) for number, line in numbered)
        return Entries(
            [Entry(as_written(k), as_written(text), n) for n, k, _, text in cells], "keys"
        )
    return None


def _verse(found: re.Match[str], line: int) -> Entry:
    book, chapter, first, last, text = found.groups()
    end = max(int(first), int(last or first)) + 1
    return Entry(
        (book.strip().upper(), int(chapter)), as_written(text or ""), line, int(first), end
    )
