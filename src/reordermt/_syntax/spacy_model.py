"""Tags and dependencies from a spaCy pipeline that the user names."""

from collections.abc import Sequence
from typing import Any

import spacy
from spacy.tokens import Doc

from reordermt._core.errors import InputError
from reordermt._syntax.spelling import plain
from reordermt._syntax.words import ROOT, Word

_UNUSED = ["ner", "lemmatizer", "senter", "textcat"]


class SpacyModel:
    def __init__(self, name: str, parse: bool) -> None:
        self._name = name
        try:
            self._pipeline = spacy.load(name, exclude=_UNUSED if parse else [*_UNUSED, "parser"])
        except (OSError, ValueError) as error:
            remedy = "Check that it is a pipeline for the installed version of spaCy."
            raise InputError(f"spaCy cannot load {name} ({error})", remedy) from None

    def tag(self, sentences: Sequence[Sequence[str]]) -> list[list[str]]:
        return [[word.tag for word in self._words(tokens, "POS", "TAG")] for tokens in sentences]

    def dependencies(self, sentences: Sequence[Sequence[str]]) -> list[list[Word]]:
        return [self._words(tokens, "DEP") for tokens in sentences]

    def _words(self, tokens: Sequence[str], *wanted: str) -> list[Word]:
        """One sentence at a time: in a batch, rounding depends on the others."""
        if not tokens:
            return []
        starts = [position == 0 for position in range(len(tokens))]
        words = [plain(token) for token in tokens]
        document = self._pipeline(Doc(self._pipeline.vocab, words=words, sent_starts=starts))
        if len(document) != len(tokens) or not any(map(document.has_annotation, wanted)):
            cause = f"the spaCy model {self._name} does not give each token a {wanted[0]}"
            raise InputError(
                cause, "Name one that has a tagger and a parser, and merges no tokens."
            )
        return [_word(token) for token in document]


def _word(token: Any) -> Word:
    head = ROOT if token.head.i == token.i else token.head.i
    return Word.of(token.text, token.pos_ or token.tag_, head, token.dep_.lower())
