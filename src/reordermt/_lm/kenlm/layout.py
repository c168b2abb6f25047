"""What all of KenLM's binaries share: a header, arrays one after another, and the words."""

from enum import IntEnum
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import DTypeLike

from reordermt._core.arrays import Array
from reordermt._core.errors import InputError

MAGIC = b"mmap lm http://kheafield.com/code "
WORD_BYTES = 8  # of a machine word, to which some parts are aligned
_VERSION = b"format version 5\n"
_REMEDY = "Give the ARPA file that it was made from, or run `build_binary trie lm.arpa lm.blm`."
_HEADER = np.dtype(
    [
        ("magic", "S56"),
        ("floats", "<f4", 3),  # these two hold fixed values, which show the machine's byte order
        ("integers", "<u4", 5),
        ("order", "u1"),
        ("multiplier", "<f4"),
        ("structure", "<u4"),
        ("has_words", "u1"),
        ("structure_version", "<u4"),
    ],
    align=True,
)
_FLOATS, _INTEGERS = [0, 1, -0.5], [1, 2**32 - 1, 0, 1, 0]


class Structure(IntEnum):
    PROBING = 0
    REST_PROBING = 1
    TRIE = 2
    QUANTIZED_TRIE = 3
    ARRAY_TRIE = 4
    QUANTIZED_ARRAY_TRIE = 5

    @property
    def is_trie(self) -> bool:
        return self >= Structure.TRIE


class Header(NamedTuple):
    structure: Structure
    counts: list[int]  # of each order's n-grams
    multiplier: float  # a hash table's places for each entry


class Level(NamedTuple):
    """The n-grams of one order. Logarithms are to base 10."""

    first_word: Array
    context: Array  # the row, one level down, of the n-gram without its last word
    suffix: Array  # and of that without its first word
    logprob: Array
    backoff: Array

    @staticmethod
    def of_unigrams(logprob: Array, backoff: Array) -> "Level":
        empty = np.zeros(len(logprob), np.int64)
        return Level(np.arange(len(logprob)), empty, empty, logprob, backoff)


class Binary:
    """A file, read from front to back. No size that it states is believed beyond its end."""

    def __init__(self, path: Path, content: bytearray) -> None:
        self.path, self._content, self.position = path, content, 0

    def refuse(self, fault: str) -> NoReturn:
        raise InputError(f"is a KenLM binary {fault}", _REMEDY, self.path)

    def require(self, holds: Any, damage: str) -> None:
        if not holds:
            self.refuse(f"that is damaged: {damage}")

    def take(self, dtype: DTypeLike, count: int) -> Array:
        start = self.position
        self.skip(np.dtype(dtype).itemsize * count)
        return np.frombuffer(self._content, dtype, count, start)

    def skip(self, size: int) -> None:
        self.position += size
        if self.position > len(self._content):
            self.refuse("that is cut short or damaged")

    def align(self) -> None:
        self.skip(-self.position % WORD_BYTES)

    def header(self) -> Header:
        version = self._content[len(MAGIC) : len(MAGIC) + len(_VERSION)]
        if version.startswith(b"incomplete"):
            self.refuse("that build_binary did not finish")
        (fixed,) = self.take(_HEADER, 1)
        if version != _VERSION:
            self.refuse("of another format version than 5")
        if fixed["floats"].tolist() != _FLOATS or fixed["integers"].tolist() != _INTEGERS:
            self.refuse("from a big-endian or an old 32-bit machine, or a damaged one")
        if fixed["structure"] > max(Structure):
            self.refuse(f"of the unknown type {fixed['structure']}")
        structure = Structure(fixed["structure"])
        self.require_version("its data structure", fixed["structure_version"], structure.is_trie)
        if not fixed["has_words"]:
            self.refuse("that was built without its vocabulary")
        counts = self.take("<u8", int(fixed["order"])).tolist()
        self.require(len(counts) > 1 and counts[0] > 0, "its order or its counts are impossible")
        self.align()
        return Header(structure, counts, float(fixed["multiplier"]))

    def require_version(self, part: str, found: int, known: int) -> None:
        if found != known:
            self.refuse(f"with version {found} of {part}, not version {known:d}")

    def words(self, count: int) -> list[str]:
        """They end the file, in the order of their ids."""
        *words, rest = self._content[self.position :].split(b"\0", count)
        if rest or len(words) != count or words[:1] != [b"<unk>"]:
            self.refuse("that is cut short or damaged: its words are not all in their place")
        # KenLM takes any bytes for a word, and models of web text hold a few that are not UTF-8.
        return [word.decode(errors="backslashreplace") for word in words]
