"""What the sides of a rule are made of. Words are numbered from 0, and markers below it."""

from reordermt._core.jit import inline

FIRST_GAP, SECOND_GAP = -1, -2  # numbered in source order, on both sides
SENTENCE_START, SENTENCE_END = -3, -4
MAX_GAPS = 2


@inline
def is_gap(symbol: int) -> bool:
    return SECOND_GAP <= symbol <= FIRST_GAP


@inline
def gap_symbol(gap: int) -> int:
    return FIRST_GAP - gap


@inline
def gap_number(symbol: int) -> int:
    return FIRST_GAP - symbol
