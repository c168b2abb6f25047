"""The cuts that one match of a pattern yields: those that offline extraction finds there."""

from typing import NamedTuple

from reordermt._alignment.bitext import Box
from reordermt._core.arena import Arena, claim
from reordermt._core.arrays import NONE, Array, Ragged, record
from reordermt._core.jit import as_int, inline
from reordermt._tables.on_demand.index import Index, box_at
from reordermt._tables.symbols import MAX_GAPS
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
ORIGIN = record(pattern="i4", edges="i4", lexical=("f4", 2))  # of a cut


class Drawing(NamedTuple):
    corpus: Index
    limits: Limits
    places: Array  # room for those that are about to be visited
    blocks: Arena
    numbers: Arena
    cuts: Arena
    origins: Arena


class Span(NamedTuple):
    start: int
    end: int


class Match(NamedTuple):
    """Where a pattern stands in the corpus. A gap that it lacks is empty."""

    pattern: int
    symbols: int
    whole: Span
    first_gap: Span
    second_gap: Span


class _Placed(NamedTuple):
    number: int  # NONE for no gap
    box: Box


@inline
def length_of(span: Span) -> int:
    return span.end - span.start


@inline
def cut_match(drawing: Drawing, match: Match) -> None:
    """Try each block around a match. What lies between their edges becomes a gap."""
    blocks, limits, whole = drawing.corpus.blocks, drawing.limits, match.whole
    inner = (length_of(match.first_gap) > 0) + (length_of(match.second_gap) > 0)
    for gap in (match.first_gap, match.second_gap):
        if length_of(gap) and not length_of(_blocks_over(blocks, gap)):
            return
    spare = min(limits.max_gaps - inner, limits.max_source_symbols - match.symbols)
    earliest = min(whole.start, max(0, whole.end - limits.max_span)) if spare > 0 else whole.start
    for start in range(whole.start, earliest - 1, -1):
        before = Span(start, whole.start)
        if length_of(before) and not length_of(_blocks_over(blocks, before)):
            continue
        for number in range(blocks.offsets[start], blocks.offsets[start + 1]):
            outer = _Placed(number, box_at(blocks.values[number], start))
            after = Span(whole.end, outer.box.source_end)
            if length_of(after) < 0:
                continue
            if (length_of(before) > 0) + (length_of(after) > 0) > max(spare, 0):
                break
            first, second = _first_two((before, match.first_gap, match.second_gap, after))
            edges = GAP_BEFORE * (length_of(before) > 0) + GAP_AFTER * (length_of(after) > 0)
            _cut_block(drawing, match.pattern, edges, outer, first, second)


@inline
def _first_two(spans: tuple[Span, ...]) -> tuple[Span, Span]:
    """Of those that are not empty."""
    first = second = Span(as_int(0), as_int(0))
    for span in spans:
        if length_of(span) and length_of(first):
            second = span
        elif length_of(span):
            first = span
    return first, second


@inline
def _blocks_over(blocks: Ragged, source: Span) -> Span:
    """The numbers of those with just this source side. An empty side has the one block NONE."""
    if not length_of(source):
        return Span(as_int(NONE), as_int(NONE + 1))
    first, stop = blocks.offsets[source.start], blocks.offsets[source.start + 1]
    while first < stop and blocks.values[first].source_length < length_of(source):
        first += 1
    end = first
    while end < stop and blocks.values[end].source_length == length_of(source):
        end += 1
    return Span(first, end)


@inline
def _cut_block(
    drawing: Drawing, pattern: int, edges: int, outer: _Placed, first: Span, second: Span
) -> None:
    """Each way to cut two source spans, or fewer, out of a block."""
    index, limits = drawing.corpus, drawing.limits
    tight = index.blocks.values[outer.number].tight
    if length_of(first) and not can_have_gaps(outer.box, tight, limits):
        return
    if not length_of(first) and not is_rule_whole(outer.box, tight, limits):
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
def _as_gap(drawing: Drawing, number: int, source: Span, outer: Box) -> tuple[_Placed, bool]:
    if number == NONE:
        return _Placed(number, no_gap()), True
    block = drawing.corpus.blocks.values[number]
    box = box_at(block, source.start)
    return _Placed(number, box), can_be_gap(box, block.tight, outer, drawing.limits)


@inline
def _add_cut(
    drawing: Drawing, pattern: int, edges: int, outer: _Placed, gaps: tuple[_Placed, _Placed]
) -> None:
    cut, index = drawing.cuts.items[claim(drawing.cuts)], drawing.corpus
    cut.block = _add_block(drawing, outer)
    for gap in range(MAX_GAPS):
        cut.gaps[gap] = NONE if gaps[gap].number == NONE else _add_block(drawing, gaps[gap])
    origin = drawing.origins.items[claim(drawing.origins)]
    origin.pattern, origin.edges = pattern, edges
    box, one, two = outer.box, gaps[0].box, gaps[1].box
    origin.lexical[0] = _sum_outside(index.source_weights, _source(box), _source(one), _source(two))
    origin.lexical[1] = _sum_outside(index.target_weights, _target(box), _target(one), _target(two))


@inline
def _source(box: Box) -> Span:
    return Span(box.source_start, box.source_end)


@inline
def _target(box: Box) -> Span:
    return Span(box.target_start, box.target_end)


@inline
def _sum_outside(values: Array, whole: Span, first: Span, second: Span) -> float:
    total = 0.0
    for place in range(whole.start, whole.end):
        if not (first.start <= place < first.end or second.start <= place < second.end):
            total += values[place]
    return total


@inline
def _add_block(drawing: Drawing, placed: _Placed) -> int:
    drawing.numbers.items[claim(drawing.numbers)] = placed.number
    place = claim(drawing.blocks)
    block = drawing.blocks.items[place]
    block.source_start, block.source_end, block.target_start, block.target_end = placed.box
    return place
