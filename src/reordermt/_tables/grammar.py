"""A Hiero grammar: a prefix tree of source sides, each with its run of rules."""

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Array, Ragged, offsets_of, record
from reordermt._core.formats import Format
from reordermt._core.interner import Interner
from reordermt._core.limits import check_fits
from reordermt._core.store import Stored, holds, save
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._tables.lookup import Lookup, Sides
from reordermt._tables.prefix_tree import ROOT, PrefixTree
from reordermt._tables.symbols import FIRST_GAP

_FORMAT = Format("grammar", 1)

# Target sides, links and orientation counts repeat, so rules point into tables of distinct ones.
RULE = record(
    target="i4",
    links="i4",
    orientation="i4",
    occurrences="i4",  # how often it was extracted, or from how many pairs: see evidence.py
    source_length="u1",  # in symbols
    target_length="u1",
    gaps="u1",
    gap_at_edge="?",  # whether both sides begin, or both end, with the same gap
)
MAX_SYMBOLS = 255


class Grammar(NamedTuple):
    source_vocabulary: Vocabulary
    target_vocabulary: Vocabulary
    tree: PrefixTree
    first_rule: Array  # a node's rules end where the next node's begin
    rules: Array
    scores: Array  # a row of log probabilities per rule
    targets: Ragged
    links: Ragged  # between positions of symbols, gaps included
    orientation_counts: Array  # by direction and orientation
    orientation_prior: Array

    @property
    def total_occurrences(self) -> int:
        return int(self.rules["occurrences"].sum(dtype=np.int64))

    @property
    def edition(self) -> int:
        return 0

    @property
    def sides(self) -> Sides:
        return Sides(self.tree, self.first_rule)

    def looking_up(self, sentences: Ragged, lookup: Lookup) -> AbstractContextManager[Sides]:
        return nullcontext(self.sides)

    def source_sides(self, rows: Array) -> Ragged:
        """The source symbols of some rules, read from their nodes up to the root."""
        offsets = offsets_of(self.rules["source_length"][rows])
        symbols, place = np.empty(offsets[-1], np.int32), offsets[1:]
        node = np.searchsorted(self.first_rule, rows, side="right") - 1
        while (below_root := node != ROOT).any():
            node, place = node[below_root].astype(np.int32), place[below_root] - 1
            symbols[place] = self.tree.symbol[node]
            node = np.searchsorted(self.tree.first_child, node, side="right") - 1
        return Ragged(symbols, offsets)

    def save(self, folder: Path) -> None:
        arrays = self._asdict()
        words = {name: arrays.pop(name).words for name in self._fields if "vocabulary" in name}
        arrays.update(arrays.pop("tree")._asdict())
        save(folder, _FORMAT, arrays, **words)

    @staticmethod
    def is_in(folder: Path) -> bool:
        """A stage that makes tables may have saved an index of the corpus instead."""
        return holds(folder, _FORMAT)

    @staticmethod
    def load(folder: Path) -> "Grammar":
        stored = Stored(folder, _FORMAT)
        return Grammar(
            Vocabulary(stored.facts["source_vocabulary"]),
            Vocabulary(stored.facts["target_vocabulary"]),
            PrefixTree(stored.array("symbol", np.int32), stored.array("first_child", np.int32)),
            stored.array("first_rule", np.int64),
            stored.array("rules", RULE),
            stored.array("scores", np.float32),
            stored.ragged("targets"),
            stored.ragged("links", LINK),
            stored.array("orientation_counts", np.float32),
            stored.array("orientation_prior", np.float64),
        )


def rules_of(sources: Ragged, source: Array, targets: Ragged, target: Array) -> Array:
    """Rule records from the id of each rule's sides. Links and counts are left at 0."""
    longest = max(int(sides.lengths().max(initial=0)) for sides in (sources, targets))
    check_fits(longest, "words on one side of a rule or term", "Split it up.", np.uint8)
    rules = np.zeros(len(source), RULE)
    rules["target"] = target
    rules["source_length"] = sources.lengths()[source]
    rules["target_length"] = targets.lengths()[target]
    rules["gaps"] = sources.count_where(sources.values < 0)[source]
    for source_edge, target_edge in zip(_edges(sources), _edges(targets), strict=True):
        symbol = source_edge[source]
        rules["gap_at_edge"] |= (symbol < 0) & (symbol == target_edge[target])
    return rules


def without_gap_order(targets: Ragged) -> Array:
    """Ids under which `X1 of X2` equals `X2 of X1`: the order belongs to the source side."""
    return Interner().add(Ragged(np.maximum(targets.values, FIRST_GAP), targets.offsets))


def _edges(sides: Ragged) -> tuple[Array, Array]:
    """The first and the last symbol of each side; a word's number if the side is empty."""
    padded = np.append(sides.values, np.int32(0))
    first = np.where(sides.lengths() > 0, sides.offsets[:-1], -1)
    last = np.where(sides.lengths() > 0, sides.offsets[1:] - 1, -1)
    return padded[first], padded[last]
