"""The pairs of words that a rule could swap, and all that the classifier sees of them.

Positions count words from the start of the text, not of a sentence.
"""

import numpy as np

from reordermt._core.arrays import Array, Ragged, offsets_of, ranges
from reordermt._methods.sbr.flat_trees import FlatTrees

MAX_SPAN = 30  # the most words under a rule, which keeps the work linear in a sentence's length
COMMON_WORDS = 300


class WordPairs:
    """Each word with each later word of its sentence that is near enough, in the text's order."""

    def __init__(self, trees: FlatTrees, described: Array) -> None:
        """`described` is what `describe_words` gives for the trees' vocabulary."""
        self._starts, self._sentence = trees.words.offsets, trees.words.row_of_value()
        self.left, self.right, self._first_pair = _near_pairs(self._starts, MAX_SPAN)
        self.sentence = self._sentence[self.left]
        self.offsets = self._first_pair[self._starts]  # of each sentence's pairs
        words = described[trees.words.values]
        self._nodes = _NodeArrays(trees)
        self._of_words = self._word_attributes(words)
        self._marks_before = offsets_of(words["is_mark"])
        self._commonest = self._least_between(words["rank"])

    def gains(self, links: Ragged) -> Array:
        """How many crossings would go if a pair were swapped; below 0 if they would come.

        Each sentence's links must be sorted.
        """
        word = self._starts[links.row_of_value()] + links.values["source"]
        target = links.values["target"]
        first, second, _ = _near_pairs(links.offsets, len(word))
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

    def _word_attributes(self, words: Array) -> dict[str, Array]:
        nodes, position = self._nodes, np.arange(len(words))
        before = position - self._starts[self._sentence]
        after = self._starts[self._sentence + 1] - 1 - position
        found = {
            **{name: words[name].copy() for name in ("word", "prefix", "suffix")},
            "tag": nodes.label[nodes.of_word],
            "phrase": nodes.label[nodes.parent[nodes.of_word]],
            "words_before": np.minimum(before, 3),
            "words_after": np.minimum(after, 3),
        }
        for name in ("word", "tag"):
            found[f"previous_{name}"] = np.where(before, np.roll(found[name], 1), 0)
            found[f"next_{name}"] = np.where(after, np.roll(found[name], -1), 0)
        return found

    def _least_between(self, ranks: Array) -> Array:
        """Each pair's least rank strictly between its words. Neighbours get one of their own."""
        last = np.where(self.right - self.left > 1, ranks[self.right - 1], COMMON_WORDS + 1)
        step = self.left * (COMMON_WORDS + 2)  # restarts the running minimum at each left word
        return (np.minimum.accumulate(last - step) + step).astype(np.int16)


class _NodeArrays:
    def __init__(self, trees: FlatTrees) -> None:
        nodes, sentence = trees.nodes.values, trees.nodes.row_of_value()
        self.label = nodes["label"].astype(np.int64)
        self.parent = nodes["parent"] + trees.nodes.offsets[sentence]
        self.start, self.end, self.head = (
            nodes[place] + trees.words.offsets[sentence] for place in ("start", "end", "head")
        )
        self.of_word = np.flatnonzero(nodes["is_word"])

    def highest_without(self, words: Array, others: Array) -> Array:
        """For each word, the highest node above it that does not hold the other word."""
        nodes, rising = self.of_word[words], np.arange(len(words))
        while len(rising):
            parent, other = self.parent[nodes[rising]], others[rising]
            is_outside = (other < self.start[parent]) | (other >= self.end[parent])
            rising = rising[is_outside]
            nodes[rising] = parent[is_outside]
        return nodes


def _near_pairs(offsets: Array, span: int) -> tuple[Array, Array, Array]:
    """The pairs within each row that fit in a span, and where each item's pairs begin."""
    items = np.arange(offsets[-1])
    later = np.minimum(np.repeat(offsets[1:], np.diff(offsets)) - items, span) - 1
    return np.repeat(items, later), ranges(items + 1, later), offsets_of(later)
