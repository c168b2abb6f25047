"""Lexical weights (Koehn et al. 2003), from the relative frequencies of word links."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from reordermt._alignment.bitext import Bitext
from reordermt._core.arrays import Array, Ragged

_PIECE_WORDS = 1 << 21  # of the source, whose links are worked on at a time


class WordWeights(NamedTuple):
    """For each word of the corpus, the log of its mean probability given the words linked to it.

    A rule holds all the links of its words, so its lexical weight is the sum of these.
    """

    source: Array
    target: Array


class _Links(NamedTuple):
    """Of some pairs. An unaligned word is linked to NULL, which follows the other side's end."""

    places: tuple[Array, Array]  # in the source and in the target
    words: tuple[int, int]  # how many each side has
    keys: Array  # the two words of each link, as one number


def word_weights(bitext: Bitext, dtype: DTypeLike = np.float64) -> WordWeights:
    sizes = int(bitext.source.max(initial=0)) + 2, int(bitext.target.max(initial=0)) + 2
    keys: Array = np.empty(0, np.int64)
    counts: Array = np.empty(0)
    for links in _links_in_pieces(bitext, sizes):
        new, times = np.unique(links.keys, return_counts=True)
        keys, key = np.unique(np.append(keys, new), return_inverse=True)
        counts = np.bincount(key, np.append(counts, times))
    given = np.unravel_index(keys, sizes)[::-1]
    probabilities = [counts / np.bincount(other, counts)[other] for other in given]
    sides: list[list[Array]] = [[np.empty(0, dtype)], [np.empty(0, dtype)]]
    for links in _links_in_pieces(bitext, sizes):
        own, link = np.unique(links.keys, return_inverse=True)
        key = np.searchsorted(keys, own)
        for side, places, words, of_key in zip(
            sides, links.places, links.words, probabilities, strict=True
        ):
            total = np.bincount(places, of_key[key][link])[:words]
            side.append(np.log(total / np.bincount(places)[:words]).astype(dtype))
    return WordWeights(*map(np.concatenate, sides))


def _links_in_pieces(bitext: Bitext, sizes: tuple[int, int]) -> Iterator[_Links]:
    for run in Ragged(bitext.source, bitext.alignment.source_offsets).ranges(_PIECE_WORDS):
        source, target, alignment = bitext.part(*run)
        links = alignment.sources
        lone_source = np.flatnonzero(np.bincount(links.values, minlength=len(source)) == 0)
        lone_target = np.flatnonzero(links.lengths() == 0)
        null_source = np.full(len(lone_target), len(source))
        null_target = np.full(len(lone_source), len(target))
        source_at = np.concatenate([links.values, lone_source, null_source])
        target_at = np.concatenate([links.row_of_value(), null_target, lone_target])
        words = (
            np.append(source, sizes[0] - 1)[source_at],
            np.append(target, sizes[1] - 1)[target_at],
        )
        keys = np.ravel_multi_index(words, sizes)
        yield _Links((source_at, target_at), (len(source), len(target)), keys)
