"""Finding the pairs of numbers whose exclusive or is one of some keys.

Every pair of a group is tried, and nearly all fail at one bit of a filter. Numbers are sorted and
taken in tiles, so that a tile's pairs agree in their high bits and read a part of the filter that
the processor's cache can hold.
"""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, offsets_of, record
from reordermt._core.jit import as_int, inline, kernel
from reordermt._core.limits import check_fits
from reordermt._lm.ngrams import TOO_LARGE

_PAIR = record(left="i4", right="i4", key="i4")
_TILE = 512
_FILTER_BITS = 6  # the log of the filter's bits for each bucket, which make one 64-bit word
_SPARE_PAIRS = 1024  # Two pairs can share a key by chance. KenLM then knows both, and so do we.


class Terms(NamedTuple):
    """Numbers by group, sorted within each."""

    values: Array
    rows: Array  # where each one came from
    offsets: Array

    @staticmethod
    def of(values: Array, group: Array, groups: int) -> "Terms":
        rows = np.argsort(values)
        rows = rows[np.argsort(group[rows], kind="stable")]
        offsets = offsets_of(np.bincount(group, minlength=groups))
        return Terms(values[rows].view(np.int64), rows, offsets)


class _Keys(NamedTuple):
    """Keys in buckets, by their high bits."""

    values: Array
    offsets: Array
    filter: Array  # for each bucket, a bit for each value that its keys' next bits have
    shift: int  # which leaves a key's bucket and those next bits


def pair_count(left: Terms, right: Terms) -> float:
    return float(np.diff(left.offsets).astype(np.float64) @ np.diff(right.offsets))


def matching_pairs(left: Terms, right: Terms, keys: Array) -> Array:
    """The rows of each pair of one group that makes a key, and the row of that key."""
    most = max(len(left.rows), len(keys) + _SPARE_PAIRS)
    check_fits(most, "n-grams of one order in the language model", TOO_LARGE)
    rows = np.argsort(keys)
    pairs = np.zeros(len(keys) + _SPARE_PAIRS, _PAIR)
    pairs = pairs[: _search(left, right, _indexed(keys[rows]), pairs)]
    pairs["key"] = rows[pairs["key"]]
    return pairs


def _indexed(keys: Array) -> _Keys:
    bucket_bits = len(keys).bit_length()
    shift = 64 - bucket_bits - _FILTER_BITS
    buckets, bits = np.divmod((keys >> np.uint64(shift)).astype(np.int64), 1 << _FILTER_BITS)
    words = np.zeros(1 << bucket_bits, np.int64)
    np.bitwise_or.at(words, buckets, 1 << bits)
    offsets = offsets_of(np.bincount(buckets, minlength=len(words)))
    return _Keys(keys.view(np.int64), offsets, words, shift)


@inline
def _find(keys: _Keys, value: int) -> int:
    high = value >> keys.shift
    bucket = np.uint64(high >> _FILTER_BITS & len(keys.filter) - 1)  # unsigned indexing is faster
    if keys.filter[bucket] >> (high & (1 << _FILTER_BITS) - 1) & 1:
        for place in range(keys.offsets[bucket], keys.offsets[as_int(bucket) + 1]):
            if keys.values[place] == value:
                return place
    return NONE


@kernel
def _search(left: Terms, right: Terms, keys: _Keys, pairs: Array) -> int:
    found = 0
    for group in range(len(left.offsets) - 1):
        end = right.offsets[group + 1]
        for start in range(right.offsets[group], end, _TILE):
            tile = right.values[start : min(start + _TILE, end)]
            for i in range(left.offsets[group], left.offsets[group + 1]):
                value = left.values[i]
                for j in range(len(tile)):
                    key = _find(keys, value ^ tile[j])
                    if key != NONE and found < len(pairs):
                        pair = pairs[found]
                        pair.left, pair.right, pair.key = left.rows[i], right.rows[start + j], key
                        found += 1
    return found
