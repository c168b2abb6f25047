"""Where in the corpus each rule was extracted: what labels are counted from."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.blocks import BLOCK
from reordermt._core.arrays import Array
from reordermt._core.formats import Format
from reordermt._core.store import Stored, save
from reordermt._models.extraction import CUT

_FORMAT = Format("rule-occurrences", 1)
TIE = 1 - 1e-6  # sums of shares whose ratio is nearer to 1 are equal


class Occurrences(NamedTuple):
    blocks: Array
    cuts: Array
    rule: Array  # the row of the grammar that each cut spells

    def shares(self) -> Array:
        """The count of each cut. The rules that are cut from a block share one."""
        return 1 / np.bincount(self.cuts["block"])[self.cuts["block"]]

    def save(self, folder: Path) -> None:
        save(folder, _FORMAT, self._asdict() | {"rule": self.rule.astype(np.int32)})

    @staticmethod
    def load(folder: Path) -> "Occurrences":
        stored = Stored(folder, _FORMAT)
        return Occurrences(
            stored.array("blocks", BLOCK), stored.array("cuts", CUT), stored.array("rule", np.int32)
        )
