"""Trees as arrays, which take a hundredth of the memory of objects and can wait on disk."""

import zlib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged, record
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._methods.sbr.nodes import Node

# Parents come first, and a root is its own. Places count from the start of the sentence.
NODE = record(label="u4", parent="i4", start="i4", end="i4", head="i4", is_word="?")
_WORD = record(word="i8", prefix="i8", suffix="i8", is_mark="?", rank="i8")


class FlatTrees(NamedTuple):
    words: Ragged
    nodes: Ragged

    @staticmethod
    def of(trees: Sequence[Node], vocabulary: Vocabulary) -> "FlatTrees":
        words = vocabulary.encode(tree.words for tree in trees)
        return FlatTrees(words, Ragged.of(map(_flattened, trees), NODE))


def describe_words(vocabulary: Vocabulary, common: Sequence[str]) -> Array:
    """What the classifier sees of each word, wherever it stands."""
    words, rank = vocabulary.words, {word: number for number, word in enumerate(common)}
    described = np.empty(len(words), _WORD)
    described["word"] = _codes(words)
    # One character of a Chinese word, or an affix of a longer one.
    described["prefix"] = _codes(word[: max(len(word) // 3, 1)] for word in words)
    described["suffix"] = _codes(word[-max(len(word) // 3, 1) :] for word in words)
    described["is_mark"] = [not word[:1].isalnum() for word in words]
    described["rank"] = [rank.get(word, len(rank)) for word in words]
    return described


def _flattened(tree: Node) -> list[tuple[int, ...]]:
    rows: list[tuple[int, ...]] = []

    def add(node: Node, parent: int) -> None:
        number = len(rows)
        rows.append(
            (_code(node.label), parent, node.start, node.end, _head(node), not node.children)
        )
        for child in node.children:
            add(child, number)

    add(tree, 0)
    return rows


def _head(node: Node) -> int:
    """The first word directly under a node, as in trees made from dependencies, else its last."""
    for child in node.children:
        if not child.children:
            return child.start
    return node.end - 1


@lru_cache(maxsize=1 << 16)
def _code(text: str) -> int:
    """Unlike `hash`, the same in every process."""
    return zlib.crc32(text.encode())


def _codes(texts: Iterable[str]) -> Array:
    return np.fromiter(map(_code, texts), np.int64)
