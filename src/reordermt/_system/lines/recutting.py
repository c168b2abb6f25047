"""Cutting words again where the tokeniser's rules kept together what the system knows apart."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from reordermt._corpus.text.casing import Casing
from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.literals import is_literal
from reordermt._corpus.text.scripts import ALPHANUMERIC, pattern
from reordermt._system.lines.markup import Pair

_AROUND_STOP = pattern(r"(\p{L}\p{Ll}+)\.(\p{Lu}\p{Ll}*)?")
_TWO_LETTERS = pattern(f"{ALPHANUMERIC}{{2}}")
_LONGEST_ABBREVIATION = 3  # that may also be a word, as `no.` is


def cut_at_stops(cut: Cut, casing: Casing) -> Cut:
    """Known words lose the full stop of `eats. the` and `eats.The`."""

    def places(word: str) -> list[int]:
        found = _AROUND_STOP.fullmatch(word) if "." in word else None
        if not found or casing.is_known(word) or not casing.is_known(found[1]):
            return []
        stop = found.end(1)
        if found[2]:
            return [stop, stop + 1] if word[:stop].islower() and casing.is_known(found[2]) else []
        return [stop] if word.islower() and stop > _LONGEST_ABBREVIATION else []

    has_any = "".join(cut.words).count(".") > cut.words.count(".")
    return _cut_within(cut, list(map(places, cut.words))) if has_any else cut


def cut_at_marks(cut: Cut, pairs: Sequence[Pair], casing: Casing) -> Cut:
    """A mark parts `cat<sup>1</sup>` and `<b>cat</b><i>dog</i>`, but not `<b>c</b>at`."""
    if not pairs:
        return cut
    edges = sorted(set(_edges(pairs)))

    def places(word: str, span: tuple[int, int]) -> list[int]:
        start, end = span
        within = edges[bisect_right(edges, start) : bisect_left(edges, end)]
        if not within or casing.is_known(word) or is_literal(word):
            return []
        inner = [edge - start for edge in within if _TWO_LETTERS.match(word, edge - start - 1)]
        parts = [word[a:b] for a, b in pairwise([0, *inner, len(word)])]
        are_words = all(casing.is_known(part) for part in parts)
        return inner if are_words or any(part.isdigit() for part in parts) else []

    return _cut_within(cut, list(map(places, cut.words, cut.spans())))


def _edges(pairs: Iterable[Pair]) -> Iterator[int]:
    for pair in pairs:
        yield from (pair.start, pair.end, *_edges(pair.children))


def _cut_within(cut: Cut, places: Sequence[list[int]]) -> Cut:
    """At some places in each word."""
    if not any(places):
        return cut
    finer = Cut([], [])
    for word, gap, own in zip(*cut, places, strict=True):
        for first, last in pairwise([0, *own, len(word)]):
            finer.add(word[first:last], "" if first else gap)
    return finer
