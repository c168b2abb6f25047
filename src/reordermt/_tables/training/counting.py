"""Step 2, counting. Cuts are dealt into buckets by their target words, and each is counted alone.

So a bucket has all occurrences of its rules and of their target sides, and a shard of a job can
take some of the buckets.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.formats import Format
from reordermt._core.interner import Interner, first_places, numbered, numbered_pairs
from reordermt._core.limits import check_fits
from reordermt._core.spilling import Buckets, RaggedSpool, Spool, release
from reordermt._core.store import Stored, save
from reordermt._core.threads import map_threads
from reordermt._corpus.training_set import SIDES, Side
from reordermt._tables.evidence import Counts, count_occurrences, once_a_pair
from reordermt._tables.grammar import RULE, without_gap_order
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS
from reordermt._tables.prefix_tree import SMALLER_TABLE
from reordermt._tables.training.cuts import CUT, spell_rules
from reordermt._tables.training.extracting import Extracted
from reordermt._tables.training.lexicon import word_weights
from reordermt._tables.training.smoothing import counts_of_counts
from reordermt._tables.training.tallying import tally

_FORMAT = Format("rule-tally", 3)
_Result = TypeVar("_Result")

# A rule is known by the number of its first cut, and so is a target side.
TALLIED = np.dtype(
    [
        ("first", "i8"),
        ("first_of_target", "i8"),
        ("count", "f8"),
        ("cut", CUT),  # one that spells it
        ("rule", RULE),
        ("lexical", "f4", 2),  # the log weights of the source and of the target
        ("same_target", "i4"),  # within its bucket, and whatever the order of gaps
        ("pairs", "i4"),  # that it was extracted from
        ("pairs_of_target", "i4"),
    ]
)
MEMBER = np.dtype([("number", "i8"), ("first", "i8")])  # a cut, and its rule
_DEALT = np.dtype([("number", "i8"), ("cut", CUT)])


class Tally(NamedTuple):
    rules: Ragged  # a row per bucket
    members: Array
    links: Ragged  # the patterns, and
    orientations: Ragged  # the flattened counts, that rules point to
    having: Array  # see smoothing.Smoother

    def buckets(self) -> Iterator[Array]:
        for bucket in range(self.rules.size):
            yield np.asarray(self.rules.row(bucket))
            release(self.rules.values)

    def save(self, folder: Path) -> None:
        save(folder, _FORMAT, self._asdict())

    @staticmethod
    def load(folder: Path) -> "Tally":
        stored = Stored(folder, _FORMAT)
        return Tally(
            stored.ragged("rules", TALLIED),
            stored.array("members", MEMBER),
            stored.ragged("links"),
            stored.ragged("orientations"),
            stored.array("having", np.int64),
        )


class _Counted(NamedTuple):
    """One bucket."""

    rules: Array
    members: Array
    links: Ragged
    orientations: Ragged


def count(
    found: Extracted,
    threads: int = 1,
    shard: tuple[int, int] = (0, 1),
    count_pairs: bool = False,
    counts: Counts = "occurrences",
) -> Tally:
    """Count the rules of one of so many shards. Only significance needs `count_pairs`."""
    having = _count_dropped(found, threads, shard, counts)
    lexical = list(map(found.summer, SIDES, word_weights(found.text.bitext)))
    count_bucket = partial(_count, found, lexical, count_pairs, counts)
    rules, members = RaggedSpool(TALLIED, found.budget), Spool(MEMBER, found.budget)
    links, orientations = Interner(), Interner()
    for counted in _map_buckets(count_bucket, found, threads, shard):
        rule = counted.rules["rule"]
        rule["links"] = links.add(counted.links)[rule["links"]]
        rule["orientation"] = orientations.add(counted.orientations)[rule["orientation"]]
        rules.add_row(counted.rules)
        members.add(counted.members)
        having += counts_of_counts([rule["occurrences"]])
    return Tally(rules.whole(), members.whole(), links.sequences, orientations.sequences, having)


def _map_buckets(
    function: Callable[[Array], _Result], found: Extracted, threads: int, shard: tuple[int, int]
) -> Iterator[_Result]:
    waiting = iter(deal_cuts(found, "target", math.ceil(found.piece / threads), shard))
    while some := list(islice(waiting, threads)):
        yield from map_threads(function, some, threads)


def _count_dropped(found: Extracted, threads: int, shard: tuple[int, int], unit: Counts) -> Array:
    """The counts of counts of the rules that the filter dropped. Nothing else of them is needed."""

    def occurrences(dealt: Array) -> Array:
        cuts = np.ascontiguousarray(dealt["cut"])
        sources, targets, _ = spell_rules(found.text.bitext, found.blocks, cuts)
        rule = numbered_pairs(numbered(sources).ids, numbered(targets).ids)
        return count_occurrences(rule, _pairs_of(found, cuts, unit))

    if not len(found.dropped):
        return counts_of_counts([])
    dropped = found._replace(cuts=found.dropped)
    return counts_of_counts(_map_buckets(occurrences, dropped, threads, shard))


def _pairs_of(found: Extracted, cuts: Array, unit: Counts) -> Array | None:
    return found.blocks["pair"][cuts["block"]] if unit == "pairs" else None


def deal_cuts(found: Extracted, side: Side, piece: int, shard: tuple[int, int] = (0, 1)) -> Buckets:
    """Buckets of about `piece` cuts, with their numbers. Those that share a side stay together."""
    (own, shards), hash_of = shard, found.hasher(side)
    buckets = Buckets(_DEALT, math.ceil(len(found.cuts) / shards / piece), found.budget)
    for numbers, cuts in found.numbered(piece):
        rest, owner = np.divmod(hash_of(cuts), shards)
        chosen = np.flatnonzero(owner == own)
        dealt = np.empty(len(chosen), _DEALT)
        dealt["number"], dealt["cut"] = numbers[chosen], cuts.take(chosen)
        buckets.add(dealt, rest[chosen] % buckets.count)
    return buckets


def distinct_pairs(found: Extracted, cuts: Array, group: Array) -> Array:
    """For each group of cuts, the number of sentence pairs that they come from."""
    return np.bincount(once_a_pair(group, found.blocks["pair"][cuts["block"]]))


def _count(
    found: Extracted,
    lexical: list[Callable[[Array], Array]],
    count_pairs: bool,
    unit: Counts,
    dealt: Array,
) -> _Counted:
    check_fits(len(dealt), "occurrences of rules to count together", SMALLER_TABLE)
    numbers, cuts = dealt["number"], np.ascontiguousarray(dealt["cut"])
    spelling = spell_rules(found.text.bitext, found.blocks, cuts)
    share = 1 / found.sharing[cuts["block"]]
    own = tally(spelling, share, found.orientations[cuts["block"]], _pairs_of(found, cuts, unit))
    rule, example, target_of = own.rule, own.example, own.rules["target"]
    same_target = without_gap_order(own.targets)[target_of]
    rules = np.zeros(len(example), TALLIED)
    rules["first"], rules["cut"], rules["rule"] = numbers[example], cuts.take(example), own.rules
    rules["first_of_target"] = numbers[example[first_places(target_of)]][target_of]
    rules["count"], rules["same_target"] = np.bincount(rule, share), same_target
    for side, (weight_of, chosen) in enumerate(zip(lexical, own.best, strict=True)):
        rules["lexical"][:, side] = weight_of(cuts.take(chosen))
    if count_pairs:
        rules["pairs"] = distinct_pairs(found, cuts, rule)
        of_target = distinct_pairs(found, cuts, same_target[rule])
        rules["pairs_of_target"] = of_target[rules["same_target"]]
    members = np.empty(len(cuts), MEMBER)
    members["number"], members["first"] = numbers, numbers[example][rule]
    links = own.links._replace(values=own.links.values.view(np.int32))
    counts = own.orientation_counts.reshape(-1, DIRECTIONS * ORIENTATIONS)
    return _Counted(rules, members, links, Ragged.of_matrix(counts))
