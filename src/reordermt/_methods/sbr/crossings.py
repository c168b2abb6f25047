"""Selection by crossings: apply the rules that a classifier expects to remove crossing links."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._core import store
from reordermt._core.arrays import Array
from reordermt._core.formats import Format
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._methods.sbr.classifier import swap_probabilities, train
from reordermt._methods.sbr.examples import Examples
from reordermt._methods.sbr.flat_trees import FlatTrees, describe_words
from reordermt._methods.sbr.nodes import Node
from reordermt._methods.sbr.rules import Applied, Rule
from reordermt._methods.sbr.settings import Settings
from reordermt._methods.sbr.swaps import Swap, best_swaps, order_after
from reordermt._methods.sbr.word_pairs import MAX_SPAN, WordPairs

_FORMAT = Format("swap classifier", 1)


class CrossingSelection(NamedTuple):
    weights: Array
    common_words: list[str]
    min_gain: float
    open_phrases: bool

    def save(self, folder: Path) -> None:
        facts = self._asdict()
        store.save(folder, _FORMAT, {"weights": facts.pop("weights")}, **facts)

    @staticmethod
    def load(folder: Path) -> "CrossingSelection":
        stored = store.Stored(folder, _FORMAT)
        facts = (stored.facts[name] for name in CrossingSelection._fields[1:])
        return CrossingSelection(stored.array("weights", np.float32), *facts)

    def reorder(self, trees: Sequence[Node]) -> Iterator[Applied]:
        flat = FlatTrees.of(trees, vocabulary := Vocabulary())
        pairs = WordPairs(flat, describe_words(vocabulary, self.common_words))
        probabilities = swap_probabilities(pairs, self.weights[:, None], np.zeros_like(pairs.left))
        return self.reorder_by(trees, pairs, probabilities)

    def reorder_by(
        self, trees: Iterable[Node], pairs: WordPairs, probabilities: Array
    ) -> Iterator[Applied]:
        for number, tree in enumerate(trees):
            own = slice(pairs.offsets[number], pairs.offsets[number + 1])
            if not (probabilities[own] > 0.5).any():
                yield Applied(list(range(tree.end)), [])
                continue
            left, right = pairs.left[own], pairs.right[own]
            # A pair that swaps with probability p loses p crossings and gains 1 - p.
            gains = np.zeros((tree.end, min(tree.end, MAX_SPAN)))
            gains[left - left[0], right - left] = 2 * probabilities[own] - 1
            swaps = best_swaps(tree, gains, self.min_gain, self.open_phrases)
            yield Applied(order_after(swaps, tree.end), [_rule(tree, s, gains) for s in swaps])


def learn_crossings(
    examples: Examples, trees: Iterator[Node], settings: Settings
) -> tuple[CrossingSelection, Iterator[Applied]]:
    """With the reorderings of the examples' trees, each by weights that never saw its fold."""
    weights = train(examples, settings.folds)
    whole, common = weights[:, -1].copy(), examples.common_words
    selection = CrossingSelection(whole, common, settings.min_gain, settings.open_phrases)

    def reorderings() -> Iterator[Applied]:
        for pairs, _, fold_of_pair in examples.blocks():
            own = islice(trees, len(pairs.offsets) - 1)
            probabilities = swap_probabilities(pairs, weights, fold_of_pair)
            yield from selection.reorder_by(own, pairs, probabilities)

    return selection, reorderings()


def _rule(tree: Node, swap: Swap, gains: Array) -> Rule:
    """A swap, as a rule over the highest nodes of its two blocks."""
    start, middle, end = swap
    left, right = list(tree.covering(start, middle)), list(tree.covering(middle, end))
    nodes = left + right
    gain = sum(gains[word, middle - word : end - word].sum() for word in range(start, middle))
    return Rule(
        tuple(node.label for node in nodes),
        tuple(" ".join(node.words) for node in nodes),
        (*range(len(left), len(nodes)), *range(len(left))),
        float(1 + gain / ((middle - start) * (end - middle))) / 2,
    )
