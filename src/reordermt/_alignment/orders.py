"""Orders of sentences: the old positions in their new order. A file has a line for each."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._corpus.reading import each_sentence, write_lines


class Reordering(NamedTuple):
    order: list[int]
    tree: Any = None  # reordered, if it is by syntax
    rules: Sequence[str] = ()  # those that moved something, inner ones first
    doubts: Any = None  # by places in the new order, as in `Doubted`


def format_order(order: Iterable[int]) -> str:
    return " ".join(map(str, order))


def write_orders(path: Path, orders: Iterable[Sequence[int]]) -> None:
    write_lines(path, map(format_order, orders))


def each_order(path: Path) -> Iterator[list[int]]:
    return (list(map(int, line)) for line in each_sentence(path))
