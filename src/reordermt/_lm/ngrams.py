"""A back-off model as plain lists of n-grams: what estimation and ARPA files have in common."""

from typing import NamedTuple

from reordermt._core.arrays import Array
from reordermt._corpus.vocabulary import Vocabulary

# No token holds a space, so these markers never collide with a word, not even with `<s>`.
MARKERS = ("unknown word", "sentence start", "sentence end")
UNKNOWN, START, END = range(len(MARKERS))


class Ngrams(NamedTuple):
    """The n-grams of one order. Logarithms are natural."""

    words: Array  # one row per n-gram
    logprob: Array
    backoff: Array


class NgramLists(NamedTuple):
    """Every word has a unigram, and every n-gram's prefix and suffix are listed too."""

    vocabulary: Vocabulary  # begins with MARKERS
    orders: list[Ngrams]
