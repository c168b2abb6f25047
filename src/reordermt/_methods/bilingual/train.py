"""Bilingual tokens (Niehues et al. 2011): each target word with the source words linked to it.

An n-gram model over them is a tuple model that does not depend on how a pair is segmented, so it
reads across the boundaries of rules. A token is a hash of its words' spellings.
"""

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Bitext
from reordermt._core.arrays import Array, Ragged
from reordermt._corpus.reading import write_tokens
from reordermt._stages._aligned import aligned_text
from reordermt.plugin import Job


class Spellings(NamedTuple):
    """A hash for each word of a vocabulary, and a last one for any word beyond it."""

    source: Array
    target: Array

    @staticmethod
    def of(source: Iterable[str], target: Iterable[str]) -> "Spellings":
        return Spellings(_hashes(source, b"source"), _hashes(target, b"target"))

    def tokens(self, targets: Array, linked_sources: Array, linked_places: Array) -> Array:
        """`linked_sources[i]` is a word that is linked to `targets[linked_places[i]]`."""
        tokens = self.target[np.clip(targets, 0, len(self.target) - 1)]
        np.add.at(tokens, linked_places, self.source[linked_sources])
        return tokens


def _hashes(words: Iterable[str], side: bytes) -> Array:
    digests = (hashlib.blake2b(w.encode(), digest_size=8, key=side).digest() for w in [*words, ""])
    return np.frombuffer(b"".join(digests), "<u8")


def tokens_of_text(bitext: Bitext, spellings: Spellings) -> Ragged:
    linked = bitext.alignment.sources
    tokens = spellings.tokens(bitext.target, bitext.source[linked.values], linked.row_of_value())
    return Ragged(tokens, bitext.alignment.target_offsets)


def bilingual(job: Job) -> None:
    source, target, bitext = aligned_text(job)
    tokens = tokens_of_text(bitext, Spellings.of(source.words, target.words))
    write_tokens(job.output / "stream.txt", (list(map(str, row)) for row in tokens.lists()))
