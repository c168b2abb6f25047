"""Spaces around the punctuation that Moses's rules do not know."""

import re
import unicodedata
from collections.abc import Sequence

_CLOSERS = {"“": "”", "„": "“”", "”": "”", "‘": "’", "‚": "‘’", "«": "»", "»": "«", "‹": "›"}
_STOPS = "।॥،؛؟۔።፣፤፧։՝…"
_OPENING, _CLOSING, _WORD = "(", ")", "x"
_SLASH = re.compile(r"(?<=\w) / (?=\w)")


def as_ascii(tokens: Sequence[str], language: str) -> list[str]:
    """Each such mark as a character that takes the same spaces."""
    found: list[str] = []
    awaited: list[str] = []  # the marks that would close each open quotation
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        if len(token) != 1:
            found.append(token)
        elif language == "fr" and token in "«»":
            found.append(_WORD)
        elif awaited and token in awaited[-1]:
            found.append(_CLOSING)
            awaited.pop()
        elif token in _CLOSERS and following:
            found.append(_OPENING)
            awaited.append(_CLOSERS[token])
        elif token in _STOPS or token in _CLOSERS:
            found.append(_CLOSING)
        else:
            follows_its_number = unicodedata.category(token) == "Sc" and not following[:1].isdigit()
            found.append(_WORD if follows_its_number else token)
    return found


def spaced_like(model: str, tokens: Sequence[str]) -> str:
    """The tokens, with spaces where a text of as many characters has them."""
    characters = "".join(tokens).replace(" ", "")
    if len(characters) != len(model.replace(" ", "")):  # Moses took `@-@` for a hyphen
        return " ".join(tokens)
    own = iter(characters)
    return _SLASH.sub("/", "".join(char if char == " " else next(own) for char in model))
