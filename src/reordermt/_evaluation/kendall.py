"""The Kendall reordering score: whether source words come out in the reference's order."""

import math
from collections.abc import Sequence

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.errors import InputError

Links = Sequence[Sequence[int]]  # pairs of a source position and a target position


def reordering_score(
    links: Links, reference_links: Links, source_length: int, length: int, reference_length: int
) -> float:
    """From 0 to 1. Without an output or a reference, it is 0."""
    if not length or not reference_length:
        return 0.0
    distance = _discordance(_ranks(links, source_length), _ranks(reference_links, source_length))
    return (1 - math.sqrt(distance)) * math.exp(min(1 - reference_length / length, 0))


def amount_of_reordering(links: Links, source_length: int) -> float:
    """The share of pairs of source words that a translation swaps."""
    return _discordance(_ranks(links, source_length), np.arange(source_length))


def _ranks(links: Links, source_length: int) -> Array:
    """Each source word's place in the target's order. Words that tie keep their own order."""
    first: dict[int, int] = {}
    for source, target in links:
        if not 0 <= source < source_length:
            cause = f"the link {source}-{target} lies outside a source of {source_length} words"
            raise InputError(cause, "Give links as source-target, counted from 0.")
        first[source] = min(target, first.get(source, target))
    positions, position = [], -1
    for source in range(source_length):
        position = first.get(source, position)  # an unaligned word follows its predecessor
        positions.append(position)
    return np.argsort(np.argsort(positions, kind="stable"))


def _discordance(first: Array, second: Array) -> float:
    pairs = len(first) * (len(first) - 1) // 2
    discordant = np.count_nonzero((first[:, None] < first) & (second[:, None] > second))
    return int(discordant) / pairs if pairs else 0.0
