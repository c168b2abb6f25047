"""Where in the corpus each rule was extracted: what labels are counted from."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.blocks import BLOCK
from reordermt._core.arrays import Array
from reordermt._core.formats import Format
from reordermt._core.store import Stored, save
from reordermt._tables.training.cuts import CUT

_FORMAT = Format("rule-occurrences", 1)
TIE = 1 - 1e-6  # sums of shares whose ratio is nearer to 1 are equal


class Occurrences(NamedTuple):
    blocks: Array
    sharing: Array  # how many cuts each block had before pruning; they share a count of one
    cuts: Array
    rule: Array  # the row of the grammar that each cut spells

    def save(self, folder: Path) -> None:
        save(folder, _FORMAT, self._asdict())

    @staticmethod
    def load(folder: Path) -> "Occurrences":
        stored, dtypes = Stored(folder, _FORMAT), (BLOCK, np.int32, CUT, np.int32)
        return Occurrences(*map(stored.array, Occurrences._fields, dtypes))
