"""Which cuts a table needs, if it will translate only some known sentences."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._core.jit import kernel
from reordermt._core.marks import Marks
from reordermt._corpus.factors import word_of
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._tables.grammar import MAX_SYMBOLS
from reordermt._tables.training.cuts import hash_targets
from reordermt._tables.training.text import Text

_BITS_PER_WORD = 128  # of the corpus, for hashes of target sides


class Filter(NamedTuple):
    """A rule fits if each run of words between its gaps occurs in one of the sentences."""

    matched: Array  # for each source word of the corpus, the longest such run that it begins

    @staticmethod
    def of(sentences: Sequence[Sequence[str]], text: Text) -> "Filter":
        words = Vocabulary()  # tokens may have tags, and the sentences have none
        word_of_token = words.encode([list(map(word_of, text.source_vocabulary.words))]).values
        unknown, end = len(words), len(words) + 1  # neither matches anything
        inputs = Ragged.of(words.lookup(each, unknown) for each in sentences)
        corpus = np.append(word_of_token[text.bitext.source], np.int32(end))
        return Filter(_longest_runs(corpus, np.insert(inputs.values, inputs.offsets[1:], unknown)))

    def fits(self, blocks: Array, cuts: Array) -> Array:
        fits = np.empty(len(cuts), np.bool_)
        _fit(self.matched, blocks, np.ascontiguousarray(cuts), fits)
        return fits


class TargetSides:
    """A set of target sides, whatever the order of their gaps, as one bit for each hash.

    It may claim to have a side that it lacks, which costs time and changes no rule. Its size
    depends on the corpus alone, since all shards must keep the same cuts.
    """

    def __init__(self, text: Text) -> None:
        self._words = text.bitext.target
        self._size = _BITS_PER_WORD * len(self._words) + 1
        self._hashes = Marks(self._size)

    def add(self, blocks: Array, cuts: Array) -> None:
        self._hashes.add(self._hashed(blocks, cuts))

    def has(self, blocks: Array, cuts: Array) -> Array:
        return self._hashes.has(self._hashed(blocks, cuts))

    def _hashed(self, blocks: Array, cuts: Array) -> Array:
        return hash_targets(self._words, blocks, cuts) % self._size


def _longest_runs(corpus: Array, inputs: Array) -> Array:
    """Runs that both have grow a word at a time. Each ends with a word that the other lacks."""
    matched, alphabet = np.zeros(len(corpus), np.uint8), int(corpus[-1]) + 1
    start, run = np.arange(len(corpus)), np.zeros(len(corpus), np.int64)
    input_start, input_run = np.arange(len(inputs)), np.zeros(len(inputs), np.int64)
    for length in range(MAX_SYMBOLS):
        if not len(start):
            break
        grown = input_run * alphabet + inputs[input_start + length]
        known, input_run = np.unique(grown, return_inverse=True)
        grown = run * alphabet + corpus[start + length]
        run = np.searchsorted(known, grown)
        shared = np.append(known, NONE)[run] == grown
        start, run = start[shared], run[shared]
        matched[start] += 1
        shared = np.bincount(run, minlength=len(known))[input_run] > 0
        input_start, input_run = input_start[shared], input_run[shared]
    return matched


@kernel
def _fit(matched: Array, blocks: Array, cuts: Array, fits: Array) -> None:
    for i in range(len(cuts)):
        block = blocks[cuts[i].block]
        start, so_far = block.source_start, True
        for gap in cuts[i].gaps:
            if gap != NONE:
                so_far &= blocks[gap].source_start - start <= matched[start]
                start = blocks[gap].source_end
        fits[i] = so_far and block.source_end - start <= matched[start]
