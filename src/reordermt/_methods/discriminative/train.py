"""The discriminative reordering model (Huck et al. 2012): are two adjacent blocks swapped?

It is a logistic regression over the words and word classes on either side of a boundary in the
target. Its logit is a sum over the two sides, so a block need only remember a number for each edge.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment
from reordermt._core.arrays import Array, offsets_of, record
from reordermt._core.errors import InputError
from reordermt._core.formats import Format
from reordermt._core.limits import check_fits
from reordermt._core.store import Stored, save
from reordermt._corpus.reading import read_tokens
from reordermt._corpus.training_set import Side
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._stages._aligned import aligned_text
from reordermt._tables.training.text import Text
from reordermt.plugin import Job

_FORMAT = Format("discriminative-reordering", 1)
_INVERSE_PENALTY = 1.0  # of the L2 norm

# What a word and its class add to the logit of a swap, if they stand before or after the boundary.
WEIGHTS = record(before="f4", after="f4")

_Sentences = Sequence[Sequence[str]]


class WordWeights(NamedTuple):
    words: list[str]
    weights: Array

    def of(self, vocabulary: Vocabulary) -> Array:
        """The weights by another numbering. Unseen words, and the word NONE, weigh nothing."""
        rows = Vocabulary(self.words).lookup(vocabulary.words, len(self.words))
        return np.append(self.weights, np.zeros(1, WEIGHTS))[np.append(rows, len(self.words))]


class ReorderingClassifier(NamedTuple):
    source: WordWeights
    target: WordWeights
    bias: float

    def save(self, folder: Path) -> None:
        arrays = {"source": self.source.weights, "target": self.target.weights}
        words = {"source": self.source.words, "target": self.target.words}
        save(folder, _FORMAT, arrays, bias=self.bias, **words)

    @staticmethod
    def load(folder: Path) -> "ReorderingClassifier":
        stored = Stored(folder, _FORMAT)
        source, target = (
            WordWeights(stored.facts[side], stored.array(side, WEIGHTS))
            for side in ("source", "target")
        )
        return ReorderingClassifier(source, target, stored.facts["bias"])


class Boundaries(NamedTuple):
    """Aligned target words that follow each other, and the source words that they are linked to."""

    target_before: Array
    target_after: Array
    source_before: Array  # the last, if there are several
    source_after: Array  # the first

    @property
    def swapped(self) -> Array:
        return self.source_after < self.source_before


def boundaries_of(alignment: Alignment) -> Boundaries:
    """Two words whose links interleave lie in one block, so there is no boundary between them."""
    aligned = np.flatnonzero(alignment.target_reach["end"] > 0)
    pair = np.searchsorted(alignment.target_offsets, aligned, side="right")
    start, end = (alignment.target_reach[edge][aligned] for edge in ("start", "end"))
    apart = (end[:-1] <= start[1:]) | (end[1:] <= start[:-1])
    at = np.flatnonzero(apart & (pair[:-1] == pair[1:]))
    return Boundaries(aligned[at], aligned[at + 1], end[at] - 1, start[at + 1])


def train_classifier(
    text: Text, source_classes: _Sentences, target_classes: _Sentences
) -> ReorderingClassifier:
    bitext, found = text.bitext, boundaries_of(text.bitext.alignment)
    source_class = _class_of_words(bitext.source, source_classes)
    target_class = _class_of_words(bitext.target, target_classes)
    slots = [
        (bitext.source[found.source_before], source_class),
        (bitext.source[found.source_after], source_class),
        (bitext.target[found.target_before], target_class),
        (bitext.target[found.target_after], target_class),
    ]
    weights, bias = _fit(slots, found.swapped)

    def side(vocabulary: Vocabulary, before: Array, after: Array) -> WordWeights:
        table = np.empty(len(vocabulary), WEIGHTS)
        table["before"], table["after"] = before, after
        return WordWeights(vocabulary.words, table)

    source = side(text.source_vocabulary, *weights[:2])
    return ReorderingClassifier(source, side(text.target_vocabulary, *weights[2:]), bias)


def _class_of_words(words: Array, classes: _Sentences) -> Array:
    """Each word's most frequent class."""
    names = Vocabulary()
    of_token = names.encode(classes).values
    pairs, counts = np.unique(words.astype(np.int64) * len(names) + of_token, return_counts=True)
    word, its_class = np.divmod(pairs, len(names))
    order = np.lexsort((-counts, word))
    return its_class[order[np.diff(word[order], prepend=-1) > 0]]


def _fit(slots: Sequence[tuple[Array, Array]], swapped: Array) -> tuple[list[Array], float]:
    """A slot has a word for each example, and each word's class. Returns a weight for each word."""
    from scipy.sparse import csr_matrix, hstack
    from sklearn.linear_model import LogisticRegression
    from threadpoolctl import threadpool_limits

    if swapped.all() or not swapped.any():  # nothing to tell apart
        odds = (swapped.sum() + 1) / ((~swapped).sum() + 1)
        return [np.zeros(len(classes)) for _, classes in slots], float(np.log(odds))

    # liblinear keeps a word and a class for each slot, a bias and an end mark, under one index.
    remedy = "Train on fewer pairs, or without `discriminative_reordering`."
    check_fits(len(swapped) * (2 * len(slots) + 2), "features of word boundaries", remedy)

    def features_of_words(classes: Array) -> csr_matrix:
        columns = np.column_stack([np.arange(len(classes)), len(classes) + classes]).ravel()
        return csr_matrix((np.ones(len(columns)), columns, np.arange(0, len(columns) + 1, 2)))

    features = [features_of_words(classes) for _, classes in slots]
    examples = hstack([own[words] for own, (words, _) in zip(features, slots, strict=True)], "csr")
    with threadpool_limits(1):  # BLAS adds in another order with more threads
        model = LogisticRegression(C=_INVERSE_PENALTY, solver="liblinear", random_state=0)
        model.fit(examples, swapped)
    parts = np.split(model.coef_[0], np.cumsum([own.shape[1] for own in features])[:-1])
    return [own @ part for own, part in zip(features, parts, strict=True)], model.intercept_.item()


def discriminative(job: Job) -> str:
    text = aligned_text(job)
    alignment = text.bitext.alignment
    source_classes = _read_classes(job, "source", alignment.source_offsets)
    target_classes = _read_classes(job, "target", alignment.target_offsets)
    train_classifier(text, source_classes, target_classes).save(job.output / "model")
    swapped = boundaries_of(alignment).swapped
    job.write_statistics({"boundaries": len(swapped), "swapped": int(swapped.sum())})
    return f"{len(swapped):,} boundaries, {swapped.sum():,} swapped"


def _read_classes(job: Job, side: Side, offsets: Array) -> list[list[str]]:
    path = job.path(f"{side}_classes")
    classes = read_tokens(path)
    if offsets_of([len(line) for line in classes]).tolist() != offsets.tolist():
        cause = f"does not have a class for each {side} word of the training pairs"
        raise InputError(cause, "Give a line for each pair, and a class for each token.", path)
    return classes
