"""The patterns that sentences hold, found a word longer at a time.

A pattern is looked up only if it occurs both without its last word and without its first
(Lopez 2007). That spares nearly all of the many that the corpus lacks.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of, ranges
from reordermt._core.growing import Growing, GrowingRagged
from reordermt._core.interner import Interner, first_places
from reordermt._tables.prefix_tree import NO_SYMBOL
from reordermt._tables.symbols import FIRST_GAP
from reordermt._tables.training.gaps import Limits

_EMPTY = NONE  # the pattern that single words extend


class _Steps(NamedTuple):
    """A pattern is a shorter one, perhaps a gap, and a word."""

    prefix: Array
    after_gap: Array
    word: Array


class _Places(NamedTuple):
    """Where patterns stand among the words of some sentences."""

    pattern: Array
    end: Array
    limit: Array  # that no longer pattern may pass
    gaps: Array


class Patterns:
    """Numbers the patterns that have been met, and remembers which of them the corpus has."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._numbers = limits, Interner()
        self._suffix = Growing(np.int32)  # the pattern without its first word
        self._occurs = Growing(np.bool_)
        self._symbols = GrowingRagged(np.int32)

    def __len__(self) -> int:
        return len(self._occurs)

    def spelt(self, patterns: Array) -> Ragged:
        """With FIRST_GAP for every gap."""
        return self._symbols.whole.take(patterns)

    def within(self, sentences: Ragged, span: int, look_up: Callable[[Array], Array]) -> Array:
        """Those that occur, and that fit up to `span` words of a sentence.

        `look_up` is asked once about each, and tells whether it occurs.
        """
        words, start = sentences.values, np.arange(len(sentences.values))
        limit = np.minimum(start + span, sentences.offsets[1:][sentences.row_of_value()])
        places = _Places(np.full(len(words), _EMPTY), start, limit, np.zeros_like(start))
        found, length = [np.empty(0, np.int32)], 0
        while len(places.end):
            origin, at = self._next_words(places, length)
            origin, at = origin[words[at] != NO_SYMBOL], at[words[at] != NO_SYMBOL]
            steps = _Steps(places.pattern[origin], at > places.end[origin], words[at])
            patterns = self._numbered(steps, look_up)
            gaps, occurs = places.gaps[origin] + steps.after_gap, self._occurs.whole[patterns]
            places = _Places(*(c[occurs] for c in (patterns, at + 1, places.limit[origin], gaps)))
            found.append(np.unique(places.pattern))
            length += 1
        return np.concatenate(found)

    def _next_words(self, places: _Places, length: int) -> tuple[Array, Array]:
        """Each way to extend patterns of so many words: which of them, and by the word where."""
        limits, symbols = self._limits, length + places.gaps
        fits = symbols < limits.max_source_symbols
        may_follow = fits | ((places.gaps == 0) & (length < limits.max_lexical_source))
        may_skip = (places.gaps < limits.max_gaps) & (symbols + 2 <= limits.max_source_symbols)
        room = places.limit - places.end
        choices = np.where(may_skip & (length > 0), room, np.minimum(room, may_follow))
        return np.repeat(np.arange(len(choices)), choices), ranges(places.end, choices)

    def _numbers_of(self, steps: _Steps) -> Array:
        return self._numbers.add(Ragged.of_matrix(np.stack(steps, axis=1, dtype=np.int32)))

    def _numbered(self, steps: _Steps, look_up: Callable[[Array], Array]) -> Array:
        known, patterns = len(self), self._numbers_of(steps)
        fresh = np.flatnonzero(patterns >= known)
        first = fresh[first_places(patterns[fresh] - known)]
        new = _Steps(*(column[first] for column in steps))
        suffix = self._suffixes_of(new)
        self._suffix.add(suffix)
        occurs = np.ones(len(first), bool)
        occurs[suffix != _EMPTY] = self._occurs.whole[suffix[suffix != _EMPTY]]
        self._symbols.add(self._spell(new, occurs))
        occurs[occurs] = look_up(known + np.flatnonzero(occurs))
        self._occurs.add(occurs)
        return patterns

    def _suffixes_of(self, steps: _Steps) -> Array:
        """All have as many words. Their suffixes were met a round earlier, in the same places."""
        if (steps.prefix == _EMPTY).all():
            return steps.prefix
        shorter = self._suffix.whole[steps.prefix]
        return self._numbers_of(_Steps(shorter, steps.after_gap & (shorter != _EMPTY), steps.word))

    def _spell(self, steps: _Steps, needed: Array) -> Ragged:
        """Those that are not needed stay empty."""
        prefix, after_gap, word = (column[needed] for column in steps)
        before = Ragged.of([]) if (prefix == _EMPTY).all() else self.spelt(prefix)
        known = before.lengths() if before.size else np.zeros(len(word), np.int64)
        lengths = np.zeros(len(needed), np.int64)
        lengths[needed] = known + after_gap + 1
        offsets = offsets_of(lengths)
        symbols = np.full(offsets[-1], FIRST_GAP, np.int32)
        symbols[ranges(offsets[:-1][needed], known)] = before.values
        symbols[offsets[1:][needed] - 1] = word
        return Ragged(symbols, offsets)
