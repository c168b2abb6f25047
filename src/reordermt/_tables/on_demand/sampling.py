"""Drawing the cuts of a pattern from an index.

A pattern is a source side without the gaps at its edges: up to three chunks of words. Its rarest
chunk is visited in a seeded order, and the others are sought in the few words around each visit
(Baltescu and Blunsom 2014). One sample serves the pattern with and without gaps at its edges.
"""

import math
from typing import NamedTuple

import numpy as np

from reordermt._alignment.blocks import BLOCK
from reordermt._core.arena import Arena, collect, size
from reordermt._core.arrays import NONE, Array, Ragged, record
from reordermt._core.hashing import hash_of, mix
from reordermt._core.jit import as_int, inline, kernel
from reordermt._core.prefetching import prefetch
from reordermt._tables.on_demand.cutting import ORIGIN, Drawing, Match, Span, cut_match, length_of
from reordermt._tables.on_demand.index import Index
from reordermt._tables.on_demand.suffixes import Run, find
from reordermt._tables.symbols import is_gap
from reordermt._tables.training.cuts import CUT
from reordermt._tables.training.gaps import (
    Limits,
)

_VISITS_PER_DRAW = 5  # where the rest of a pattern is rare, the search gives up after these
_AHEAD = 32  # places whose memory is fetched together
_GOLDEN = (math.sqrt(5) - 1) / 2  # steps of this share of a run spread most evenly

_OUTCOME = record(occurs="?", scale="f8")  # of a pattern: its corpus is `scale` times its sample


class Sampling(NamedTuple):
    size: int  # the places in the corpus that a pattern takes rules from; 0 for all
    seed: int


class Sample(NamedTuple):
    outcomes: Array  # of the patterns that were done
    blocks: Array  # without their pairs. One may be listed many times
    numbers: Array  # of those in the index
    cuts: Array
    origins: Array


class _Chunks(NamedTuple):
    """Places in a pattern's symbols. A chunk that it lacks is empty."""

    first: Span
    second: Span
    third: Span


def draw(index: Index, limits: Limits, sampling: Sampling, patterns: Ragged, enough: int) -> Sample:
    """From the first patterns, until there are `enough` cuts. No pattern bears on another."""
    outcomes, done = np.empty(patterns.size, _OUTCOME), 0

    def fill(*arenas: Arena) -> None:
        nonlocal done
        done = _draw_all(
            Drawing(index, limits, np.empty(_AHEAD, np.int64), *arenas),
            sampling,
            patterns,
            enough,
            outcomes,
        )

    found = collect(fill, 1 << 19, BLOCK, np.int64, CUT, ORIGIN)
    return Sample(outcomes[:done], *found)


@kernel
def _draw_all(
    drawing: Drawing, sampling: Sampling, patterns: Ragged, enough: int, outcomes: Array
) -> int:
    for pattern in range(len(outcomes)):
        if size(drawing.cuts) >= enough:
            return pattern
        symbols = patterns.values[patterns.offsets[pattern] : patterns.offsets[pattern + 1]]
        outcome = outcomes[pattern]
        outcome.occurs, outcome.scale = _draw(drawing, sampling, pattern, symbols)
    return len(outcomes)


@inline
def _draw(drawing: Drawing, sampling: Sampling, pattern: int, symbols: Array) -> tuple[bool, float]:
    first = _chunk_from(symbols, as_int(0))
    second = _chunk_from(symbols, first.end + 1)
    chunks = _Chunks(first, second, _chunk_from(symbols, second.end + 1))
    anchor, run = _rarest(drawing.corpus, symbols, chunks)
    wanted = sampling.size if sampling.size else run.size
    most_visits, step = min(run.size, _VISITS_PER_DRAW * wanted), _step_through(run.size)
    turn = mix(hash_of(symbols), sampling.seed) % max(run.size, 1)
    visits, drawn, occurs = 0, 0, False
    while visits < most_visits:
        places = drawing.places[: min(len(drawing.places), most_visits - visits)]
        for i in range(len(places)):
            places[i] = drawing.corpus.suffixes.values[run.start + turn]
            turn += step - run.size * (turn + step >= run.size)
        _screen(drawing, symbols, chunks, anchor, places)
        for place in places:
            known, visits = size(drawing.cuts), visits + 1
            if place != NONE:
                occurs |= _visit(drawing, pattern, symbols, chunks, anchor, place)
                drawn += size(drawing.cuts) > known
                if drawn == wanted:
                    return True, run.size / visits
    return occurs, run.size / max(visits, 1)


@inline
def _screen(drawing: Drawing, symbols: Array, chunks: _Chunks, anchor: Span, places: Array) -> None:
    """Strike out the places that lack a chunk's first word nearby, and fetch the others' blocks.

    This changes no result. Each pass lets the cache misses of all places overlap.
    """
    text, blocks, reach = drawing.corpus.source, drawing.corpus.blocks, drawing.limits.max_span
    for place in places:
        prefetch(text, place - reach // 2)
        prefetch(text, place + reach // 2)
    for chunk in chunks:
        if length_of(chunk) and chunk.start != anchor.start:
            offset = 1 - reach if chunk.start < anchor.start else 2
            for i in range(len(places)):
                if places[i] != NONE and not _has(
                    text, places[i] + offset, reach - 2, symbols[chunk.start]
                ):
                    places[i] = NONE
    for place in places:
        prefetch(blocks.offsets, place)
    for place in places:
        if place != NONE:
            prefetch(blocks.values, blocks.offsets[place])


@inline
def _has(text: Array, start: int, length: int, word: int) -> bool:
    found = False
    for other in text[max(start, 0) : max(start + length, 0)]:
        found |= other == word
    return found


@inline
def _chunk_from(symbols: Array, start: int) -> Span:
    end = start
    while end < len(symbols) and not is_gap(symbols[end]):
        end += 1
    return Span(start, end)


@inline
def _rarest(index: Index, symbols: Array, chunks: _Chunks) -> tuple[Span, Run]:
    rarest, fewest = chunks.first, Run(as_int(0), len(index.source) + 1)
    for chunk in chunks:
        if length_of(chunk):
            run = find(index.source, index.suffixes, symbols[chunk.start : chunk.end])
            if run.size < fewest.size:
                rarest, fewest = chunk, run
    return rarest, fewest


@inline
def _step_through(places: int) -> int:
    """A step that reaches each of so many places, in a circle, before any twice."""
    step = max(1, int(places * _GOLDEN))
    while places > 1 and math.gcd(step, places) != 1:
        step += 1
    return step


@inline
def _visit(
    drawing: Drawing, pattern: int, symbols: Array, chunks: _Chunks, anchor: Span, place: int
) -> bool:
    """Cut each match that has the anchor at a place. Whether there was any."""
    text, span, found = drawing.corpus.source, drawing.limits.max_span, False
    earliest = min(place, max(0, place + length_of(anchor) - span))
    starts = _starts(chunks.first, anchor, place, earliest, place)
    for start in range(starts.start, starts.end):
        if not _stands_at(text, start, symbols, chunks.first):
            continue
        end, nowhere = start + length_of(chunks.first), Span(start, start)
        match = Match(pattern, len(symbols), Span(start, end), nowhere, nowhere)
        if not length_of(chunks.second):
            cut_match(drawing, match)
            found = True
            continue
        limit = min(start + span, len(text))
        seconds = _starts(chunks.second, anchor, place, end + 1, limit)
        for second in range(seconds.start, seconds.end):
            second_end = second + length_of(chunks.second)
            if second_end > limit or not _stands_at(text, second, symbols, chunks.second):
                continue
            gap = Span(end, second)
            last = chunks.third if length_of(chunks.third) else chunks.second
            lasts = Span(second, second + 1)
            if length_of(chunks.third):
                lasts = _starts(last, anchor, place, second_end + 1, limit)
            for at in range(lasts.start, lasts.end):
                whole = Span(start, at + length_of(last))
                if whole.end <= limit and _stands_at(text, at, symbols, last):
                    other = Span(second_end, max(at, second_end))
                    cut_match(drawing, Match(pattern, len(symbols), whole, gap, other))
                    found = True
    return found


@inline
def _starts(chunk: Span, anchor: Span, place: int, low: int, high: int) -> Span:
    """Where a chunk may begin, from `low` and before `high`, given the anchor's place."""
    if chunk.start == anchor.start:
        return Span(place, place + (low <= place))
    return Span(low, min(high, place) if chunk.start < anchor.start else high)


@inline
def _stands_at(text: Array, place: int, symbols: Array, chunk: Span) -> bool:
    for i in range(length_of(chunk)):
        if place + i >= len(text) or text[place + i] != symbols[chunk.start + i]:
            return False
    return True
