"""Putting scored rules in the order of a table: by source side, then as their targets appeared."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import FAR
from reordermt._core.arrays import Array, Ragged, offsets_of
from reordermt._core.errors import InputError
from reordermt._core.interner import Interner
from reordermt._core.marks import Marks
from reordermt._core.spilling import Budget, RaggedSpool, Sorter, Spool, in_pieces, release
from reordermt._models.estimation import Scored
from reordermt._models.extracted import Extracted
from reordermt._models.extraction import CUT, spell_rules
from reordermt._models.grammar import RULE
from reordermt._models.occurrences import Occurrences
from reordermt._models.prefix_tree import PrefixTree, build_tree
from reordermt._models.tallying import Tally
from reordermt._models.tree_merging import merge_trees

# `place` is a rule's node in its bucket's tree, and later its row.
_KEPT = np.dtype(
    [
        ("first", "i8"),
        ("first_of_target", "i8"),
        ("place", "i4"),
        ("rule", RULE),
        ("scores", "f4", 4),
    ]
)
_OCCURRENCE = np.dtype([("number", "i8"), ("row", "i4")])


class Table(NamedTuple):
    tree: PrefixTree
    first_rule: Array
    rules: Array
    scores: Array
    links: Array  # the estimator's number of each pattern that the rules point to
    orientations: Array  # likewise


class Assembly:
    """The result does not depend on how the rules were split into buckets."""

    def __init__(self, found: Extracted, budget: Budget) -> None:
        self._found, self._budget, self._piece = found, budget, found.piece(budget)
        # The first cuts of the rules that are kept, and of their target sides.
        self._rules, self._targets = Marks(len(found.cuts)), Marks(len(found.cuts))
        self._rows = np.empty(0, np.int32)  # of those rules, in the order of their first cuts

    def table(self, buckets: Iterable[Scored]) -> Table:
        """Call this first."""
        tree, first_rule, by_row = self._sort(*self._collect(buckets))
        rules, scores = Spool(RULE, self._budget), Spool(("f4", 4), self._budget)
        used = {"links": Interner(), "orientation": Interner()}
        for kept in by_row:
            records = np.ascontiguousarray(kept["rule"])
            for field, known in used.items():
                records[field] = known.add(Ragged.of_matrix(records[field][:, None]))
            rules.add(records)
            scores.add(kept["scores"])
        pointed_to = (known.sequences.values for known in used.values())
        return Table(tree, first_rule, rules.whole(), scores.whole(), *pointed_to)

    def _collect(self, buckets: Iterable[Scored]) -> tuple[Ragged, list[PrefixTree]]:
        spool, trees = RaggedSpool(_KEPT, self._budget), []
        for rules, scores, sources, source in buckets:
            tree, node_of_source = build_tree(sources)
            kept = np.empty(len(rules), _KEPT)
            kept["place"], kept["scores"] = node_of_source[source], scores
            for field in ("first", "first_of_target", "rule"):
                kept[field] = rules[field]
            self._rules.add(kept["first"])
            self._targets.add(kept["first_of_target"])
            order = np.argsort(
                node_of_source[source] * len(self._found.cuts) + kept["first_of_target"]
            )
            spool.add_row(kept.take(order))
            trees.append(tree)
        return spool.whole(), trees

    def _sort(self, buckets: Ragged, trees: list[PrefixTree]) -> tuple[PrefixTree, Array, Sorter]:
        if len(buckets.values) > FAR:
            remedy = "Leave some out: see `pruning` in docs/clusters.md."
            raise InputError(f"the table would have over {FAR:,} rules", remedy)
        tree, places = merge_trees(trees)
        trees.clear()
        first_rule = np.zeros(len(tree.symbol) + 1, np.int64)
        for bucket, place in enumerate(places):
            np.add.at(first_rule, place[buckets.row(bucket)["place"]] + 1, 1)
            release(buckets.values)
        np.cumsum(first_rule, out=first_rule)
        self._rows = np.empty(len(buckets.values), np.int32)
        by_row = Sorter(_KEPT, "place", len(self._rows), self._piece, self._budget)
        for bucket, place in enumerate(places):
            kept = np.array(buckets.row(bucket).view(np.uint8)).view(_KEPT)
            release(buckets.values)
            node = kept["place"]
            within = np.arange(len(node)) - offsets_of(np.bincount(node))[node]
            kept["place"] = self._rows[self._rules.rank(kept["first"])] = (
                first_rule[place[node]] + within
            )
            kept["rule"]["target"] = self._targets.rank(kept["first_of_target"])
            by_row.add(kept)
        return tree, first_rule, by_row

    def targets(self) -> Ragged:
        found, spelt = self._found, RaggedSpool(np.int32, self._budget)
        for numbers, cuts in found.numbered(self._piece):
            first = cuts.take(np.flatnonzero(self._targets.has(numbers)))
            spelt.add(spell_rules(found.bitext, found.blocks, first).targets)
        return spelt.whole()

    def occurrences(self, tallies: Sequence[Tally]) -> Occurrences:
        found, budget = self._found, self._budget
        by_number = Sorter(_OCCURRENCE, "number", len(found.cuts), self._piece, budget)
        for tally in tallies:
            for members in in_pieces(tally.members, self._piece):
                chosen = np.flatnonzero(self._rules.has(members["first"]))
                own = np.empty(len(chosen), _OCCURRENCE)
                own["number"] = members["number"][chosen]
                own["row"] = self._rows[self._rules.rank(members["first"][chosen])]
                by_number.add(own)
        cuts, rows = Spool(CUT, budget), Spool(np.int32, budget)
        for (numbers, all_cuts), own in zip(found.numbered(self._piece), by_number, strict=True):
            cuts.add(all_cuts.take(own["number"] - numbers[0]))
            rows.add(own["row"])
        return Occurrences(found.blocks, found.sharing, cuts.whole(), rows.whole())
