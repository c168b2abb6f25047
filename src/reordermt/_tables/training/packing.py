"""Step 4, packing: rules go by source side, and then in the order that their targets appeared.

The result does not depend on how the rules were split into buckets.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Array, Ragged, offsets_of
from reordermt._core.interner import Interner
from reordermt._core.limits import check_fits
from reordermt._core.marks import Marks
from reordermt._core.spilling import RaggedSpool, Sorter, Spool, in_pieces, release
from reordermt._tables.grammar import RULE, Grammar
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS, prior_of
from reordermt._tables.prefix_tree import SMALLER_TABLE, PrefixTree, build_tree
from reordermt._tables.training.counting import Tally
from reordermt._tables.training.cuts import CUT, spell_rules
from reordermt._tables.training.extracting import Extracted
from reordermt._tables.training.occurrences import Occurrences
from reordermt._tables.training.scoring import Scored
from reordermt._tables.training.tree_merging import merge_trees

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


class _Kept(NamedTuple):
    """The rules that pruning has left."""

    buckets: Ragged
    trees: list[PrefixTree]  # of each bucket's source sides
    rules: Marks  # their first cuts,
    targets: Marks  # and those of their target sides


class _Layout(NamedTuple):
    tree: PrefixTree
    first_rule: Array
    by_row: Sorter
    rules: Marks
    targets: Marks
    rows: Array  # of the rules, in the order of their first cuts


def pack(scored: Scored) -> tuple[Grammar, Occurrences]:
    found = scored.found
    layout = _lay_out(found, _collect(scored))
    rules, scores = Spool(RULE, found.budget), Spool(("f4", 4), found.budget)
    used = {"links": Interner(), "orientation": Interner()}
    for kept in layout.by_row:
        records = np.ascontiguousarray(kept["rule"])
        for field, known in used.items():
            records[field] = known.add(Ragged.of_matrix(records[field][:, None]))
        rules.add(records)
        scores.add(kept["scores"])
    links = scored.links.take(used["links"].sequences.values)
    counts = scored.orientations.take(used["orientation"].sequences.values).values
    totals = [np.bincount(each, found.sharing, ORIENTATIONS) for each in found.orientations.T]
    grammar = Grammar(
        found.text.source_vocabulary,
        found.text.target_vocabulary,
        layout.tree,
        layout.first_rule,
        rules.whole(),
        scores.whole(),
        _targets(found, layout.targets),
        Ragged(links.values.view(LINK), links.offsets),
        counts.reshape(-1, DIRECTIONS, ORIENTATIONS).astype(np.float32),
        prior_of(np.array([totals], np.int64)),
    )
    return grammar, _occurrences(found, scored.tallies, layout)


def _collect(scored: Scored) -> _Kept:
    cuts, spool, trees = len(scored.found.cuts), RaggedSpool(_KEPT, scored.found.budget), []
    firsts = {"first": Marks(cuts), "first_of_target": Marks(cuts)}
    total = 0
    for rules, scores, sources, source in scored.buckets:
        total += len(rules)
        check_fits(total, "or more rules in the table", SMALLER_TABLE)
        tree, node_of_source = build_tree(sources)
        kept = np.empty(len(rules), _KEPT)
        kept["place"], kept["scores"], kept["rule"] = node_of_source[source], scores, rules["rule"]
        for field, marks in firsts.items():
            kept[field] = rules[field]
            marks.add(kept[field])
        order = np.argsort(node_of_source[source] * cuts + kept["first_of_target"])
        spool.add_row(kept.take(order))
        trees.append(tree)
    return _Kept(spool.whole(), trees, *firsts.values())


def _lay_out(found: Extracted, collected: _Kept) -> _Layout:
    buckets, trees, rules, targets = collected
    tree, places = merge_trees(trees)
    trees.clear()  # for the memory
    first_rule = np.zeros(len(tree.symbol) + 1, np.int64)
    for bucket, place in enumerate(places):
        np.add.at(first_rule, place[buckets.row(bucket)["place"]] + 1, 1)
        release(buckets.values)
    np.cumsum(first_rule, out=first_rule)
    rows = np.empty(len(buckets.values), np.int32)
    by_row = Sorter(_KEPT, "place", len(rows), found.piece, found.budget)
    for bucket, place in enumerate(places):
        kept = np.array(buckets.row(bucket).view(np.uint8)).view(_KEPT)
        release(buckets.values)
        node = kept["place"]
        within = np.arange(len(node)) - offsets_of(np.bincount(node))[node]
        kept["place"] = rows[rules.rank(kept["first"])] = first_rule[place[node]] + within
        kept["rule"]["target"] = targets.rank(kept["first_of_target"])
        by_row.add(kept)
    return _Layout(tree, first_rule, by_row, rules, targets, rows)


def _targets(found: Extracted, firsts: Marks) -> Ragged:
    spelt = RaggedSpool(np.int32, found.budget)
    for numbers, cuts in found.numbered(found.piece):
        first = cuts.take(np.flatnonzero(firsts.has(numbers)))
        spelt.add(spell_rules(found.text.bitext, found.blocks, first).targets)
    return spelt.whole()


def _occurrences(found: Extracted, tallies: Sequence[Tally], layout: _Layout) -> Occurrences:
    by_number = Sorter(_OCCURRENCE, "number", len(found.cuts), found.piece, found.budget)
    for tally in tallies:
        for members in in_pieces(tally.members, found.piece):
            chosen = np.flatnonzero(layout.rules.has(members["first"]))
            own = np.empty(len(chosen), _OCCURRENCE)
            own["number"] = members["number"][chosen]
            own["row"] = layout.rows[layout.rules.rank(members["first"][chosen])]
            by_number.add(own)
    cuts, rows = Spool(CUT, found.budget), Spool(np.int32, found.budget)
    for (numbers, all_cuts), own in zip(found.numbered(found.piece), by_number, strict=True):
        cuts.add(all_cuts.take(own["number"] - numbers[0]))
        rows.add(own["row"])
    return Occurrences(found.blocks, found.sharing, cuts.whole(), rows.whole())
