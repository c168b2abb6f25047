"""Orders in files: a line for each sentence, with its old positions in their new order."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from reordermt._corpus.reading import read_tokens, write_tokens


def write_orders(path: Path, orders: Iterable[Sequence[int]]) -> None:
    write_tokens(path, (list(map(str, order)) for order in orders))


def read_orders(path: Path) -> list[list[int]]:
    return [list(map(int, line)) for line in read_tokens(path)]
