"""Truecasing: a word that opens a sentence takes the form that it has elsewhere."""

from collections.abc import Iterator, Sequence

_SENTENCE_ENDS = {".", "!", "?"}


def _openers(tokens: Sequence[str]) -> Iterator[int]:
    """The positions whose capital says nothing: the first word of each sentence."""
    opening = True
    for position, token in enumerate(tokens):
        if token in _SENTENCE_ENDS:
            opening = True
        elif opening and any(char.isalnum() for char in token):
            opening = False
            yield position


def truecase(tokens: Sequence[str], forms: dict[str, str]) -> list[str]:
    cased = list(tokens)
    for position in _openers(tokens):
        cased[position] = forms.get(tokens[position].lower(), tokens[position])
    return cased


def capitalize(tokens: Sequence[str]) -> list[str]:
    """Undo truecasing."""
    cased = list(tokens)
    for position in _openers(tokens):
        if tokens[position].islower():  # `iPhone` stays
            cased[position] = tokens[position][0].title() + tokens[position][1:]
    return cased
