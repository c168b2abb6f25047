"""Raw text for a Moses model, whose casing and escapes must be guessed from its vocabulary."""

import re
from collections.abc import Callable, Sequence

from reordermt._corpus.languages import is_chinese
from reordermt._corpus.text.casing import Casing
from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.text.tokenizers import MosesStyle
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


class _Escaped(MosesStyle):
    def __init__(self, language: str, known: Vocabulary) -> None:
        super().__init__(language)
        self._known = known

    def source_tokens(self, words: list[str]) -> list[str]:
        return list(map(self._known_form, super().source_tokens(words)))

    def _known_form(self, token: str) -> str:
        forms = (escape(token), token, escape(token.lower()), token.lower())
        return next((form for form in forms if form in self._known), forms[0])

    def target_tokens(self, cut: Cut) -> list[str]:
        return self.source_tokens(cut.words)

    def written(self, tokens: Sequence[str]) -> Cut:
        return super().written(list(map(unescape, tokens)))


def raw_text_of(language: str, known: Vocabulary, is_source: bool) -> TextProcessor:
    casing, simplifies = Casing(language, "truecase"), is_source and is_chinese(language)
    return TextProcessor(language, _Escaped(language, known), casing, is_source, simplifies)
