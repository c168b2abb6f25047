"""What a translation must keep as it is: addresses, placeholders, identifiers and markup."""

import re
from collections.abc import Callable
from functools import lru_cache

from reordermt._corpus.text.cut import SPACES, Cut
from reordermt._corpus.text.literal_patterns import LITERAL, SKIP_PROSE
from reordermt._corpus.text.scripts import pattern

_LITERAL = pattern(f"{SKIP_PROSE}|{LITERAL}")
_SIGN = re.compile(r"[<`&\\@/#{%$\[|_+]|\.\w|--|::|\(\)|\d \d|(?<!\S):")  # most lines have none


def may_hold_literal(text: str) -> bool:
    return bool(_SIGN.search(text))


@lru_cache(1 << 14)
def is_literal(word: str) -> bool:
    return may_hold_literal(word) and bool(_LITERAL.fullmatch(word))


def cut_around_literals(text: str, cut_rest: Callable[[str, bool], Cut]) -> Cut:
    """Each literal is one word. The function is told whether its part ends the text."""
    if not may_hold_literal(text):
        return cut_rest(text, True)
    cut, done = Cut([], []), 0

    def add_rest(end: int) -> str:
        """Returns the gap after it."""
        rest = text[done:end]
        if inner := rest.strip(SPACES):
            cut.extend(cut_rest(inner, end == len(text)), rest[: rest.index(inner[0])])
        return rest[len(rest.rstrip(SPACES)) :]

    for found in _LITERAL.finditer(text):
        gap = add_rest(found.start())
        cut.add(found[0], gap)
        done = found.end()
    add_rest(len(text))
    return cut
