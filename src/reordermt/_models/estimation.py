"""From counts to scores: first by target side, and then, dealt out anew, by source side."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.interner import Interner, numbered
from reordermt._core.spilling import Buckets, Budget
from reordermt._models.extracted import Extracted
from reordermt._models.extraction import spell_sources
from reordermt._models.pruning import Pruner
from reordermt._models.smoothing import Discounted, Smoother, counts_of_counts
from reordermt._models.tallying import TALLIED, Tally, deal_cuts, distinct_pairs


class Scored(NamedTuple):
    """The rules of some source sides."""

    rules: Array  # see tallying.TALLIED
    scores: Array  # p(f|e), its lexical weight, p(e|f) and its lexical weight
    sources: Ragged
    source: Array  # of each rule


class Estimator:
    """No sum's order depends on the shards or the buckets, so neither does any score."""

    def __init__(self, found: Extracted, tallies: Sequence[Tally], smoothing: str) -> None:
        self._found, self._tallies = found, tallies
        self.links, self.orientations = Interner(), Interner()  # what the scored rules point to
        self.rules = sum(len(tally.rules.values) for tally in tallies)
        buckets = (rules for tally in tallies for rules in tally.buckets())
        counted = () if smoothing == "none" else (r["rule"]["occurrences"] for r in buckets)
        self._smoother = Smoother(smoothing, counts_of_counts(counted))

    def scored(self, pruner: Pruner, budget: Budget) -> Iterator[Scored]:
        """The rules that survive pruning, with the scores that they have without it."""
        found, hash_of = self._found, self._found.hasher("source")
        piece = found.piece(budget)
        by_source = Buckets(TALLIED, math.ceil(len(found.cuts) / piece), budget)
        for rules in self._discounted_by_target():
            by_source.add(rules, hash_of(rules["cut"]) % by_source.count)
        # These buckets have the cuts of the same source sides.
        all_cuts = iter(deal_cuts(found, hash_of, piece, budget)) if pruner.needs_pairs else None
        for rules in by_source:
            rules = rules.take(np.argsort(rules["first"]))
            yield self._score(rules, pruner, next(all_cuts)["cut"] if all_cuts else None)

    def _discounted_by_target(self) -> Iterator[Array]:
        for tally in self._tallies:
            links, orientations = (
                self.links.add(tally.links),
                self.orientations.add(tally.orientations),
            )
            for stored in tally.buckets():
                rules = stored.view(np.uint8).copy().view(TALLIED)  # faster than field by field
                rule, target = rules["rule"], rules["same_target"]
                rule["links"] = links[rule["links"]]
                rule["orientation"] = orientations[rule["orientation"]]
                rules["own"], rules["spared"] = self._discount(rules, target)
                rules["sources_of_target"] = np.bincount(target)[target]
                yield rules

    def _discount(self, rules: Array, given: Array) -> Discounted:
        return self._smoother.discount(rules["count"], rules["rule"]["occurrences"], given)

    def _score(self, rules: Array, pruner: Pruner, all_cuts: Array | None) -> Scored:
        found, known = self._found, Interner()

        def source_of(cuts: Array) -> Array:
            return known.add(spell_sources(found.bitext, found.blocks, np.ascontiguousarray(cuts)))

        source = source_of(rules["cut"])
        given_target = Discounted(rules["own"], rules["spared"])
        given_source = self._discount(rules, source)
        scores = np.empty((len(rules), 4), np.float32)
        scores[:, 0] = np.log(given_target.probability(np.bincount(source)[source] / self.rules))
        scores[:, 2] = np.log(given_source.probability(rules["sources_of_target"] / self.rules))
        scores[:, 1::2] = rules["lexical"]
        pairs = None if all_cuts is None else distinct_pairs(found, all_cuts, source_of(all_cuts))
        keeps = pruner.keeps(rules, known.sequences, source, pairs)
        if keeps.all():
            return Scored(rules, scores, known.sequences, source)
        kept = numbered(known.sequences.take(source[keeps]))
        return Scored(rules[keeps], scores[keeps], kept.distinct, kept.ids)
