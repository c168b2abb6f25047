"""Noticing text that another toolkit has tokenised or escaped."""

import html
import re
from collections.abc import Sequence
from typing import NamedTuple

from reordermt._corpus.pairs import Pair

_SAMPLE = 5000  # pairs
_ESCAPE = re.compile(r"&(?:apos|quot|amp|lt|gt|#124|#91|#93|#39|#34);")
_TAG = re.compile(r"</\w+>|/>")
# French puts a space before `?` and `!`, and Hindi often before its stop, so those show nothing.
_APART = re.compile(r"\w [.,。，、](?: |$)|\w (?:'|&apos;)(?:[stdm]|re|ve|ll)\b| @-@ |@@ |▁\w")
_ATTACHED = re.compile(r"\w(?:[,，、。]|\.$)(?!\d)")
_LEAST_LINES = 2


class Preparation(NamedTuple):
    pairs: list[Pair]
    tokenized: bool
    notes: list[str]  # what was noticed and done


def noticed_in(pairs: list[Pair], languages: Sequence[str]) -> Preparation:
    sides = [[pair.source for pair in pairs], [pair.target for pair in pairs]]
    votes = [_tokenized_votes(lines[:_SAMPLE]) for lines in sides]
    apart = [language for language, vote in zip(languages, votes, strict=True) if vote]
    is_tokenized, notes = bool(apart) and False not in votes, []
    for number, language in enumerate(languages):
        if escaped := _escaped_lines(sides[number]):
            sides[number] = [_ESCAPE.sub(_unescaped, line) for line in sides[number]]
            notes.append(
                f"The {language} text has escapes such as &apos; in {escaped:,} lines. They are "
                "undone in the files below. --raw or --tokenized would keep them."
            )
    if is_tokenized:
        notes.append(
            "The text is tokenised already, so the config says `tokenized: true` and it is not cut "
            "again. Tokenise what you translate in the same way. If it is raw, run init with --raw."
        )
    elif apart:
        notes.append(
            f"The {apart[0]} text is tokenised already, but the other side is not. Both are taken "
            "as raw text, so translations get the spaces that the target text has."
        )
    lines = (pair.line for pair in pairs)
    return Preparation(list(map(Pair, *sides, lines)), is_tokenized, notes)


def _tokenized_votes(lines: Sequence[str]) -> bool | None:
    """None if there is no punctuation to tell by."""
    apart, attached = (sum(bool(sign.search(x)) for x in lines) for sign in (_APART, _ATTACHED))
    return None if max(apart, attached) < _LEAST_LINES else apart > 2 * attached


def _escaped_lines(lines: Sequence[str]) -> int:
    """In text with markup, escapes belong to that."""
    escaped = sum(bool(_ESCAPE.search(line)) for line in lines)
    return escaped if 2 * sum(bool(_TAG.search(line)) for line in lines) < escaped else 0


def _unescaped(found: re.Match[str]) -> str:
    return html.unescape(found[0])
