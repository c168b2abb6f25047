"""The price at which stack search may overrule the pre-orderer.

A phrase pays for each word that it overtakes. Two values count those pairs: by the chance that the
pre-orderer had them the wrong way round, and by the chance that it was right.
"""

from collections.abc import Sequence

import numpy as np

from reordermt._core.arrays import Array, Record
from reordermt._core.jit import as_int, inline
from reordermt._corpus.doubts import Doubted
from reordermt._search.stack.coverage import MAX_DISTORTION, Coverage, cover, is_covered
from reordermt.plugin import Feature, SearchFeature, Use, child, record

_DOUBTFUL, _SURE = range(2)
_COVERAGE = record(first_gap="i4", low="u4", high="u4")  # a field has only 32 bits


def overruling() -> SearchFeature:
    feature = Feature("overruling", (0.1, -0.05))
    return SearchFeature([feature], lambda rules: np.zeros(0), after_phrase, _COVERAGE, _doubts)


def _doubts(words: Sequence[str]) -> Array:
    """For each word, the chance that it belongs before the one so many places back."""
    band = np.zeros((len(words), MAX_DISTORTION + 1), np.float32)
    if isinstance(words, Doubted):
        for back in range(1, min(len(words), band.shape[1])):
            band[back:, back] = words.doubts.diagonal(back)
    return band


@inline
def _coverage_of(state: Record) -> Coverage:
    return Coverage(as_int(state.first_gap), as_int(state.high) << 32 | as_int(state.low))


@inline
def after_phrase(_: Array, use: Use) -> float:
    coverage = _coverage_of(child(use, 0))
    for passed in range(coverage.first_gap, use.start):
        if not is_covered(coverage, passed):
            for word in range(use.start, use.end):
                doubt = use.source[word, word - passed]
                use.values[_DOUBTFUL] += doubt
                use.values[_SURE] += 1 - doubt
    first_gap, ahead = cover(coverage, use.start, use.end)
    use.state.first_gap, use.state.low, use.state.high = first_gap, ahead & 0xFFFFFFFF, ahead >> 32
    return 0.0
