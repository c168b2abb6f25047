"""Aligned sentence pairs, laid out for kernels.

Positions count words from the start of the corpus, not of a sentence, so one number finds a word.
"""

from typing import NamedTuple

import numpy as np

from reordermt._alignment.links import rows_between
from reordermt._core.arrays import Array, Ragged, Record, offsets_of, record
from reordermt._core.jit import inline
from reordermt._core.limits import check_fits

# The span on the other side that a word's links cover. It is empty for an unaligned word.
REACH = record(start="i4", end="i4")
FAR = np.iinfo(np.int32).max
_WORDS_AT_A_TIME = 1 << 18  # so that temporary arrays stay small


class Box(NamedTuple):
    """A source span and a target span. Ends are exclusive."""

    source_start: int
    source_end: int
    target_start: int
    target_end: int


class Alignment(NamedTuple):
    source_offsets: Array  # where each pair's words begin
    target_offsets: Array
    source_reach: Array
    target_reach: Array
    sources: Ragged  # for each target word, the source words that it is linked to

    @staticmethod
    def of(links: Ragged, source_offsets: Array, target_offsets: Array) -> "Alignment":
        for side, offsets in (("source", source_offsets), ("target", target_offsets)):
            check_fits(offsets[-1], f"{side} words in training", "Set corpus.max_pairs.")
        source_reach, target_reach = (
            np.empty(o[-1], REACH) for o in (source_offsets, target_offsets)
        )
        sources = Ragged(
            np.empty(len(links.values), np.int32), np.zeros(target_offsets[-1] + 1, np.int64)
        )
        for first, last in Ragged(target_reach, target_offsets).ranges(_WORDS_AT_A_TIME):
            own = rows_between(links, first, last)
            pair = first + own.row_of_value()
            source = (source_offsets[pair] + own.values["source"]).astype(np.int32)
            target = (target_offsets[pair] + own.values["target"]).astype(np.int32)
            start, end = source_offsets[[first, last]]
            source_reach[start:end] = _reach(source - start, target, end - start)
            start, end = target_offsets[[first, last]]
            target_reach[start:end] = _reach(target - start, source, end - start)
            before, after = links.offsets[[first, last]]
            counts = np.bincount(target - start, minlength=end - start)
            sources.offsets[start : end + 1] = before + offsets_of(counts)
            by_target = np.argsort(target.astype(np.int64) << 32 | source, kind="stable")
            sources.values[before:after] = source[by_target]
        return Alignment(source_offsets, target_offsets, source_reach, target_reach, sources)

    def part(self, first: int, last: int) -> "Alignment":
        """The pairs from `first` up to `last`, as a corpus of their own."""
        sources, targets = (
            self.source_offsets[first : last + 1],
            self.target_offsets[first : last + 1],
        )
        ends = self.sources.offsets[targets[0] : targets[-1] + 1]
        source = self.sources.values[ends[0] : ends[-1]] - np.int32(sources[0])
        linked = Ragged(source, ends - ends[0])
        target = linked.row_of_value().astype(np.int32)
        return Alignment(
            sources - sources[0],
            targets - targets[0],
            _reach(source, target, sources[-1] - sources[0]),
            _reach(target, source, targets[-1] - targets[0]),
            linked,
        )


class Bitext(NamedTuple):
    source: Array  # word ids
    target: Array
    alignment: Alignment

    @staticmethod
    def of(source: Ragged, target: Ragged, links: Ragged) -> "Bitext":
        alignment = Alignment.of(links, source.offsets, target.offsets)
        return Bitext(source.values, target.values, alignment)

    def part(self, first: int, last: int) -> "Bitext":
        """The pairs from `first` up to `last`, as a corpus of their own."""
        sources, targets = self.alignment.source_offsets, self.alignment.target_offsets
        return Bitext(
            self.source[sources[first] : sources[last]],
            self.target[targets[first] : targets[last]],
            self.alignment.part(first, last),
        )


def _reach(here: Array, there: Array, words: int) -> Array:
    start, end = np.full(words, FAR, np.int32), np.zeros(words, np.int32)
    np.minimum.at(start, here, there)
    np.maximum.at(end, here, there + 1)
    reach = np.empty(words, REACH)
    reach["start"], reach["end"] = start, end
    return reach


@inline
def is_aligned(reach: Record) -> bool:
    return reach.end > 0


@inline
def widen(reach: Array, start: int, end: int, other_start: int, other_end: int) -> tuple[int, int]:
    """A span of the other side, widened to hold every link of the words from start to end."""
    for word in reach[start:end]:
        other_start, other_end = min(other_start, word.start), max(other_end, word.end)
    return other_start, other_end


@inline
def any_aligned(reach: Array, start: int, end: int) -> bool:
    return widen(reach, start, end, FAR, 0)[1] > 0


@inline
def pair_box(alignment: Alignment, pair: int) -> Box:
    return Box(
        alignment.source_offsets[pair],
        alignment.source_offsets[pair + 1],
        alignment.target_offsets[pair],
        alignment.target_offsets[pair + 1],
    )
