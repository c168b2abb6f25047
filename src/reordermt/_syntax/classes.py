"""Word classes by the exchange algorithm (Kneser and Ney 1993).

Each word in turn moves to the class that makes the text likeliest under a class bigram model.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged, offsets_of, record
from reordermt._core.jit import inline, kernel
from reordermt._corpus.vocabulary import Vocabulary

PASSES = 20
MIN_GAIN = 1e-6  # less than this is rounding, and must not decide a move
_NEIGHBOUR = record(word="i4", times="i8")


class _Text(NamedTuple):
    """Bigram counts. The sentence boundary is the last word, and has the last class to itself."""

    before: Ragged
    after: Ragged
    doubled: Array  # how often a word follows itself, which `before` and `after` leave out
    counts: Array
    x_log_x: Array


class _Model(NamedTuple):
    class_of: Array
    counts: Array
    bigrams: Array


class _Context(NamedTuple):
    """How often each class stands on one side of the word being moved."""

    counts: Array
    present: Array  # begins with the classes whose count is not zero


def induce_classes(sentences: Sequence[Sequence[str]], classes: int) -> dict[str, int]:
    """A class from 0 to `classes` - 1 for every word, the most frequent word first."""
    counts = Counter(word for sentence in sentences for word in sentence)
    vocabulary = Vocabulary(sorted(counts, key=lambda word: (-counts[word], word)))
    words, classes = len(vocabulary), min(classes, len(vocabulary))
    encoded = vocabulary.encode(sentence for sentence in sentences if sentence)
    stream = np.insert(encoded.values.astype(np.int64), encoded.offsets, words)
    class_of = np.append(np.arange(words) % max(classes, 1), classes)
    text, model = _count_words(stream, words + 1), _count_classes(stream, class_of)
    left, right = (_Context(*np.zeros((2, classes + 1), np.int64)) for _ in range(2))
    for _ in range(PASSES):
        if not _exchange(text, model, left, right):
            break
    return dict(zip(vocabulary.words, class_of[:-1].tolist(), strict=True))


def _count_words(stream: Array, size: int) -> _Text:
    first, second = stream[:-1], stream[1:]
    differ = first != second
    numbers = np.arange(len(stream) + 1.0)
    return _Text(
        before=_neighbours(second[differ], first[differ], size),
        after=_neighbours(first[differ], second[differ], size),
        doubled=np.bincount(first[~differ], minlength=size),
        counts=np.bincount(first, minlength=size),
        x_log_x=numbers * np.log(np.maximum(numbers, 1)),
    )


def _neighbours(words: Array, others: Array, size: int) -> Ragged:
    pairs, times = np.unique(words * size + others, return_counts=True)
    values = np.empty(len(pairs), _NEIGHBOUR)
    values["word"], values["times"] = pairs % size, times
    return Ragged(values, offsets_of(np.bincount(pairs // size, minlength=size)))


def _count_classes(stream: Array, class_of: Array) -> _Model:
    size, classes = class_of[-1] + 1, class_of[stream]
    bigrams = np.bincount(classes[:-1] * size + classes[1:], minlength=size * size)
    return _Model(class_of, np.bincount(classes[:-1], minlength=size), bigrams.reshape(size, size))


@kernel
def _exchange(text: _Text, model: _Model, left: _Context, right: _Context) -> int:
    """One pass over the words. Returns how many moved."""
    moved = 0
    for word in range(len(model.class_of) - 1):
        lefts = _gather(text.before, word, model, left)
        rights = _gather(text.after, word, model, right)
        best = old = model.class_of[word]
        _add(text, model, word, old, -1, left, right)
        best_gain = _gain(text, model, word, old, left, lefts, right, rights)
        for new in range(len(model.counts) - 1):
            gain = _gain(text, model, word, new, left, lefts, right, rights)
            if gain > best_gain + MIN_GAIN:
                best, best_gain = new, gain
        _add(text, model, word, best, 1, left, right)
        model.class_of[word] = best
        moved += best != old
    return moved


@inline
def _gather(neighbours: Ragged, word: int, model: _Model, context: _Context) -> int:
    """Fill a context, and return how many classes it has."""
    for label in range(len(context.counts)):
        context.counts[label] = 0
    size = 0
    for index in range(neighbours.offsets[word], neighbours.offsets[word + 1]):
        neighbour = neighbours.values[index]
        label = model.class_of[neighbour.word]
        if context.counts[label] == 0:
            context.present[size] = label
            size += 1
        context.counts[label] += neighbour.times
    return size


@inline
def _add(
    text: _Text, model: _Model, word: int, label: int, sign: int, left: _Context, right: _Context
) -> None:
    model.counts[label] += sign * text.counts[word]
    model.bigrams[label, label] += sign * text.doubled[word]
    for other in range(len(model.counts)):
        model.bigrams[other, label] += sign * left.counts[other]
        model.bigrams[label, other] += sign * right.counts[other]


@inline
def _gain(
    text: _Text,
    model: _Model,
    word: int,
    label: int,
    left: _Context,
    lefts: int,
    right: _Context,
    rights: int,
) -> float:
    """The change in log likelihood when a word that is in no class joins this one."""
    inner = left.counts[label] + right.counts[label] + text.doubled[word]
    gain = _growth(text, model.bigrams[label, label], inner)
    gain -= 2 * _growth(text, model.counts[label], text.counts[word])
    for index in range(lefts):
        other = left.present[index]
        if other != label:
            gain += _growth(text, model.bigrams[other, label], left.counts[other])
    for index in range(rights):
        other = right.present[index]
        if other != label:
            gain += _growth(text, model.bigrams[label, other], right.counts[other])
    return gain


@inline
def _growth(text: _Text, count: int, more: int) -> float:
    return text.x_log_x[count + more] - text.x_log_x[count]
