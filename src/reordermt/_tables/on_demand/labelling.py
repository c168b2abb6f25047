"""Labels for rules on demand. Blocks have theirs from training, and rules get theirs when drawn."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment
from reordermt._core.arrays import Array, Ragged
from reordermt._core.errors import InputError
from reordermt._core.formats import REBUILD
from reordermt._core.growing import Growing
from reordermt._core.interner import Interner
from reordermt._tables.labels import SIGNATURE, BlockLabels, Labelling, Labels
from reordermt._tables.lookup import Table
from reordermt._tables.on_demand.counting import Extraction
from reordermt._tables.on_demand.index import Index
from reordermt._tables.on_demand.table import OnDemandTable
from reordermt._tables.training.labelling import Variants, count_variants

ByLinks = Callable[[Alignment, Array], BlockLabels]


class Drawn(NamedTuple):
    """Some rules, before their variants are chosen and scored."""

    variants: Variants
    rules: Extraction
    head_totals: Array  # how many blocks of the corpus have each label


class Recipe(NamedTuple):
    purpose: str
    scores: int  # for each variant
    labels_of: Callable[[Drawn], Labels]
    by_links: ByLinks | None = None  # or else added pairs, which lack trees, take the usual label
    signatures: Callable[[int], Array] | None = (
        None  # if they must be known ahead, for so many labels
    )


def open_labels(folder: Path, table: Table, recipe: Recipe) -> Labelling:
    if not isinstance(table, OnDemandTable):
        return Labels.load(folder, table, recipe.purpose)
    labels = _GrowingLabels(folder, table, recipe)
    table.companions.append(labels)
    return labels


def label_index(index: Index, by_links: ByLinks) -> BlockLabels:
    """Of a scheme whose names are the same for any blocks."""
    pieces = [by_links(*piece) for piece in index.blocks_in_pieces()]
    label = [piece.label.astype(np.min_scalar_type(len(piece.names))) for piece in pieces]
    return BlockLabels(pieces[0].names, np.concatenate(label))


class _GrowingLabels:
    def __init__(self, folder: Path, table: OnDemandTable, recipe: Recipe) -> None:
        self._recipe, (self._trained, self._prior) = recipe, BlockLabels.load(folder)
        trained, *later = (segment.corpus.arrays for segment in table.segments)
        if len(self._trained.label) != len(trained.blocks.values):
            raise InputError("holds the labels of another corpus", REBUILD, folder)
        self._added = np.concatenate([np.empty(0, np.int32), *map(self._labels_of_added, later)])
        self._signatures = Interner()
        if recipe.signatures:
            self._numbers_of(recipe.signatures(len(self._trained.names)))
        self.clear()

    def _labels_of_added(self, index: Index) -> Array:
        if self._recipe.by_links:
            return label_index(index, self._recipe.by_links).label
        return np.full(len(index.blocks.values), self._prior.argmax())

    def _numbers_of(self, signatures: Array) -> Array:
        columns = signatures["head"], signatures["gaps"], signatures["inverted"]
        return self._signatures.add(Ragged.of_matrix(np.column_stack(columns).astype(np.int32)))

    def clear(self) -> None:
        self._first_variant, self._signature = Growing(np.int64), Growing(np.int32)
        self._scores = Growing(np.float32, self._recipe.scores)
        self._first_variant.add(np.zeros(1))

    def extend(self, extractions: Sequence[Extraction]) -> None:
        names, trained = self._trained
        for found in extractions:
            is_trained = found.block_numbers < len(trained)
            label = np.empty(len(is_trained), np.int32)
            label[is_trained] = trained[found.block_numbers[is_trained]]
            label[~is_trained] = self._added[found.block_numbers[~is_trained] - len(trained)]
            variants = count_variants(BlockLabels(names, label), found.occurrences)
            own = self._recipe.labels_of(Drawn(variants, found, self._prior * len(trained)))
            first = self._signature.add(self._numbers_of(own.signatures)[own.signature])
            self._first_variant.add(first + own.first_variant[1:])
            self._scores.add(own.scores)

    @property
    def current(self) -> Labels:
        return Labels(
            self._recipe.purpose,
            self._trained.names,
            self._prior,
            self._signatures.sequences.values.view(SIGNATURE),
            self._first_variant.whole,
            self._signature.whole,
            self._scores.whole,
        )
