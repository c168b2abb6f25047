"""What a tuning run leaves behind."""

from pathlib import Path
from typing import NamedTuple

from reordermt._core.formats import Format
from reordermt._models.features import Weights

_FORMAT = Format("tuning", 1)
_FILE = "tuning.json"


class Tuned(NamedTuple):
    weights: Weights  # of the best iteration, by feature
    curve: list[float]  # BLEU on dev under the initial weights, and after each iteration

    def save(self, folder: Path) -> None:
        _FORMAT.write(folder / _FILE, self._asdict())

    @staticmethod
    def load(folder: Path) -> "Tuned":
        return Tuned(**_FORMAT.read(folder / _FILE))
