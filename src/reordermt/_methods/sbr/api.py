"""Syntax-based reordering of the source."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from nltk import Tree

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._core.checks import Links, checked_links, require_choice, require_texts
from reordermt._core.errors import InputError
from reordermt._core.formats import new_folder
from reordermt._methods.sbr.learning import learn
from reordermt._methods.sbr.settings import Settings
from reordermt._methods.sbr.table import RuleTable
from reordermt._syntax.trees import trees_in


class Reordered(NamedTuple):
    tokens: list[str]
    order: list[int]  # for each token, where it stood before


class Preorderer:
    """Rules that put a parsed sentence in the target's order. A tree is Penn or CoNLL-U text."""

    def __init__(self, table: RuleTable) -> None:
        self._table = table

    @staticmethod
    def learn(
        trees: Sequence[str],
        links: Sequence[Links],
        selection: Literal["crossings", "frequency"] = "crossings",
    ) -> "Preorderer":
        """From source trees and their (source, target) links. `selection` is the config's key."""
        require_texts(trees, "trees")
        require_choice(selection, ["crossings", "frequency"], "selection")
        parsed = [_tree(text, f"tree {number}") for number, text in enumerate(trees, 1)]
        if not any(parsed):
            raise InputError("there are no trees to learn from", "Give at least one.")
        checked = Ragged.of(map(checked_links, links), LINK)
        return Preorderer(learn(parsed, checked, Settings(selection=selection, folds=0)).table)

    @staticmethod
    def load(folder: str | os.PathLike[str]) -> "Preorderer":
        """What `save` wrote, or the folder `sbr` of a system."""
        return Preorderer(RuleTable.load(Path(folder)))

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Into a new folder."""
        with new_folder(Path(folder)) as draft:
            self._table.save(draft)

    def apply(self, tree: str) -> Reordered:
        parsed = _tree(tree, "the tree")
        words, order = parsed.leaves(), self._table.apply(parsed).order
        return Reordered([words[place] for place in order], order)


def _tree(text: str, name: str) -> Tree:
    trees = trees_in(text.strip().split("\n"), name)
    if len(trees) != 1:
        raise InputError(f"holds {len(trees)} trees", "Give one tree in each string.", name)
    return trees[0]
