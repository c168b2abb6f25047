"""Words as pieces. Each piece of a word but the first has a mark in front, so they join exactly."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from reordermt._corpus.factors import UNKNOWN_MARK
from reordermt._corpus.text.literals import is_literal
from reordermt._corpus.text.spacing import MARKS

CONTINUES = "\xad"  # a soft hyphen; reading drops it, so no word has one
_APOSTROPHES = "'’‘"


@lru_cache(1 << 16)
def takes_pieces(token: str) -> bool:
    """Whether more of a word may follow it. Nothing is joined to numbers, literals or stops."""
    if token.isalpha() or token.startswith(CONTINUES):
        return True
    if not token or UNKNOWN_MARK in token or token[0] in MARKS or token[-1] in MARKS:
        return False
    is_punctuation = unicodedata.category(token[0])[0] == "P" and token[0] not in _APOSTROPHES
    return not (is_punctuation or any(map(str.isdigit, token)) or is_literal(token))


def is_plain_word(token: str) -> bool:
    """One that may be cut or respelt."""
    return any(map(str.isalpha, token)) and takes_pieces(token) and not token.startswith(CONTINUES)


def needs_translating(token: str) -> bool:
    """A plain word, or one with digits for tones or letters. Codes have capitals."""
    is_spelt = token[:1].islower() and token.isalnum() and token.islower()
    return is_spelt or is_plain_word(token)


def is_name(word: str) -> bool:
    """After truecasing, a capital shows one, unless the script has nothing else."""
    return word[:1].isupper() and not word.isupper()


def as_pieces(parts: Sequence[str]) -> list[str]:
    first, *rest = parts
    return [first, *(CONTINUES + p for p in rest)] if takes_pieces(first) else ["".join(parts)]


def join_pieces(tokens: Sequence[str]) -> tuple[list[str], list[int]]:
    """The words, and for each token the place of its word."""
    words, places = list[str](), []
    for before, token in zip(["", *tokens], tokens, strict=False):
        if token.startswith(CONTINUES) and takes_pieces(before):
            words[-1] += token[1:]
        else:
            words.append(token.removeprefix(CONTINUES))
        places.append(len(words) - 1)
    return words, places
