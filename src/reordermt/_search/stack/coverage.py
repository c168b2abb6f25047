"""Which source words a hypothesis has translated, and which it may translate next.

No word further than the distortion limit past the first gap can be covered. So coverage is that
gap's position and one word of bits, however long the sentence is.
"""

from typing import NamedTuple

from reordermt._core.jit import as_int, inline

MAX_DISTORTION = 62


class JumpLimits(NamedTuple):
    distance: int  # the longest jump, in words; 0 for monotone search
    jumps: int  # the most jumps in a sentence; 0 for any number


class Coverage(NamedTuple):
    first_gap: int
    ahead: int  # bit i is set if the word at first_gap + i is covered


@inline
def is_covered(coverage: Coverage, word: int) -> bool:
    offset = word - coverage.first_gap
    return offset < 0 or (offset <= MAX_DISTORTION and (coverage.ahead >> offset) & 1 == 1)


@inline
def cover(coverage: Coverage, start: int, end: int) -> Coverage:
    first_gap, ahead = coverage
    if start > first_gap:
        return Coverage(first_gap, ahead | ((1 << (end - start)) - 1) << (start - first_gap))
    ahead = ahead >> (end - start) if ahead else 0
    while ahead & 1:
        ahead, end = ahead >> 1, end + 1
    return Coverage(as_int(end), ahead)


@inline
def gap_end(coverage: Coverage, word: int, length: int) -> int:
    """Where the run of uncovered words ends that a word is in, in a sentence of this length."""
    bits = coverage.ahead >> (word - coverage.first_gap)
    if bits == 0:
        return length
    while bits & 1 == 0:
        bits, word = bits >> 1, word + 1
    return word


@inline
def next_gap(coverage: Coverage, word: int) -> int:
    while is_covered(coverage, word):
        word += 1
    return word


@inline
def is_in_reach(
    limits: JumpLimits, coverage: Coverage, position: int, start: int, end: int
) -> bool:
    """Whether a span is near enough to jump to, and to jump back from to the first gap."""
    return abs(start - position) <= limits.distance and (
        start == coverage.first_gap or end - coverage.first_gap <= limits.distance
    )


@inline
def jumps_needed(limits: JumpLimits, coverage: Coverage, position: int, length: int) -> int:
    """The fewest jumps that finish a sentence: one for each gap, but for one that is at hand."""
    jumps, start = 0, coverage.first_gap
    while start < length:
        end = gap_end(coverage, start, length)
        jumps += start != position or not is_in_reach(limits, coverage, position, start, end)
        start = next_gap(coverage, end)
    return jumps


@inline
def distance_ahead(coverage: Coverage, position: int, covered: int) -> int:
    """The distortion to come (Moore and Quirk 2007): back to the first gap, then over the rest."""
    return abs(position - coverage.first_gap) + covered - coverage.first_gap
