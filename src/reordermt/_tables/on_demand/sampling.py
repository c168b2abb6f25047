"""Drawing the cuts of a pattern from an index.

A pattern is a source side without the gaps at its edges: up to three chunks of words. Its rarest
chunk is visited in a seeded order, and the others are sought in the few words around each visit
(Baltescu and Blunsom 2014). One sample serves the pattern with and without gaps at its edges.
"""

import math
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Box
from reordermt._alignment.blocks import BLOCK
from reordermt._core.arena import Arena, claim, collect, size
from reordermt._core.arrays import NONE, Array, Ragged, record
from reordermt._core.hashing import hash_of, mix
from reordermt._core.jit import as_int, inline, kernel
from reordermt._tables.on_demand.index import Index, box_at
from reordermt._tables.on_demand.suffixes import Run, find
from reordermt._tables.symbols import MAX_GAPS, is_gap
from reordermt._tables.training.cuts import CUT
from reordermt._tables.training.gaps import (
    Limits,
    are_apart,
    can_be_gap,
    can_have_gaps,
    is_rule_whole,
    leaves_rule,
    no_gap,
)

GAP_BEFORE, GAP_AFTER, EDGES = 1, 2, 4  # a pattern has a source side for each sum of the first two
_VISITS_PER_DRAW = 8  # where the rest of a pattern is rare, the search gives up after these
_GOLDEN = (math.sqrt(5) - 1) / 2  # steps of this share of a run spread most evenly

_ORIGIN = record(pattern="i4", edges="i4", lexical=("f4", 2))  # of a cut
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


class _Drawing(NamedTuple):
    index: Index
    limits: Limits
    blocks: Arena
    numbers: Arena
    cuts: Arena
    origins: Arena


class _Span(NamedTuple):
    start: int
    end: int


class _Chunks(NamedTuple):
    """Places in a pattern's symbols. A chunk that it lacks is empty."""

    first: _Span
    second: _Span
    third: _Span


class _Match(NamedTuple):
    """Where a pattern stands in the corpus. A gap that it lacks is empty."""

    pattern: int
    symbols: int
    whole: _Span
    first_gap: _Span
    second_gap: _Span


class _Placed(NamedTuple):
    number: int  # NONE for no gap
    box: Box


def draw(index: Index, limits: Limits, sampling: Sampling, patterns: Ragged, enough: int) -> Sample:
    """From the first patterns, until there are `enough` cuts. No pattern bears on another."""
    outcomes, done = np.empty(patterns.size, _OUTCOME), 0

    def fill(*arenas: Arena) -> None:
        nonlocal done
        done = _draw_all(_Drawing(index, limits, *arenas), sampling, patterns, enough, outcomes)

    found = collect(fill, 1 << 19, BLOCK, np.int64, CUT, _ORIGIN)
    return Sample(outcomes[:done], *found)


@kernel
def _draw_all(
    drawing: _Drawing, sampling: Sampling, patterns: Ragged, enough: int, outcomes: Array
) -> int:
    for pattern in range(len(outcomes)):
        if size(drawing.cuts) >= enough:
            return pattern
        symbols = patterns.values[patterns.offsets[pattern] : patterns.offsets[pattern + 1]]
        outcome = outcomes[pattern]
        outcome.occurs, outcome.scale = _draw(drawing, sampling, pattern, symbols)
    return len(outcomes)


@inline
def _draw(
    drawing: _Drawing, sampling: Sampling, pattern: int, symbols: Array
) -> tuple[bool, float]:
    first = _chunk_from(symbols, as_int(0))
    second = _chunk_from(symbols, first.end + 1)
    chunks = _Chunks(first, second, _chunk_from(symbols, second.end + 1))
    anchor, run = _rarest(drawing.index, symbols, chunks)
    wanted = sampling.size if sampling.size else run.size
    most_visits, step = min(run.size, _VISITS_PER_DRAW * wanted), _step_through(run.size)
    turn = mix(hash_of(symbols), sampling.seed) % max(run.size, 1)
    visits, drawn, occurs = 0, 0, False
    while visits < most_visits and drawn < wanted:
        known, place = size(drawing.cuts), as_int(drawing.index.suffixes.values[run.start + turn])
        occurs |= _visit(drawing, pattern, symbols, chunks, anchor, place)
        visits, drawn = visits + 1, drawn + (size(drawing.cuts) > known)
        turn += step - run.size * (turn + step >= run.size)
    return occurs, run.size / max(visits, 1)


@inline
def _chunk_from(symbols: Array, start: int) -> _Span:
    end = start
    while end < len(symbols) and not is_gap(symbols[end]):
        end += 1
    return _Span(start, end)


@inline
def _length(span: _Span) -> int:
    return span.end - span.start


@inline
def _rarest(index: Index, symbols: Array, chunks: _Chunks) -> tuple[_Span, Run]:
    rarest, fewest = chunks.first, Run(as_int(0), len(index.source) + 1)
    for chunk in chunks:
        if _length(chunk):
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
    drawing: _Drawing, pattern: int, symbols: Array, chunks: _Chunks, anchor: _Span, place: int
) -> bool:
    """Cut each match that has the anchor at a place. Whether there was any."""
    text, span, found = drawing.index.source, drawing.limits.max_span, False
    earliest = min(place, max(0, place + _length(anchor) - span))
    starts = _starts(chunks.first, anchor, place, earliest, place)
    for start in range(starts.start, starts.end):
        if not _stands_at(text, start, symbols, chunks.first):
            continue
        end, nowhere = start + _length(chunks.first), _Span(start, start)
        match = _Match(pattern, len(symbols), _Span(start, end), nowhere, nowhere)
        if not _length(chunks.second):
            _cut_match(drawing, match)
            found = True
            continue
        limit = min(start + span, len(text))
        seconds = _starts(chunks.second, anchor, place, end + 1, limit)
        for second in range(seconds.start, seconds.end):
            second_end = second + _length(chunks.second)
            if second_end > limit or not _stands_at(text, second, symbols, chunks.second):
                continue
            gap = _Span(end, second)
            last = chunks.third if _length(chunks.third) else chunks.second
            lasts = _Span(second, second + 1)
            if _length(chunks.third):
                lasts = _starts(last, anchor, place, second_end + 1, limit)
            for at in range(lasts.start, lasts.end):
                whole = _Span(start, at + _length(last))
                if whole.end <= limit and _stands_at(text, at, symbols, last):
                    other = _Span(second_end, max(at, second_end))
                    _cut_match(drawing, _Match(pattern, len(symbols), whole, gap, other))
                    found = True
    return found


@inline
def _starts(chunk: _Span, anchor: _Span, place: int, low: int, high: int) -> _Span:
    """Where a chunk may begin, from `low` and before `high`, given the anchor's place."""
    if chunk.start == anchor.start:
        return _Span(place, place + (low <= place))
    return _Span(low, min(high, place) if chunk.start < anchor.start else high)


@inline
def _stands_at(text: Array, place: int, symbols: Array, chunk: _Span) -> bool:
    for i in range(_length(chunk)):
        if place + i >= len(text) or text[place + i] != symbols[chunk.start + i]:
            return False
    return True


@inline
def _cut_match(drawing: _Drawing, match: _Match) -> None:
    """Try each block around a match. What lies between their edges becomes a gap."""
    blocks, limits, whole = drawing.index.blocks, drawing.limits, match.whole
    inner = (_length(match.first_gap) > 0) + (_length(match.second_gap) > 0)
    for gap in (match.first_gap, match.second_gap):
        if _length(gap) and not _length(_blocks_over(blocks, gap)):
            return
    spare = min(limits.max_gaps - inner, limits.max_source_symbols - match.symbols)
    earliest = min(whole.start, max(0, whole.end - limits.max_span)) if spare > 0 else whole.start
    for start in range(whole.start, earliest - 1, -1):
        before = _Span(start, whole.start)
        if _length(before) and not _length(_blocks_over(blocks, before)):
            continue
        for number in range(blocks.offsets[start], blocks.offsets[start + 1]):
            outer = _Placed(number, box_at(blocks.values[number], start))
            after = _Span(whole.end, outer.box.source_end)
            if _length(after) < 0:
                continue
            if (_length(before) > 0) + (_length(after) > 0) > max(spare, 0):
                break
            first, second = _first_two((before, match.first_gap, match.second_gap, after))
            edges = GAP_BEFORE * (_length(before) > 0) + GAP_AFTER * (_length(after) > 0)
            _cut_block(drawing, match.pattern, edges, outer, first, second)


@inline
def _first_two(spans: tuple[_Span, ...]) -> tuple[_Span, _Span]:
    """Of those that are not empty."""
    first = second = _Span(as_int(0), as_int(0))
    for span in spans:
        if _length(span) and _length(first):
            second = span
        elif _length(span):
            first = span
    return first, second


@inline
def _blocks_over(blocks: Ragged, source: _Span) -> _Span:
    """The numbers of those with just this source side. An empty side has the one block NONE."""
    if not _length(source):
        return _Span(as_int(NONE), as_int(NONE + 1))
    first, stop = blocks.offsets[source.start], blocks.offsets[source.start + 1]
    while first < stop and blocks.values[first].source_length < _length(source):
        first += 1
    end = first
    while end < stop and blocks.values[end].source_length == _length(source):
        end += 1
    return _Span(first, end)


@inline
def _cut_block(
    drawing: _Drawing, pattern: int, edges: int, outer: _Placed, first: _Span, second: _Span
) -> None:
    """Each way to cut two source spans, or fewer, out of a block."""
    index, limits = drawing.index, drawing.limits
    tight = index.blocks.values[outer.number].tight
    if _length(first) and not can_have_gaps(outer.box, tight, limits):
        return
    if not _length(first) and not is_rule_whole(outer.box, tight, limits):
        return
    firsts, seconds = _blocks_over(index.blocks, first), _blocks_over(index.blocks, second)
    for one in range(firsts.start, firsts.end):
        gap, fits = _as_gap(drawing, one, first, outer.box)
        for two in range(seconds.start, seconds.end if fits else seconds.start):
            other, is_rule = _as_gap(drawing, two, second, outer.box)
            if is_rule and two != NONE:
                is_rule = are_apart(gap.box, other.box)
            if is_rule and one != NONE:
                is_rule = leaves_rule(index.links, outer.box, gap.box, other.box, limits)
            if is_rule:
                _add_cut(drawing, pattern, edges, outer, (gap, other))


@inline
def _as_gap(drawing: _Drawing, number: int, source: _Span, outer: Box) -> tuple[_Placed, bool]:
    if number == NONE:
        return _Placed(number, no_gap()), True
    block = drawing.index.blocks.values[number]
    box = box_at(block, source.start)
    return _Placed(number, box), can_be_gap(box, block.tight, outer, drawing.limits)


@inline
def _add_cut(
    drawing: _Drawing, pattern: int, edges: int, outer: _Placed, gaps: tuple[_Placed, _Placed]
) -> None:
    cut, index = drawing.cuts.items[claim(drawing.cuts)], drawing.index
    cut.block = _add_block(drawing, outer)
    for gap in range(MAX_GAPS):
        cut.gaps[gap] = NONE if gaps[gap].number == NONE else _add_block(drawing, gaps[gap])
    origin = drawing.origins.items[claim(drawing.origins)]
    origin.pattern, origin.edges = pattern, edges
    box, one, two = outer.box, gaps[0].box, gaps[1].box
    origin.lexical[0] = _sum_outside(index.source_weights, _source(box), _source(one), _source(two))
    origin.lexical[1] = _sum_outside(index.target_weights, _target(box), _target(one), _target(two))


@inline
def _source(box: Box) -> _Span:
    return _Span(box.source_start, box.source_end)


@inline
def _target(box: Box) -> _Span:
    return _Span(box.target_start, box.target_end)


@inline
def _sum_outside(values: Array, whole: _Span, first: _Span, second: _Span) -> float:
    total = 0.0
    for place in range(whole.start, whole.end):
        if not (first.start <= place < first.end or second.start <= place < second.end):
            total += values[place]
    return total


@inline
def _add_block(drawing: _Drawing, placed: _Placed) -> int:
    drawing.numbers.items[claim(drawing.numbers)] = placed.number
    place = claim(drawing.blocks)
    block = drawing.blocks.items[place]
    block.source_start, block.source_end, block.target_start, block.target_end = placed.box
    return place
