"""RIBES (Isozaki et al. 2010): the rank correlation of words that output and reference share."""

import math
from collections.abc import Sequence

import numpy as np

from reordermt._core.arrays import Array

PRECISION_POWER, BREVITY_POWER = 0.25, 0.10


def ribes(output: Sequence[str], reference: Sequence[str]) -> float:
    """From 0 to 1, as in version 1.03 of its authors' program."""
    if not output or not reference:
        return float(not output and not reference)
    places = places_in_reference(output, reference)
    if len(places) < 2:
        rising = float(len(places) == len(reference))
    else:
        pairs = len(places) * (len(places) - 1) // 2
        rising = np.count_nonzero(np.triu(places[:, None] < places)) / pairs
    brevity = math.exp(min(1 - len(reference) / len(output), 0))
    return rising * (len(places) / len(output)) ** PRECISION_POWER * brevity**BREVITY_POWER


def places_in_reference(output: Sequence[str], reference: Sequence[str]) -> Array:
    """Of each word that has an n-gram which stands just once in both. The shortest one decides.

    An n-gram that ends in the word wins over an equally long one that begins with it.
    """
    numbers: dict[str, int] = {}
    own, other = (
        np.array([numbers.setdefault(word, len(numbers)) for word in words])
        for words in (output, reference)
    )
    before, place_before = _shortest_unique(own, other)
    after, place_after = (each[::-1] for each in _shortest_unique(own[::-1], other[::-1]))
    places = np.where(before <= after, place_before, len(other) - 1 - place_after)
    return places[np.minimum(before, after) < np.inf]


def _shortest_unique(own: Array, other: Array) -> tuple[Array, Array]:
    """For each word, the length of such an n-gram that ends there, or infinity, and its place."""
    shared = _shared_endings(own, np.r_[other, -1, own])
    in_other, in_own = np.hsplit(shared, [len(other) + 1])
    np.fill_diagonal(in_own, 0)
    words, place = np.arange(len(own)), in_other.argmax(axis=1)
    longest = in_other[words, place]
    in_other[words, place] = 0
    needed = shared.max(axis=1) + 1
    return np.where(needed <= longest, needed, np.inf), place


def _shared_endings(first: Array, second: Array) -> Array:
    """For each two places, the length of the longest n-gram that ends at both."""
    lengths = (first[:, None] == second).astype(np.int32)
    for row in range(1, len(first)):
        lengths[row, 1:] *= lengths[row - 1, :-1] + 1
    return lengths
