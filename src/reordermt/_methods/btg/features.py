"""What a span is known by: the words, tags and classes at its two edges, and its length.

The templates follow Neubig et al. (2012) and Nakagawa (2015). A feature is hashed to a row of
weights, with one for each role of a span.
"""

import hashlib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged, record
from reordermt._core.hashing import mix
from reordermt._core.jit import as_int, inline

WIDTH = 8  # of a row of weights: the roles, and spare ones to fill 32 bytes
LAYERS = ("word", "tag", "class")
START, END = SIDES = range(2)
_PLACES = {
    "before2": (START, -2),
    "before": (START, -1),
    "first": (START, 0),
    "second": (START, 1),
    "penult": (END, -2),
    "last": (END, -1),
    "after": (END, 0),
    "after2": (END, 1),
}
_LENGTH_STEPS = (1, 2, 3, 4, 5, 7, 10, 15, 22, 32)
LOOK = record(template="i8", side="i8", offset="i8", layer="i8")


def _each_layer(*patterns: str, layers: Sequence[str] = LAYERS) -> list[str]:
    return [
        " ".join(name if name == "length" else f"{name}.{layer}" for name in pattern.split())
        for pattern in patterns
        for layer in layers
    ]


_COARSE = ("tag", "class")
# These see one edge, so they are summed once for each place between words.
_OF_STARTS = [
    *_each_layer("before", "first", "before first", "first second"),
    *_each_layer("before2 before first", "before first second", layers=_COARSE),
    "before.tag first.word",
    "before.word first.tag",
    "first.word second.tag",
]
_OF_ENDS = [
    *_each_layer("last", "after", "last after", "penult last"),
    *_each_layer("penult last after", "last after after2", layers=_COARSE),
    "last.tag after.word",
    "last.word after.tag",
    "after.word after2.tag",
]
_OF_SPANS = [
    "length",
    *_each_layer("first last", "first after", "before last", "before after"),
    *_each_layer("first last after", "before first last", layers=_COARSE),
    *_each_layer("before first last after", "first last length", layers=["tag"]),
    *_each_layer("first length", "last length", "after length", layers=["word"]),
    "first.word last.tag",
    "first.word after.tag",
    "first.tag after.word",
]


class Templates(NamedTuple):
    """Those of starts come first, then those of ends, and then those of whole spans."""

    looks: Array
    has_length: Array
    first_of_ends: int
    first_of_spans: int

    @staticmethod
    def standard() -> "Templates":
        all_names = [template.split() for template in (*_OF_STARTS, *_OF_ENDS, *_OF_SPANS)]
        looks = [
            (number, *_PLACES[place], LAYERS.index(layer))
            for number, names in enumerate(all_names)
            for place, layer in (name.split(".") for name in names if name != "length")
        ]
        has_length = np.array(["length" in names for names in all_names], np.int64)
        ends = len(_OF_STARTS)
        return Templates(np.array(looks, LOOK), has_length, ends, ends + len(_OF_ENDS))


class Keys(NamedTuple):
    """What the templates see of one sentence."""

    templates: Templates
    edges: Array  # by side, place between words, and template
    lengths: Array  # the step of each length

    @staticmethod
    def with_room(templates: Templates, words: int) -> "Keys":
        edges = np.zeros((len(SIDES), words + 1, len(templates.has_length)), np.int64)
        return Keys(templates, edges, np.searchsorted(_LENGTH_STEPS, np.arange(words + 1)) + 1)


@lru_cache(1 << 16)
def _number_of(token: str) -> int:
    """By its spelling, so that a model needs no vocabulary."""
    return int.from_bytes(hashlib.blake2b(token.encode(), digest_size=4).digest()) >> 1


def numbered(sentences: Iterable[Sequence[Sequence[str]]]) -> Ragged:
    """From the layers of each sentence to a row of numbers for each word."""
    flat = Ragged.of(
        [_number_of(t) for w in zip(*own, strict=True) for t in w] for own in sentences
    )
    return Ragged(flat.values.reshape(-1, len(LAYERS)), flat.offsets // len(LAYERS))


@inline
def read_edges(keys: Keys, tokens: Array) -> None:
    words = len(tokens)
    for place in range(words + 1):
        for template in range(keys.edges.shape[2]):
            for side in (START, END):
                keys.edges[side, place, template] = mix(template + 1, side << 20)
        for look in keys.templates.looks:
            word = place + look.offset
            token = as_int(tokens[word, look.layer]) if 0 <= word < words else -1
            seen = keys.edges[look.side, place, look.template]
            keys.edges[look.side, place, look.template] = mix(seen, token)


@inline
def templates_of(keys: Keys, side: int) -> tuple[int, int]:
    """The range of those that see only this side."""
    own = keys.templates
    return (0, own.first_of_ends) if side == START else (own.first_of_ends, own.first_of_spans)


@inline
def row_of_edge(keys: Keys, side: int, place: int, template: int, rows: int) -> int:
    return keys.edges[side, place, template] & (rows - 1)


@inline
def row_of_span(keys: Keys, start: int, end: int, template: int, rows: int) -> int:
    length = keys.lengths[end - start] * keys.templates.has_length[template]
    return (keys.edges[START, start, template] + keys.edges[END, end, template] + length) & (
        rows - 1
    )
