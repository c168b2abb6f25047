"""Lexical weights (Koehn et al. 2003), from the relative frequencies of word links."""

from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Bitext
from reordermt._core.arrays import Array


class WordWeights(NamedTuple):
    """For each word of the corpus, the log of its mean probability given the words linked to it.

    A rule holds all the links of its words, so its lexical weight is the sum of these.
    """

    source: Array
    target: Array


def word_weights(bitext: Bitext) -> WordWeights:
    # An unaligned word is linked to NULL, an extra word after the end of the other side.
    source = np.append(bitext.source, bitext.source.max(initial=0) + 1).astype(np.int64)
    target = np.append(bitext.target, bitext.target.max(initial=0) + 1).astype(np.int64)
    links = bitext.alignment.sources
    lone_source = np.flatnonzero(np.bincount(links.values, minlength=len(bitext.source)) == 0)
    lone_target = np.flatnonzero(links.lengths() == 0)
    null_source = np.full(len(lone_target), len(bitext.source))
    null_target = np.full(len(lone_source), len(bitext.target))
    source_at = np.concatenate([links.values, lone_source, null_source])
    target_at = np.concatenate([links.row_of_value(), null_target, lone_target])

    pairs = source[source_at] * (target[-1] + 1) + target[target_at]
    _, pair, pair_counts = np.unique(pairs, return_inverse=True, return_counts=True)

    def weights(positions: Array, given: Array, words: int) -> Array:
        probability = pair_counts[pair] / np.bincount(given)[given]
        total = np.bincount(positions, probability)[:words]
        return np.log(total / np.bincount(positions)[:words])

    return WordWeights(
        weights(source_at, target[target_at], len(bitext.source)),
        weights(target_at, source[source_at], len(bitext.target)),
    )
