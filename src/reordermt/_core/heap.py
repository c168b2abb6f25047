"""Pairing heaps of item numbers, highest priority first.

A heap is named by its top item, or NONE when empty. Any number of heaps share one array with an
`ENTRY` per item, so none needs a capacity of its own. Of equal priorities the lower item wins.
"""

from reordermt._core.arrays import NONE, Array, record
from reordermt._core.jit import as_int, inline

ENTRY = record(priority="f8", child="i4", sibling="i4")


@inline
def _meld(entries: Array, first: int, second: int) -> int:
    a, b = entries[first].priority, entries[second].priority
    if b > a or (b == a and second < first):
        first, second = second, first
    entries[second].sibling = entries[first].child
    entries[first].child = second
    return first


@inline
def push(entries: Array, top: int, item: int, priority: float) -> int:
    """Add an item, and return the new top."""
    entry = entries[item]
    entry.priority, entry.child, entry.sibling = priority, NONE, NONE
    return item if top == NONE else _meld(entries, top, item)


@inline
def pop(entries: Array, top: int) -> int:
    """Remove the top item, and return the new top."""
    pairs = NONE
    child = as_int(entries[top].child)
    while child != NONE:
        pair, partner = child, as_int(entries[child].sibling)
        child = NONE
        if partner != NONE:
            child = entries[partner].sibling
            pair = _meld(entries, pair, partner)
        entries[pair].sibling = pairs
        pairs = pair
    top = NONE
    while pairs != NONE:
        pair, pairs = pairs, entries[pairs].sibling
        top = pair if top == NONE else _meld(entries, top, pair)
    return top
