"""The ways to cut text into tokens and to join them. A system keeps the one of its training."""

import re
from collections.abc import Sequence
from typing import Any

from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.literals import cut_around_literals
from reordermt._corpus.text.moses_style import tokenizer_for
from reordermt._corpus.text.segmenting import HanSegmenter
from reordermt._corpus.text.spacing import MARKS, Spacing, escaped, unescaped, without_marks
from reordermt._corpus.text.spelling import Spelling
from reordermt._corpus.text.words import Words

_VARIANTS = re.compile("[’‘་༌]")


class Tokenizer:
    """This one is for text that is tokenised already."""

    name = "spaces"
    has_capitals = True  # at the start of sentences

    def stored(self) -> dict[str, Any]:
        return {"name": self.name}

    def cut(self, text: str) -> Cut:
        return Cut.spaced(text.replace("\u200b", " ").split())

    def cut_with_literals(self, text: str) -> Cut:
        """Each literal is one word."""
        return self.cut(text)

    def source_tokens(self, words: list[str]) -> list[str]:
        """One for each word. Spellings that mean the same may become one token."""
        return words

    def target_tokens(self, cut: Cut) -> list[str]:
        return cut.words

    def is_word(self, token: str) -> bool:
        """Or does it only say how its neighbours are joined?"""
        return True

    def bare(self, tokens: Sequence[str]) -> list[str]:
        """Target tokens, without what they say of their spaces."""
        return list(tokens)

    def written(self, tokens: Sequence[str]) -> Cut:
        return Cut.spaced(self.bare(tokens))

    def usual_gap(self, first: str, second: str) -> str | None:
        """Between two words. It is None if the tokeniser alone decides that."""
        return None


class Unmarked(Tokenizer):
    """Tokens in and out, for a system that was trained with `Reversible`."""

    def is_word(self, token: str) -> bool:
        return token not in MARKS

    def bare(self, tokens: Sequence[str]) -> list[str]:
        return [t if t.isalpha() else without_marks(t) for t in tokens if t not in MARKS]


class Reversible(Unmarked):
    name = "reversible"

    def __init__(
        self,
        language: str,
        han: HanSegmenter,
        spelling: Spelling,
        clings: dict[str, Any],
        joined: dict[str, bool],
    ) -> None:
        self.spelling, self.han = spelling, han
        self.has_capitals = spelling.has_capitals
        self._words = Words(language, self.spelling, han)
        self._spacing = Spacing(clings, joined, language)

    @staticmethod
    def learn(lines: Sequence[str], language: str, han: HanSegmenter) -> "Reversible":
        spelling = Spelling.learn(lines, language)
        spacing = Spacing.learn(map(Words(language, spelling, han).cut, lines), language)
        return Reversible(language, han, spelling, spacing.clings, spacing.joined)

    def stored(self) -> dict[str, Any]:
        tables = {"clings": self._spacing.clings, "joined": self._spacing.joined}
        return {"name": self.name, "han": self.han, "spelling": self.spelling._asdict(), **tables}

    def cut(self, text: str) -> Cut:
        return self._words.cut(text)

    def source_tokens(self, words: list[str]) -> list[str]:
        tokens = escaped(words)
        return list(map(_one_spelling, tokens)) if _VARIANTS.search("".join(tokens)) else tokens

    def target_tokens(self, cut: Cut) -> list[str]:
        return self._spacing.tokens(cut)

    def written(self, tokens: Sequence[str]) -> Cut:
        return self._spacing.written(tokens)

    def usual_gap(self, first: str, second: str) -> str:
        return self._spacing.usual_gap(first, second)


def _one_spelling(word: str) -> str:
    """Apostrophes are typed in many ways, and a Tibetan syllable loses its dot before a stop."""
    return word.replace("’", "'").replace("‘", "'").rstrip("་༌") or word if word[1:] else word


class MosesStyle(Tokenizer):
    """Moses's rules, for text that must fit others' models, tags or tables."""

    name = "moses"

    def __init__(self, language: str) -> None:
        self._language = language

    def _split(self, text: str) -> list[str]:
        return tokenizer_for(self._language, simplified=False).split(text)

    def cut(self, text: str) -> Cut:
        text = text.replace("\u200b", " ")
        return _located(text, self._split(text))

    def cut_with_literals(self, text: str) -> Cut:
        return cut_around_literals(text, lambda rest, _: self.cut(rest))

    def source_tokens(self, words: list[str]) -> list[str]:
        return [word.replace("’", "'") if word[1:] else word for word in escaped(words)]

    def target_tokens(self, cut: Cut) -> list[str]:
        return self.source_tokens(cut.words)

    def written(self, tokens: Sequence[str]) -> Cut:
        words, gaps = _located(tokenizer_for(self._language).join(list(tokens)), tokens)
        return Cut(unescaped(words), gaps)


def _located(text: str, tokens: Sequence[str]) -> Cut:
    """The tokens as the text spells them, unless they have other characters than it."""
    cut = Cut.by_lengths(text, map(len, tokens))
    return cut if cut.text == text and all(cut.words) else Cut.spaced(tokens)


def restore_tokenizer(language: str, name: str, **stored: Any) -> Tokenizer:
    if name == Reversible.name:
        return Reversible(language, spelling=Spelling(**stored.pop("spelling")), **stored)
    return {Tokenizer.name: Tokenizer(), MosesStyle.name: MosesStyle(language)}[name]
