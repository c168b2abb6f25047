"""A KenLM binary of any structure as lists of n-grams."""

from pathlib import Path

import numpy as np

from reordermt._core.arrays import Array
from reordermt._corpus.unpacking import file_chunks
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.arpa import LN_10, NEVER, SPELT_MARKERS, vocabulary_of
from reordermt._lm.kenlm.layout import Binary, Level
from reordermt._lm.kenlm.probing import read_probing
from reordermt._lm.kenlm.trie import read_trie
from reordermt._lm.ngrams import NgramLists, Ngrams


def read_kenlm(path: Path) -> NgramLists:
    content = bytearray()
    for chunk in file_chunks(path):
        content += chunk
    binary = Binary(path, content)
    header = binary.header()
    levels = (read_trie if header.structure.is_trie else read_probing)(binary, header)
    words = binary.words(len(levels[0].first_word))
    spelt = Vocabulary([*SPELT_MARKERS, *words])
    is_sound = len(spelt) == len(set(words)) == len(words) and " " not in "".join(words)
    binary.require(is_sound, "a word is repeated or holds a space, or <s> or </s> is missing")
    return NgramLists(vocabulary_of(spelt), _orders(binary, levels, spelt.lookup(words, 0)))


def _orders(binary: Binary, levels: list[Level], own_ids: Array) -> list[Ngrams]:
    orders, words = [], np.empty((1, 0), np.int32)
    for level in levels:
        words = np.column_stack([own_ids[level.first_word], words[level.suffix]])
        orders.append(
            Ngrams(words, _natural(binary, level.logprob), _natural(binary, level.backoff))
        )
    return orders


def _natural(binary: Binary, logs: Array) -> Array:
    binary.require((logs < -NEVER).all(), "a probability or a back-off weight is impossible")
    natural: Array = np.maximum(logs, NEVER).astype(np.float64) * LN_10
    return natural.astype(np.float32)
