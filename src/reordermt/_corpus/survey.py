"""What looks wrong in a corpus, before anything is learnt from it."""

import re
from collections.abc import Callable, Iterator, Sequence
from statistics import StatisticsError, correlation

from reordermt._corpus.pairs import Pair

_FEW = 5000  # pairs
_BLOCK = 200  # pairs whose lengths are compared at a time
_LEAST_CORRELATION = 0.2
_LISTED = 5
_MOST_WORDS, _MOST_CHARACTERS = 80, 1000
_MOJIBAKE = re.compile("\ufffd|Ã[\x80-\xbf]|â€")


def is_sentence(text: str) -> bool:
    """Whether it is short enough to learn from, as far as one can tell without tokenising."""
    return text.count(" ") < _MOST_WORDS and len(text) <= _MOST_CHARACTERS


def doubts(pairs: Sequence[Pair]) -> Iterator[str]:
    kinds: dict[str, Callable[[Pair], object]] = {
        "an empty side, which training drops": lambda p: not (p.source and p.target),
        "a very long side, which training drops": lambda p: not all(map(is_sentence, p[:2])),
        "the same text on both sides": lambda p: p.source == p.target != "",
        "signs of a wrong encoding, such as Ã©": lambda p: _MOJIBAKE.search(p.source + p.target),
    }
    for what, shows in kinds.items():
        if lines := [str(pair.line) for pair in pairs if shows(pair)]:
            listed = ", ".join(lines[:_LISTED]) + ", ..." * (len(lines) > _LISTED)
            start = "1 pair has" if len(lines) == 1 else f"{len(lines):,} pairs have"
            yield f"{start} {what} (line {listed})."
    if line := _first_unrelated_line(pairs):
        yield (
            f"From about line {line:,}, the lengths of the two sides are unrelated. "
            "Look for a missing or extra line."
        )
    if len(pairs) < _FEW:
        yield f"With under {_FEW:,} pairs, most words of new text will be unknown."


def _first_unrelated_line(pairs: Sequence[Pair]) -> int | None:
    """Long sentences have long translations, unless the lines have slipped."""
    for start in range(0, len(pairs) - 2 * _BLOCK + 1, _BLOCK):
        blocks = (pairs[at : at + _BLOCK] for at in (start, start + _BLOCK))
        if all(_correlation(block) < _LEAST_CORRELATION for block in blocks):
            return pairs[start].line
    return None


def _correlation(pairs: Sequence[Pair]) -> float:
    try:
        return correlation([len(p.source) for p in pairs], [len(p.target) for p in pairs])
    except StatisticsError:  # a side's lengths are all equal, which shows nothing
        return 1.0
