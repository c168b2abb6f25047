"""The training pairs as the network sees them: rows of its tables, with markers between pairs."""

from typing import NamedTuple

import numpy as np

from reordermt._alignment.links import row_batches
from reordermt._core.arrays import Array, Ragged
from reordermt._core.limits import check_fits
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._methods.joint.affiliation import affiliations
from reordermt._methods.joint.network import BEGIN, END, HISTORY, MARKERS, Words

_LEAST_COUNT = 3  # of a word that has a row of its own


class Side(NamedTuple):
    words: Words
    text: Ragged  # of rows
    class_rows: Array  # for each row, that of its class. A class or a marker is its own

    @staticmethod
    def of(vocabulary: Vocabulary, text: Ragged, classes: Array, most_words: int) -> "Side":
        """`classes` has a number for each word of the text."""
        counts = np.bincount(text.values, minlength=len(vocabulary))
        rows = np.empty(len(vocabulary), np.int32)
        rows[text.values] = MARKERS + classes
        ranked = np.argsort(-counts, kind="stable")[:most_words]
        frequent, shared = ranked[counts[ranked] >= _LEAST_COUNT], rows.max() + 1
        class_rows = np.r_[np.arange(shared), rows[frequent]].astype(np.int32)
        like_unknown = np.bincount(rows[counts == counts.min()]).argmax()
        rows[frequent] = shared + np.arange(len(frequent))
        logprobs = np.log(np.r_[counts, 1] / (counts.sum() + text.size)).astype(np.float32)
        words = Words(vocabulary, np.r_[rows, like_unknown].astype(np.int32), logprobs)
        return Side(words, Ragged(rows[text.values], text.offsets), class_rows)


class Examples(NamedTuple):
    """An example is a place in `target`."""

    source: Array
    target: Array
    centres: Array  # for each place in `target`, one in `source`
    places: Array  # of all examples, pair by pair

    @staticmethod
    def of(source: Ragged, target: Ragged, links: Ragged, reach: int) -> "Examples":
        sources, targets = _padded(source, reach, reach), _padded(target, HISTORY, 1)
        own = zip(row_batches(links), row_batches(target), strict=True)
        affiliated = np.concatenate([affiliations(some, text.offsets) for some, text in own])
        centres = _padded(Ragged(affiliated, target.offsets), HISTORY, 1).values
        centres[targets.offsets[1:] - 1] = source.lengths() - 1  # the end goes with the last word
        centres += np.repeat((sources.offsets[:-1] + reach).astype(np.int32), targets.lengths())
        places = np.flatnonzero(targets.values != BEGIN).astype(np.int32)
        return Examples(sources.values, targets.values, centres, places)


def _padded(text: Ragged, before: int, after: int) -> Ragged:
    offsets = text.offsets + (before + after) * np.arange(len(text.offsets))
    check_fits(offsets[-1], "words to train the joint model on", "Set corpus.max_pairs.")
    places = np.repeat(np.c_[text.offsets[:-1], text.offsets[1:]], [before, after], axis=1)
    markers = np.tile(np.repeat([BEGIN, END], [before, after]), text.size)
    return Ragged(np.insert(text.values, places.ravel(), markers), offsets)
