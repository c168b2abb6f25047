"""Step 3, scoring: first by target side, and then, dealt out anew, by source side.

No sum's order depends on the shards or the buckets, so neither does any score.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.interner import Interner, numbered
from reordermt._core.spilling import Buckets
from reordermt._tables.training.counting import TALLIED, Tally, deal_cuts, distinct_pairs
from reordermt._tables.training.cuts import spell_sources
from reordermt._tables.training.extracting import Extracted
from reordermt._tables.training.pruning import Pruning
from reordermt._tables.training.smoothing import Discounted, Smoother

_BYTES = np.dtype((np.void, TALLIED.itemsize))  # numpy copies records field by field, and slowly
# A rule with the parts of p(f|e): see smoothing.Discounted.
_HALF_SCORED = np.dtype([("tallied", _BYTES), ("own", "f8"), ("spared", "f4"), ("sources", "i4")])


class Bucket(NamedTuple):
    """The rules of some source sides."""

    rules: Array  # see counting.TALLIED
    scores: Array  # p(f|e), its lexical weight, p(e|f) and its lexical weight
    sources: Ragged
    source: Array  # of each rule


class Scored(NamedTuple):
    found: Extracted
    tallies: Sequence[Tally]
    buckets: Iterator[Bucket]  # each is worked out when it is asked for
    links: Ragged  # the patterns, and
    orientations: Ragged  # the flattened counts, that rules point to


def score(
    found: Extracted,
    tallies: Sequence[Tally],
    smoothing: str = "none",
    pruning: Pruning | None = None,
) -> Scored:
    """What all shards have counted. Rules that survive pruning score as they would without it."""
    smoother = Smoother(smoothing, np.sum([tally.having for tally in tallies], axis=0))
    links, orientations = Interner(), Interner()
    by_source = _given_target(found, _merged(tallies, links, orientations), smoother)
    scored = _given_source(found, by_source, smoother, pruning or Pruning())
    return Scored(found, tallies, scored, links.sequences, orientations.sequences)


def _merged(tallies: Sequence[Tally], links: Interner, orientations: Interner) -> Iterator[Array]:
    """The buckets of all shards, pointing into one list of links and one of orientations."""
    for tally in tallies:
        own = {"links": links.add(tally.links), "orientation": orientations.add(tally.orientations)}
        for stored in tally.buckets():
            rules = stored.view(_BYTES).copy().view(TALLIED)
            for field, numbers in own.items():
                rules["rule"][field] = numbers[rules["rule"][field]]
            yield rules


def _given_target(found: Extracted, by_target: Iterable[Array], smoother: Smoother) -> Buckets:
    by_source = Buckets(_HALF_SCORED, math.ceil(len(found.cuts) / found.piece), found.budget)
    hash_of = found.hasher("source")
    for rules in by_target:
        half, target = np.empty(len(rules), _HALF_SCORED), rules["same_target"]
        half["tallied"], half["sources"] = rules.view(_BYTES), np.bincount(target)[target]
        half["own"], half["spared"] = _discount(smoother, rules, target)
        bucket = hash_of(rules["cut"]) % by_source.count
        if found.filter:
            fits = found.filter.fits(found.blocks, rules["cut"])
            half, bucket = half.compress(fits), bucket[fits]
        by_source.add(half, bucket)
    return by_source


def _given_source(
    found: Extracted, by_source: Buckets, smoother: Smoother, pruning: Pruning
) -> Iterator[Bucket]:
    total, all_pairs = smoother.having.sum(), len(found.text.bitext.alignment.source_offsets) - 1
    # These buckets have the cuts of the same source sides.
    dealt = iter(deal_cuts(found, "source", found.piece)) if pruning.needs_pairs else None
    for half in by_source:
        half = half.take(np.argsort(half["tallied"].view(TALLIED)["first"]))
        rules, known, pairs = half["tallied"].view(TALLIED), Interner(), None
        source = known.add(_sources(found, rules["cut"]))
        given_target = Discounted(half["own"], half["spared"])
        given_source = _discount(smoother, rules, source)
        scores = np.empty((len(rules), 4), np.float32)
        scores[:, 0] = np.log(given_target.probability(np.bincount(source)[source] / total))
        scores[:, 2] = np.log(given_source.probability(half["sources"] / total))
        scores[:, 1::2] = rules["lexical"]
        whole = Bucket(rules, scores, known.sequences, source)
        if dealt:
            cuts = next(dealt)["cut"]
            pairs = distinct_pairs(found, cuts, known.add(_sources(found, cuts)))[source]
        yield _only(whole, pruning.keeps(rules, pairs, all_pairs))


def _discount(smoother: Smoother, rules: Array, given: Array) -> Discounted:
    return smoother.discount(rules["count"], rules["rule"]["occurrences"], given)


def _sources(found: Extracted, cuts: Array) -> Ragged:
    return spell_sources(found.text.bitext, found.blocks, np.ascontiguousarray(cuts))


def _only(bucket: Bucket, keeps: Array) -> Bucket:
    if keeps.all():
        return bucket
    kept = numbered(bucket.sources.take(bucket.source[keeps]))
    return Bucket(bucket.rules[keeps], bucket.scores[keeps], kept.distinct, kept.ids)
