"""How a span is likely to be oriented, by the source words on both sides of its two edges.

It is a logistic model for each direction. Its logits are sums over a span's start, its end and its
length, so they are worked out once for each place between words.
"""

import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._core import store
from reordermt._core.arrays import Array, Ragged
from reordermt._core.descent import exp, log
from reordermt._core.formats import Format
from reordermt._core.hashing import mix
from reordermt._core.jit import as_int, inline, kernel
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS

START, END = EDGES = range(2)
BLOCK = DIRECTIONS * ORIENTATIONS  # after the orientations, the logit that a span is a block at all
LOGITS = BLOCK + 2  # one is idle, so that a row fills a vector register
LONGEST = 40  # a longer span counts as this long
_WORD, _CLASS = _LAYERS = range(2)
_FORMAT = Format("orientation-context", 1)

# A template reads a layer from one offset up to another. The place lies between -1 and 0.
_TEMPLATES = np.array(
    [
        *((layer, first, first + 1) for layer in _LAYERS for first in (-2, -1, 0, 1)),
        *((layer, first, first + 2) for layer in _LAYERS for first in (-2, -1, 0)),
        *((_WORD, first, first + 3) for first in (-2, -1)),
        *((_CLASS, first, first + 3) for first in (-2, -1)),
    ]
)
TEMPLATES = len(_TEMPLATES)


class Context(NamedTuple):
    of_features: Array  # a row of logits for each hashed feature and edge
    of_lengths: Array

    def at_words(self, words: Sequence[str], classes: Sequence[str]) -> Array:
        """What it adds to a span's logits if it starts with each word, and if it ends with it."""
        places = np.empty((len(words) + 1, len(EDGES), LOGITS), np.float32)
        sum_features(self.of_features, numbered([(words, classes)]).values, places)
        return np.stack([places[:-1, START], places[1:, END]], axis=1)

    def save(self, folder: Path) -> None:
        store.save(folder, _FORMAT, self._asdict())

    @staticmethod
    def load(folder: Path) -> "Context":
        stored = store.Stored(folder, _FORMAT)
        return Context(*(stored.array(name, np.float32) for name in Context._fields))


def numbered(sentences: Iterable[Sequence[Sequence[str]]]) -> Ragged:
    """From each sentence's words and classes to a row for each word. It needs no vocabulary."""
    flat = Ragged.of(
        [zlib.crc32(token.encode()) >> 1 for word in zip(*own, strict=True) for token in word]
        for own in sentences
    )
    return Ragged(flat.values.reshape(-1, len(_LAYERS)), flat.offsets // len(_LAYERS))


@inline
def feature_at(tokens: Array, place: int, template: int, rows: int) -> int:
    layer, first, end = _TEMPLATES[template]
    seen = mix(template + 1, 0)
    for word in range(place + first, place + end):
        seen = mix(seen, as_int(tokens[word, layer]) if 0 <= word < len(tokens) else -1)
    return seen & (rows - 1)


@kernel
def sum_features(of_features: Array, tokens: Array, places: Array) -> None:
    for place in range(len(tokens) + 1):
        places[place] = 0
        for template in range(TEMPLATES):
            row = of_features[feature_at(tokens, place, template, len(of_features))]
            for edge in (START, END):
                for k in range(LOGITS):
                    places[place, edge, k] += row[edge, k]


@inline
def set_logprobs(start: Array, end: Array, length: Array, logprobs: Array) -> None:
    """From the three rows of logits, by direction and orientation."""
    for direction in range(DIRECTIONS):
        own, largest, total = logprobs[direction], -np.inf, 0.0
        for orientation in range(ORIENTATIONS):
            k = ORIENTATIONS * direction + orientation
            own[orientation] = start[k] + end[k] + length[k]
            largest = max(largest, own[orientation])
        for orientation in range(ORIENTATIONS):
            total += exp(own[orientation] - largest)
        for orientation in range(ORIENTATIONS):
            own[orientation] -= largest + log(total)


@inline
def chance_of_block(start: Array, end: Array, length: Array) -> float:
    return 1 / (1 + exp(-(start[BLOCK] + end[BLOCK] + length[BLOCK])))
