"""The pairs of words that a rule could swap, and all that the classifier sees of them.

Positions count words from the start of the text, not of a sentence.
"""

import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Array, Ragged, offsets_of, ranges
from reordermt._preordering.nodes import Node
from reordermt._preordering.projection import Links

MAX_SPAN = 30  # the most words under a rule, which keeps the work linear in a sentence's length
_COMMON_WORDS = 300


def common_words(trees: Iterable[Node]) -> list[str]:
    """Most are function words."""
    counts = Counter(word for tree in trees for word in tree.words)
    return [word for word, _ in counts.most_common(_COMMON_WORDS)]


class WordPairs:
    """Each word with each later word of its sentence that is near enough, in the text's order."""

    def __init__(self, trees: Sequence[Node], common: Sequence[str]) -> None:
        self._starts = offsets_of([tree.end for tree in trees])
        self._sentence = np.repeat(np.arange(len(trees)), np.diff(self._starts))
        self.left, self.right, self._first_pair = _near_pairs(self._starts, MAX_SPAN)
        self.sentence = self._sentence[self.left]
        self.offsets = self._first_pair[self._starts]  # of each sentence's pairs
        words = [word for tree in trees for word in tree.words]
        self._nodes = _NodeArrays(trees, self._starts)
        self._of_words = self._word_attributes(words)
        self._marks_before = offsets_of([not word[:1].isalnum() for word in words])
        rank = {word: number for number, word in enumerate(common)}
        self._commonest = self._least_between(
            np.array([rank.get(w, len(rank)) for w in words], int)
        )

    def gains(self, links: Sequence[Links]) -> Array:
        """How many crossings would go if a pair were swapped; below 0 if they would come."""
        ragged = Ragged.of(map(sorted, links), LINK)
        word = self._starts[ragged.row_of_value()] + ragged.values["source"]
        target = ragged.values["target"]
        first, second, _ = _near_pairs(ragged.offsets, len(word))
        distance = word[second] - word[first]
        near = (distance > 0) & (distance < MAX_SPAN)
        pair = self._first_pair[word[first]] + distance - 1
        signs = np.sign(target[first] - target[second])
        return np.bincount(pair[near], signs[near], len(self.left)).astype(np.float32)

    def attributes(self, chosen: Array) -> dict[str, Array]:
        """Of some pairs. `a` and `b` are the words, `A` and `B` the sibling nodes above them."""
        left, right, nodes = self.left[chosen], self.right[chosen], self._nodes
        distance, word = right - left, self._of_words["word"]
        found = {
            "distance": np.minimum(distance, 5) + (distance > 8),
            "mark_between": self._marks_before[right] > self._marks_before[left + 1],
            "commonest_between": self._commonest[chosen],
            "final_word": word[self._starts[self.sentence[chosen] + 1] - 1],
        }
        for name, here, there in (("a", left, right), ("b", right, left)):
            found |= {f"{name}.{key}": values[here] for key, values in self._of_words.items()}
            sibling = nodes.highest_without(here, there)
            found[f"{name.upper()}.label"] = nodes.label[sibling]
            found[f"{name.upper()}.first"] = word[nodes.start[sibling]]
            found[f"{name.upper()}.last"] = word[nodes.end[sibling] - 1]
            found[f"{name.upper()}.head"] = word[nodes.head[sibling]]
        found["parent"] = nodes.label[nodes.parent[sibling]]
        return found

    def _word_attributes(self, words: Sequence[str]) -> dict[str, Array]:
        nodes, position = self._nodes, np.arange(len(words))
        before = position - self._starts[self._sentence]
        after = self._starts[self._sentence + 1] - 1 - position
        found = {
            "word": _codes(words),
            "tag": nodes.label[nodes.of_word],
            "phrase": nodes.label[nodes.parent[nodes.of_word]],
            # One character of a Chinese word, or an affix of a longer one.
            "prefix": _codes(word[: max(len(word) // 3, 1)] for word in words),
            "suffix": _codes(word[-max(len(word) // 3, 1) :] for word in words),
            "words_before": np.minimum(before, 3),
            "words_after": np.minimum(after, 3),
        }
        for name in ("word", "tag"):
            found[f"previous_{name}"] = np.where(before, np.roll(found[name], 1), 0)
            found[f"next_{name}"] = np.where(after, np.roll(found[name], -1), 0)
        return found

    def _least_between(self, ranks: Array) -> Array:
        """Each pair's least rank strictly between its words. Neighbours get one of their own."""
        last = np.where(self.right - self.left > 1, ranks[self.right - 1], _COMMON_WORDS + 1)
        step = self.left * (_COMMON_WORDS + 2)  # restarts the running minimum at each left word
        return (np.minimum.accumulate(last - step) + step).astype(np.int16)


class _NodeArrays:
    def __init__(self, trees: Sequence[Node], starts: Array) -> None:
        rows: list[tuple[int, int, int, int, int]] = []
        of_word: list[int] = []

        def add(node: Node, parent: int, offset: int) -> None:
            number, start, end = len(rows), offset + node.start, offset + node.end
            rows.append((_code(node.label), parent, start, end, offset + _head(node)))
            if not node.children:
                of_word.append(number)
            for child in node.children:
                add(child, number, offset)

        for tree, offset in zip(trees, starts.tolist(), strict=False):
            add(tree, len(rows), offset)  # a root is its own parent
        columns = np.array(rows, np.int64).reshape(-1, 5).T.copy()
        self.label, self.parent, self.start, self.end, self.head = columns
        self.of_word = np.array(of_word, np.int64)

    def highest_without(self, words: Array, others: Array) -> Array:
        """For each word, the highest node above it that does not hold the other word."""
        nodes, rising = self.of_word[words], np.arange(len(words))
        while len(rising):
            parent, other = self.parent[nodes[rising]], others[rising]
            is_outside = (other < self.start[parent]) | (other >= self.end[parent])
            rising = rising[is_outside]
            nodes[rising] = parent[is_outside]
        return nodes


def _head(node: Node) -> int:
    """The first word directly under a node, as in trees made from dependencies, else its last."""
    for child in node.children:
        if not child.children:
            return child.start
    return node.end - 1


def _near_pairs(offsets: Array, span: int) -> tuple[Array, Array, Array]:
    """The pairs within each row that fit in a span, and where each item's pairs begin."""
    items = np.arange(offsets[-1])
    later = np.minimum(np.repeat(offsets[1:], np.diff(offsets)) - items, span) - 1
    return np.repeat(items, later), ranges(items + 1, later), offsets_of(later)


@lru_cache(maxsize=1 << 16)
def _code(text: str) -> int:
    """Unlike `hash`, the same in every process."""
    return zlib.crc32(text.encode())


def _codes(texts: Iterable[str]) -> Array:
    return np.fromiter(map(_code, texts), np.int64)
