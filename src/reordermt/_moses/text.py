"""Raw text for a Moses model, whose casing and escapes must be guessed from its vocabulary."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from reordermt._corpus.casing import capitalize
from reordermt._corpus.tokenizing import tokenizer_for
from reordermt._corpus.vocabulary import Vocabulary

_ESCAPES = {
    "&": "&amp;",
    "|": "&#124;",
    "<": "&lt;",
    ">": "&gt;",
    "'": "&apos;",
    '"': "&quot;",
    "[": "&#91;",
    "]": "&#93;",
}
_UNESCAPES = {escaped: char for char, escaped in _ESCAPES.items()}
_ESCAPED = re.compile("|".join(_UNESCAPES))
_RESERVED = re.compile(r"[][<>|]")

Escape = Callable[[str], str]


def escape(text: str) -> str:
    return "".join(_ESCAPES.get(char, char) for char in text)


def escape_for(vocabularies: Sequence[Vocabulary], tokenized: bool) -> Escape:
    """How a system's words are spelt for Moses.

    Text that came tokenised may hold Moses's escapes already, so only the characters that Moses
    cannot read are escaped in it, unless two words would then be spelt alike.
    """

    def sparing(text: str) -> str:
        return _RESERVED.sub(lambda match: _ESCAPES[match[0]], text)

    if tokenized and all(len(set(map(sparing, v.words))) == len(v) for v in vocabularies):
        return sparing
    return escape


def unescape(text: str) -> str:
    return _ESCAPED.sub(lambda match: _UNESCAPES[match[0]], text)


class MosesText(NamedTuple):
    language: str
    known: Vocabulary

    def to_tokens(self, line: str) -> list[str]:
        return [self._known_form(token) for token in tokenizer_for(self.language).split(line)]

    def _known_form(self, token: str) -> str:
        forms = (escape(token), token, escape(token.lower()), token.lower())
        return next((form for form in forms if form in self.known), forms[0])

    def to_text(self, tokens: Sequence[str]) -> str:
        return tokenizer_for(self.language).join(capitalize([unescape(token) for token in tokens]))
