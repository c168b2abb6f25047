"""Putting together the words that Moses's tokeniser cut, where its detokeniser would not."""

from collections.abc import Sequence

from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.scripts import pattern
from reordermt._moses.cutting import HYPHEN, MARK

_ELIDED = pattern(r"\p{L}+['’]")  # l'
_CLITIC = pattern(r"['’]\p{L}+|\p{M}.*")  # 's, or the rest of a word that was cut at a mark
_APOSTROPHES = ("'", "’")
_LONGEST_CLITIC = 2


def rejoined(cut: Cut, tokens: Sequence[str]) -> Cut:
    """The cut has a word for each token."""
    gaps = list(cut.gaps)
    for place in range(1, len(tokens)):
        before, token = tokens[place - 1], tokens[place]
        binds_next = _binds(tokens, place - 1) or _ELIDED.fullmatch(before)
        if _binds(tokens, place) or _CLITIC.fullmatch(token) or (binds_next and token[0].isalnum()):
            gaps[place] = ""
    return Cut(cut.words, gaps)


def _binds(tokens: Sequence[str], place: int) -> bool:
    """Whether a token stood inside a word."""
    token = tokens[place]
    if token not in _APOSTROPHES:
        return token == HYPHEN or bool(MARK.fullmatch(token))
    # A quotation mark has a partner. An apostrophe has letters around it, and few on one side.
    around = [*tokens[max(place - 1, 0) : place], *tokens[place + 1 : place + 2]]
    if len(around) < 2 or not all(map(str.isalpha, around)):
        return False
    shortest = min(map(len, around))
    return shortest <= (1 if tokens.count(token) % 2 == 0 else _LONGEST_CLITIC)
