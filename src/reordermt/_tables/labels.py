"""Labelled rules, as a table beside a grammar. Any scheme that labels blocks can make one.

A rule has a variant for each way that it was labelled where it was extracted.
"""

from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from reordermt._core.arrays import NONE, Array, ranges, record
from reordermt._core.errors import InputError
from reordermt._core.formats import REBUILD, Format
from reordermt._core.store import Stored, save
from reordermt._tables.lookup import Table
from reordermt._tables.symbols import MAX_GAPS

_FORMAT = Format("rule-labels", 1)
_OF_BLOCKS = Format("block-labels", 1)
_OTHER = "OTHER"

# The labels of a rule and of its gaps, in source order. A missing gap has NONE.
SIGNATURE = record(head="i4", gaps=("i4", MAX_GAPS), inverted="?")


class BlockLabels(NamedTuple):
    names: list[str]
    label: Array  # of each block

    def at_most(self, limit: int) -> "BlockLabels":
        """Keep the most frequent labels, and give all others one between them."""
        if len(self.names) <= limit:
            return self
        counts = np.bincount(self.label, minlength=len(self.names))
        kept = np.argsort(-counts, kind="stable")[: limit - 1]
        renumbered = np.full(len(self.names), len(kept), np.int32)
        renumbered[kept] = np.arange(len(kept))
        return BlockLabels([*(self.names[i] for i in kept), _OTHER], renumbered[self.label])

    @property
    def prior(self) -> Array:
        return np.bincount(self.label, minlength=len(self.names)) / max(len(self.label), 1)

    def save(self, folder: Path) -> None:
        """For rules on demand, which are labelled as they are drawn."""
        arrays = {"label": self.label.astype(_label_type(self.names)), "prior": self.prior}
        save(folder, _OF_BLOCKS, arrays, names=self.names)

    @staticmethod
    def load(folder: Path) -> tuple["BlockLabels", Array]:
        """And their prior."""
        stored = Stored(folder, _OF_BLOCKS)
        names = stored.facts["names"]
        labels = BlockLabels(names, stored.array("label", _label_type(names)))
        return labels, stored.array("prior", np.float64)


def _label_type(names: list[str]) -> np.dtype[Any]:
    return np.min_scalar_type(len(names))


class Labels(NamedTuple):
    purpose: str  # soft, strict or preference
    names: list[str]
    prior: Array  # each label's share of the blocks
    signatures: Array
    first_variant: Array  # a rule's variants end where the next rule's begin
    signature: Array  # of each variant
    scores: Array  # a row for each variant

    @property
    def current(self) -> "Labels":
        return self

    def variants_of(self, rows: Array) -> tuple[Array, Array]:
        """For each variant of some rules, its rule's place in `rows`, and its own number.

        A special rule has the one variant NONE.
        """
        starts = np.where(rows == NONE, NONE, self.first_variant[rows])
        sizes = np.where(rows == NONE, 1, self.first_variant[rows + 1] - starts)
        return np.repeat(np.arange(len(rows)), sizes), ranges(starts, sizes)

    def signatures_of(self, variants: Array) -> Array:
        found, own = np.empty(len(variants), SIGNATURE), variants != NONE
        found[own] = np.take(self.signatures, self.signature[variants[own]])
        found[~own] = (NONE, NONE, False)
        return found

    def count(self, rows: Array) -> int:
        """How many labelled rules some rules of the grammar make."""
        return int(np.sum(self.first_variant[rows + 1] - self.first_variant[rows]))

    def save(self, folder: Path) -> None:
        arrays = self._asdict()
        facts = {name: arrays.pop(name) for name in ("purpose", "names")}
        save(folder, _FORMAT, arrays, **facts)

    @staticmethod
    def load(folder: Path, grammar: Table, purpose: str) -> "Labels":
        stored = Stored(folder, _FORMAT)
        labels = Labels(
            stored.facts["purpose"],
            stored.facts["names"],
            stored.array("prior", np.float64),
            stored.array("signatures", SIGNATURE),
            stored.array("first_variant", np.int64),
            stored.array("signature", np.int32),
            stored.array("scores", np.float32),
        )
        if len(labels.first_variant) != len(grammar.rules) + 1:
            raise InputError("holds the labels of another grammar", REBUILD, folder)
        if labels.purpose != purpose:
            raise InputError(f"holds {labels.purpose} labels, not {purpose} ones", REBUILD, folder)
        return labels


class Labelling(Protocol):
    @property
    def current(self) -> Labels:
        """Of all rules that a table has at present."""
