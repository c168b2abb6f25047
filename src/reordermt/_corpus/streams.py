"""Going through a corpus without holding it."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from itertools import compress, islice
from typing import Generic, TypeVar

import numpy as np

from reordermt._core.arrays import Array

BATCH = 10_000  # lines that are Python objects at a time
_DIGEST_BYTES = 16
_Item = TypeVar("_Item")


class Reread(Generic[_Item]):
    """Items that are read anew for each loop over them."""

    def __init__(self, read: Callable[[], Iterable[_Item]]) -> None:
        self._read = read

    def __iter__(self) -> Iterator[_Item]:
        return iter(self._read())


class Selection(Generic[_Item]):
    """Some of the items of a list or a `Reread`, by a byte for each."""

    def __init__(self, items: Iterable[_Item], is_chosen: bytes | bytearray) -> None:
        self._items, self._is_chosen = items, is_chosen

    def __iter__(self) -> Iterator[_Item]:
        return compress(self._items, self._is_chosen)

    def __len__(self) -> int:
        return len(self._is_chosen) - self._is_chosen.count(0)


def batches(items: Iterable[_Item]) -> Iterator[list[_Item]]:
    """All but the last are equally long, so those of parallel files match."""
    rest = iter(items)
    while batch := list(islice(rest, BATCH)):
        yield batch


def digests(texts: Iterable[str]) -> Array:
    """What stands for each text, where only equality matters."""
    each = (hashlib.blake2b(text.encode(), digest_size=_DIGEST_BYTES).digest() for text in texts)
    return np.fromiter(each, f"S{_DIGEST_BYTES}")
