"""What happens to a sentence's words before search: tags, parses, pre-ordering and splitting."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from reordermt._core.errors import InputError
from reordermt._corpus.factors import with_tags, word_of
from reordermt._models.pieces import Splitter

if TYPE_CHECKING:  # nltk takes a second to import, and most systems do without it
    from nltk import Tree

    from reordermt._preordering.table import Reordering, RuleTable
    from reordermt._syntax.parsing import Parser
    from reordermt._syntax.tagging import Tagger

Sentences = Sequence[Sequence[str]]
UNKNOWN_MARK = "\u2060"  # reading drops this character, so no model knows a word that has it


class Source(NamedTuple):
    """A sentence, ready for search."""

    words: list[str]  # in their original order
    tokens: list[str]  # what the decoder sees
    tree: Tree | None = None
    reordering: Reordering | None = None
    split_from: list[int] | None = None  # if words were split, each token's place before that

    @property
    def order(self) -> Sequence[int]:
        """For each place after pre-ordering, the place of its word."""
        return self.reordering.order if self.reordering else range(len(self.words))

    def place_of(self, token: int) -> int:
        """After pre-ordering. The pieces of a word share its place."""
        return token if self.split_from is None else self.split_from[token]

    def passing_through(self, chosen: Callable[[str], bool]) -> Source:
        """With some words made unknown, so that search can only copy them."""
        tokens = [UNKNOWN_MARK * chosen(word_of(token)) + token for token in self.tokens]
        return self._replace(tokens=tokens)


class FrontEnd:
    """Tools are loaded when they are first needed, so never if tags and trees are handed in."""

    def __init__(self, parts: Mapping[str, Path], factored: bool = False) -> None:
        self._parts, self._factored = parts, factored

    @property
    def reorders(self) -> bool:
        return "sbr" in self._parts

    @property
    def splits(self) -> bool:
        return "pieces" in self._parts

    @property
    def reads_tags(self) -> bool:
        return "tagger" in self._parts

    def prepare(
        self,
        sentences: Sentences,
        tags: Sentences | None = None,
        trees: Sequence[Tree] | None = None,
    ) -> list[Source]:
        parses = self.reorders and trees is None
        if tags is None and (self._factored or (parses and self.reads_tags)):
            tags = self._tagger.tag(sentences)
        if parses:
            trees = self._parser.parse(sentences, tags)
        sources = [Source(list(words), list(words)) for words in sentences]
        if self._factored and tags is not None:
            tagged = zip(sources, tags, strict=True)
            sources = [
                source._replace(tokens=with_tags(source.words, own)) for source, own in tagged
            ]
        if self.reorders and trees is not None:
            sources = [self._reordered(*pair) for pair in zip(sources, trees, strict=True)]
        return list(map(self._split, sources)) if self.splits else sources

    def _split(self, source: Source) -> Source:
        tokens, places = [], []
        for place, token in enumerate(source.tokens):
            word = word_of(token)
            for piece in self._splitter.split(word):
                tokens.append(piece + token.removeprefix(word))  # with the word's tag
                places.append(place)
        return source._replace(tokens=tokens, split_from=places)

    def _reordered(self, source: Source, tree: Tree) -> Source:
        reordering = self._rules.apply(tree)
        return Source(source.words, [source.tokens[i] for i in reordering.order], tree, reordering)

    @cached_property
    def _tagger(self) -> Tagger:
        from reordermt._syntax.tagging import load_tagger

        if (tagger := load_tagger(self._parts["tagger"])) is None:
            remedy = "Give the input's tags with --tags FILE."
            raise InputError("this system was trained on your own tags", remedy)
        return tagger

    @cached_property
    def _parser(self) -> Parser:
        from reordermt._syntax.parsing import load_parser

        if (parser := load_parser(self._parts["parser"])) is None:
            remedy = "Give the input's trees with --trees FILE."
            raise InputError("this system was trained on your own trees", remedy)
        return parser

    @cached_property
    def _splitter(self) -> Splitter:
        return Splitter.load(self._parts["pieces"])

    @cached_property
    def _rules(self) -> RuleTable:
        from reordermt._preordering.table import RuleTable

        return RuleTable.load(self._parts["sbr"])
