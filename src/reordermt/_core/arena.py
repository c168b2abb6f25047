"""Room for results whose number a kernel does not know beforehand."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from reordermt._core.arrays import Array
from reordermt._core.jit import inline


class NoRoomError(MemoryError):
    """A kernel filled an arena. Its caller makes a larger one and starts again."""


class Arena(NamedTuple):
    items: Array
    used: Array  # one number, in an array so that kernels can change it

    @staticmethod
    def of(dtype: DTypeLike, capacity: int) -> "Arena":
        return Arena(np.empty(capacity, dtype), np.zeros(1, np.int64))

    def filled(self) -> Array:
        return self.items[: self.used[0]]


@inline
def claim(arena: Arena) -> int:
    """The index of a new item, whose fields are not set."""
    index = arena.used[0]
    if index == len(arena.items):
        raise NoRoomError
    arena.used[0] = index + 1
    return index


@inline
def size(arena: Arena) -> int:
    return arena.used[0]


@inline
def clear(arena: Arena) -> None:
    arena.used[0] = 0


def collect(fill: Callable[..., None], guess: int, *dtypes: DTypeLike) -> list[Array]:
    """What a kernel puts in one arena of each dtype, however much that is."""
    capacity = max(guess, 1)
    while True:
        arenas = [Arena.of(dtype, capacity) for dtype in dtypes]
        try:
            fill(*arenas)
        except NoRoomError:
            capacity *= 4  # pages that are never written cost nothing
        else:
            return [arena.filled() for arena in arenas]
