"""How much evidence there is for a rule: its occurrences, or the sentence pairs that have it.

One pair yields the same rule from many blocks, so occurrences overstate what has been seen.
"""

from typing import Literal

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.interner import first_places, numbered_pairs

Counts = Literal["occurrences", "pairs"]


def once_a_pair(ids: Array, pair: Array) -> Array:
    """The ids of some occurrences, less those that their sentence pair has had already."""
    return ids[first_places(numbered_pairs(ids, pair))]


def count_occurrences(ids: Array, pair: Array | None) -> Array:
    """Of each id. Given each occurrence's sentence `pair`, a pair counts once."""
    return np.bincount(ids if pair is None else once_a_pair(ids, pair))
