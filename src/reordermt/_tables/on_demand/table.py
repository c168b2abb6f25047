"""A table that takes the rules of a source side from the corpus when a sentence first needs them.

A side's rules depend only on the corpus, the settings and the side itself. So no translation
depends on the sentences before it, on the threads, or on when the table was last emptied.
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, Protocol

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import NONE, Array, Ragged, offsets_of
from reordermt._core.growing import Growing, GrowingRagged
from reordermt._core.limits import check_fits
from reordermt._core.threads import map_threads
from reordermt._tables.evidence import Counts
from reordermt._tables.grammar import RULE
from reordermt._tables.lookup import Lookup, Sides
from reordermt._tables.on_demand.counting import Extraction, count_rules
from reordermt._tables.on_demand.cutting import EDGES
from reordermt._tables.on_demand.patterns import Patterns
from reordermt._tables.on_demand.sampling import Sampling, draw
from reordermt._tables.on_demand.segments import Segment
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS
from reordermt._tables.prefix_tree import build_tree
from reordermt._tables.training.gaps import Limits

MOST_KEPT = 8_000_000  # rules and patterns, of about 70 bytes; with more, the table is emptied
_WORDS_AT_A_TIME = 2000
_CUTS_AT_A_TIME, _ALL = 1 << 16, np.iinfo(np.int64).max
_FEWEST_SHARED = 64  # patterns that are worth a further thread


class Settings(NamedTuple):
    limits: Limits
    sampling: Sampling
    counts: Counts = "occurrences"


class Companion(Protocol):
    """Something that keeps values for each of the table's rules."""

    def extend(self, extractions: Sequence[Extraction]) -> None:
        """Their rules have joined the table, in this order."""

    def clear(self) -> None: ...


class OnDemandTable:
    """It has the columns of a Grammar, by source side in place of node. They only grow."""

    def __init__(self, segments: Sequence[Segment], settings: Settings) -> None:
        self.segments, self.settings = segments, settings
        self.source_vocabulary, self.target_vocabulary = segments[0].corpus[:2]
        self.orientation_prior = segments[0].corpus.orientation_prior
        self.companions: list[Companion] = []
        self.edition, self._is_pinned, self._lock = 0, False, threading.RLock()
        self._empty()

    def _empty(self) -> None:
        self.edition += 1
        self._patterns = Patterns(self.settings.limits)
        self._side_of = Growing(np.int32)  # EDGES for each pattern; NONE without rules
        self._sources, self._targets = GrowingRagged(np.int32), GrowingRagged(np.int32)
        self._first_rule, self._rules = Growing(np.int64), Growing(RULE)
        self._scores, self._links = Growing(np.float32, 4), GrowingRagged(LINK)
        self._orientation_counts = Growing(np.float32, DIRECTIONS, ORIENTATIONS)
        self._first_rule.add(np.zeros(1))
        self._is_whole = True
        for companion in self.companions:
            companion.clear()

    @property
    def first_rule(self) -> Array:
        return self._first_rule.whole

    @property
    def rules(self) -> Array:
        return self._rules.whole

    @property
    def scores(self) -> Array:
        return self._scores.whole

    @property
    def targets(self) -> Ragged:
        return self._targets.whole

    @property
    def links(self) -> Ragged:
        return self._links.whole

    @property
    def orientation_counts(self) -> Array:
        return self._orientation_counts.whole

    @property
    def total_occurrences(self) -> int:
        return self.segments[0].corpus.cuts

    def source_sides(self, rows: Array) -> Ragged:
        return self._sources.whole.take(np.searchsorted(self.first_rule, rows, side="right") - 1)

    @contextmanager
    def looking_up(self, sentences: Ragged, lookup: Lookup) -> Iterator[Sides]:
        with self._lock:
            is_full = len(self._rules) + len(self._patterns) > MOST_KEPT and not self._is_pinned
            if is_full or not self._is_whole:
                self._empty()
            self._is_pinned |= lookup.lasting
            self._is_whole = False  # and so it stays, if a user interrupts this
            patterns = [
                self._extract_for(sentences.take(np.arange(*run)), lookup)
                for run in sentences.ranges(_WORDS_AT_A_TIME)
            ]
            self._is_whole = True
            yield self._sides_of(np.unique(np.concatenate([np.empty(0, np.int32), *patterns])))

    def _extract_for(self, sentences: Ragged, lookup: Lookup) -> Array:
        """The patterns that fit them."""
        new: list[Extraction] = []

        def look_up(patterns: Array) -> Array:
            shares = max(1, min(lookup.threads, len(patterns) // _FEWEST_SHARED))
            dealt = [patterns[share::shares] for share in range(shares)]
            occurs = np.empty(len(patterns), bool)
            for share, (found, own) in enumerate(map_threads(self._extract, dealt, shares)):
                occurs[share::shares] = found
                new.extend(own)
            return occurs

        patterns = self._patterns.within(sentences, lookup.span, look_up)
        self._side_of.add(np.full(EDGES * len(self._patterns) - len(self._side_of), NONE))
        for extraction in new:
            self._take_in(extraction)
        for companion in self.companions if new else ():
            companion.extend(new)
        return patterns

    def _extract(self, patterns: Array) -> tuple[Array, list[Extraction]]:
        """Whether each occurs, and their rules."""
        (limits, sampling, counts), (first, *later) = self.settings, self.segments
        spelt = self._patterns.spelt(patterns)
        occurs, extractions, done = np.empty(len(patterns), bool), [], 0
        while done < len(patterns):
            rest = Ragged(spelt.values, spelt.offsets[done:])
            samples = [draw(first.corpus.arrays, limits, sampling, rest, _CUTS_AT_A_TIME)]
            own = slice(done, done := done + len(samples[0].outcomes))
            same = Ragged(spelt.values, spelt.offsets[own.start : own.stop + 1])
            samples += (draw(each.corpus.arrays, limits, sampling, same, _ALL) for each in later)
            occurs[own] = np.any([sample.outcomes["occurs"] for sample in samples], axis=0)
            if any(len(sample.cuts) for sample in samples):
                extractions.append(count_rules(self.segments, samples, patterns[own], counts))
        return occurs, extractions

    def _take_in(self, found: Extraction) -> None:
        remedy = "Translate less at a time, or lower `sample_size`."
        check_fits(len(self._rules) + len(found.rules), "rules for these sentences", remedy)
        rules = found.rules.copy()
        rules["target"] += self._targets.add(found.targets)
        rules["links"] += self._links.add(found.links)
        rules["orientation"] += self._orientation_counts.add(found.orientation_counts)
        self._first_rule.add(self._rules.add(rules) + found.first_rule[1:])
        self._scores.add(found.scores)
        first_side = self._sources.add(found.sources)
        self._side_of.whole[found.sides] = first_side + np.arange(len(found.sides))

    def _sides_of(self, patterns: Array) -> Sides:
        sides = self._side_of.whole.reshape(-1, EDGES)[patterns].ravel()
        sides = sides[sides != NONE]
        tree, node = build_tree(self._sources.whole.take(sides))
        first = offsets_of(np.bincount(node, minlength=len(tree.symbol)))
        return Sides(tree, first, sides[np.argsort(node)])
