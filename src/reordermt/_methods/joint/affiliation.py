"""The one source word that each target word belongs to (Devlin et al. 2014, section 2)."""

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._core.jit import inline, kernel


def affiliations(links: Ragged, target_offsets: Array) -> Array:
    """For each target word of some pairs or rules, a place in its source. It is 0 without links.

    Of several links the middle one counts, rounding down. A word without any takes the place of
    the nearest word that has one, the right one first.
    """
    word = target_offsets[links.row_of_value()] + links.values["target"]
    sources = links.values["source"][np.lexsort((links.values["source"], word))]
    counts = np.bincount(word, minlength=target_offsets[-1])
    own = np.full(len(counts), NONE, np.int32)
    own[counts > 0] = sources[(np.cumsum(counts) - counts // 2 - 1)[counts > 0]]
    places = np.empty_like(own)
    _inherit(Ragged(own, target_offsets), places)
    return places


@kernel
def _inherit(own: Ragged, places: Array) -> None:
    for row in range(len(own.offsets) - 1):
        start, end = own.offsets[row], own.offsets[row + 1]
        for word in range(start, end):
            places[word] = _nearest(own.values, word, start, end)


@inline
def _nearest(own: Array, word: int, start: int, end: int) -> int:
    for distance in range(end - start):
        for other in (word + distance, word - distance):
            if start <= other < end and own[other] != NONE:
                return own[other]
    return 0
