"""From spelt cuts to distinct rules, each with its links and its orientation counts."""

from typing import NamedTuple

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Array, Ragged
from reordermt._core.interner import first_places, numbered, numbered_pairs
from reordermt._tables.evidence import count_occurrences
from reordermt._tables.grammar import rules_of
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS, count_orientations
from reordermt._tables.training.cuts import Spelling
from reordermt._tables.training.link_patterns import most_frequent_links


class Tallied(NamedTuple):
    """Rules, sides and the rest are numbered as they first appear."""

    rule: Array  # of each cut
    example: Array  # the first cut of each rule
    best: tuple[Array, Array]  # the cuts whose links give its two lexical weights
    source_of: Array
    rules: Array  # see grammar.RULE; they point into the three last fields
    sources: Ragged
    targets: Ragged
    links: Ragged
    orientation_counts: Array


def tally(spelling: Spelling, share: Array, orientations: Array, pair: Array | None) -> Tallied:
    """Each cut has a `share` and `orientations`. Given its `pair`, each pair counts once."""
    sources, targets, patterns = map(numbered, spelling)
    rule = numbered_pairs(sources.ids, targets.ids).astype(np.int64)
    example = first_places(rule)
    source_of, target_of = sources.ids[example], targets.ids[example]
    links = patterns.distinct._replace(values=patterns.distinct.values.view(LINK))
    best = most_frequent_links(rule, share, patterns._replace(distinct=links))
    counts = count_orientations(rule, orientations, len(example), pair)
    distinct, counts_of = numbered(Ragged.of_matrix(counts.reshape(-1, DIRECTIONS * ORIENTATIONS)))
    rules = rules_of(sources.distinct, source_of, targets.distinct, target_of)
    rules["occurrences"] = count_occurrences(rule, pair)
    rules["links"], rules["orientation"] = patterns.ids[best[1]], counts_of
    by_class = distinct.values.reshape(-1, DIRECTIONS, ORIENTATIONS)
    sides = sources.distinct, targets.distinct
    return Tallied(rule, example, best, source_of, rules, *sides, links, by_class)
