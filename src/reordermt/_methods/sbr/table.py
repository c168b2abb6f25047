"""What a system keeps of SBR, and applies to new sentences."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from nltk import Tree

from reordermt._alignment.orders import Reordering
from reordermt._core.errors import InputError
from reordermt._core.formats import REBUILD, Format
from reordermt._methods.sbr.crossings import CrossingSelection
from reordermt._methods.sbr.matching import FrequencySelection
from reordermt._methods.sbr.nodes import Node, reordered_tree
from reordermt._methods.sbr.rules import Applied
from reordermt._syntax.nodes import is_failed

Selection = CrossingSelection | FrequencySelection
_SELECTIONS: dict[str, type[Selection]] = {
    "crossings": CrossingSelection,
    "frequency": FrequencySelection,
}
_FORMAT = Format("reordering model", 1)
_FILE = "selection.json"


class RuleTable(NamedTuple):
    selection: Selection

    def save(self, folder: Path) -> None:
        name = next(name for name, kind in _SELECTIONS.items() if isinstance(self.selection, kind))
        _FORMAT.write(folder / _FILE, {"selection": name})
        self.selection.save(folder)

    @staticmethod
    def load(folder: Path) -> "RuleTable":
        kind = _SELECTIONS.get(str(_FORMAT.read(folder / _FILE).get("selection")))
        if kind is None:
            raise InputError("is damaged", REBUILD, folder / _FILE)
        return RuleTable(kind.load(folder))

    def apply(self, tree: Tree) -> Reordering:
        """A failed parse stays as it is."""
        if is_failed(tree):
            return Reordering(list(range(len(tree.leaves()))), tree, [])
        root = Node.of(tree)
        [(order, rules)] = self.selection.reorder([root])
        return Reordering(order, reordered_tree(root, order), list(map(str, rules)))

    def orders(self, trees: Sequence[Tree]) -> list[list[int]]:
        """As by `apply`, but faster for many trees."""
        roots = [Node.of(tree) for tree in trees if not is_failed(tree)]
        return [order for order, _ in with_failures(trees, self.selection.reorder(roots))]


def with_failures(trees: Iterable[Tree], of_parsed: Iterator[Applied]) -> Iterator[Applied]:
    """A result for every tree, from those for the trees that did not fail."""
    for tree in trees:
        yield Applied(list(range(len(tree.leaves()))), []) if is_failed(tree) else next(of_parsed)
