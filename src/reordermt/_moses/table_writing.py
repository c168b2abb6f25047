"""Rules as the lines of Moses's text tables."""

import gzip
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._tables.lookup import Table
from reordermt._tables.moses_rules import GAP, LEFT_SIDE
from reordermt._tables.rules import Rules, extracted_rules
from reordermt._tables.symbols import MAX_GAPS

_CHUNK = 50_000  # rules in memory at a time
_LOWEST_LOG = -87  # Moses reads scores as 32-bit probabilities


class Spelling(NamedTuple):
    """How Moses spells each word of a grammar's vocabularies."""

    source: list[str]
    target: list[str]
    hierarchical: bool

    def sides(self, sources: Ragged, targets: Ragged) -> list[str]:
        """`source ||| target` for each rule."""
        both = zip(self._side(sources, self.source), self._side(targets, self.target), strict=True)
        return [f"{source} ||| {target}" for source, target in both]

    def _side(self, sides: Ragged, words: list[str]) -> Iterator[str]:
        spelt = [*words, *[GAP] * MAX_GAPS]  # gaps are numbered from -1 downwards
        end = [LEFT_SIDE] * self.hierarchical
        return (" ".join([spelt[symbol] for symbol in side] + end) for side in sides.lists())


class Chunk(NamedTuple):
    sides: list[str]
    rules: Rules


def chunks_of(grammar: Table, rows: Array, spelling: Spelling) -> Iterator[Chunk]:
    for start in range(0, len(rows), _CHUNK):
        rules = extracted_rules(grammar, rows[start : start + _CHUNK])
        yield Chunk(spelling.sides(grammar.source_sides(rules.rows), rules.targets), rules)


def as_probabilities(values: Array) -> list[str]:
    """Each row of values, spelt so that Moses, which takes logarithms, gets them back."""
    probabilities = np.exp(np.maximum(values.astype(np.float64), _LOWEST_LOG))
    spelling = " ".join(["%.7g"] * values.shape[1])
    return [spelling % tuple(row) for row in probabilities.tolist()]


def links_field(rules: Rules) -> list[str]:
    return [" ".join([f"{i}-{j}" for i, j in sorted(links)]) for links in rules.links.lists()]


Field = Callable[[Rules], Sequence[str]]


def write_table(path: Path, chunks: Iterable[Chunk], fields: Sequence[Field]) -> None:
    """A gzipped line for each rule: its sides, and then the fields."""
    with path.open("wb") as raw, gzip.GzipFile("", "wb", 1, raw, mtime=0) as file:
        for sides, rules in chunks:
            lines = zip(sides, *(field(rules) for field in fields), strict=True)
            file.write("".join([f"{' ||| '.join(line)}\n" for line in lines]).encode())
