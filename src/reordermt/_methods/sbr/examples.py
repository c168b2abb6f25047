"""The training text of the swap classifier, handed out a block of sentences at a time.

A text has up to 29 pairs for each word, so they exist only while their block is worked on.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Array, Ragged
from reordermt._core.spilling import Budget, RaggedSpool, in_pieces, release
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._methods.sbr.flat_trees import NODE, FlatTrees, describe_words
from reordermt._methods.sbr.nodes import Node
from reordermt._methods.sbr.projection import Links
from reordermt._methods.sbr.word_pairs import COMMON_WORDS, WordPairs

_BATCH = 500  # sentences whose trees are objects at a time
# A block is some runs of sentences from all over the text. Results depend on these sizes.
_RUN_WORDS, _BLOCK_RUNS = 512, 32


class Example(NamedTuple):
    source: Node
    links: Links
    fold: int


class Block(NamedTuple):
    pairs: WordPairs
    gains: Array  # of each pair
    folds: Array  # likewise


class Examples:
    def __init__(self, examples: Iterable[Example], budget: Budget) -> None:
        vocabulary, waiting, folds = Vocabulary(), iter(examples), []
        words, nodes, links = (RaggedSpool(kind, budget) for kind in (np.int32, NODE, LINK))
        while batch := list(islice(waiting, _BATCH)):
            flat = FlatTrees.of([each.source for each in batch], vocabulary)
            words.add(flat.words)
            nodes.add(flat.nodes)
            links.add(Ragged.of((sorted(each.links) for each in batch), LINK))
            folds += [each.fold for each in batch]
        self._trees, self._links = FlatTrees(words.whole(), nodes.whole()), links.whole()
        self._folds = np.array(folds, int)
        self._runs = [np.arange(*run) for run in self._trees.words.ranges(_RUN_WORDS)]
        self.common_words = _commonest(self._trees.words, vocabulary)
        self._described = describe_words(vocabulary, self.common_words)

    def blocks(self, random: np.random.Generator | None = None) -> Iterator[Block]:
        """In the order of the text, or shuffled."""
        order = (
            np.arange(len(self._runs)) if random is None else random.permutation(len(self._runs))
        )
        for runs in in_pieces(order, _BLOCK_RUNS):
            sentences = np.concatenate([self._runs[run] for run in runs])
            trees = FlatTrees(*(rows.take(sentences) for rows in self._trees))
            pairs = WordPairs(trees, self._described)
            gains = pairs.gains(self._links.take(sentences))
            release(*self._trees.words, *self._trees.nodes, *self._links)
            yield Block(pairs, gains, self._folds[sentences][pairs.sentence])


def _commonest(words: Ragged, vocabulary: Vocabulary) -> list[str]:
    """Most are function words."""
    counts = np.zeros(len(vocabulary), np.int64)
    for piece in in_pieces(words.values):
        counts += np.bincount(piece, minlength=len(counts))
    return [vocabulary.words[word] for word in np.argsort(-counts, kind="stable")[:COMMON_WORDS]]
