"""Orders of sentences: the old positions in their new order. A file has a line for each."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from reordermt._corpus.reading import read_tokens, write_tokens


class Reordering(NamedTuple):
    order: list[int]
    tree: Any = None  # reordered, if it is by syntax
    rules: Sequence[str] = ()  # those that moved something, inner ones first


def write_orders(path: Path, orders: Iterable[Sequence[int]]) -> None:
    write_tokens(path, (list(map(str, order)) for order in orders))


def read_orders(path: Path) -> list[list[int]]:
    return [list(map(int, line)) for line in read_tokens(path)]
