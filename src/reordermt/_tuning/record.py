"""What a tuning run leaves behind, and whether it can be trusted."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from reordermt._core.formats import Format
from reordermt._tables.features import Feature, Weights, by_name
from reordermt._tuning.loop import Iteration, best_iteration, merit

_FORMAT = Format("tuning", 2)
_FILE = "tuning.json"
_LEAST_GAIN = 0.005  # any less does not show in a score
_PERFECT = 100 - _LEAST_GAIN
_LENGTHS = 0.9, 1.1  # over the references'


class Tuned(NamedTuple):
    weights: Weights  # of the best round, by feature
    curve: Sequence[float]  # BLEU on dev, by round
    # Version 1 has none of these.
    lengths: Sequence[float] = ()  # over the references', by round
    kept: int | None = None  # which round
    sparse_deviation: float | None = None
    failure: str = ""  # what went wrong, and what may help

    @staticmethod
    def of(features: Sequence[Feature], history: Sequence[Iteration]) -> "Tuned":
        best = best_iteration(history)
        return Tuned(
            by_name(features, best.weights),
            [each.bleu for each in history],
            [each.length for each in history],
            next(number for number, each in enumerate(history) if each is best),
            best.sparse_deviation,
            _failure(history),
        )

    def save(self, folder: Path) -> None:
        _FORMAT.write(folder / _FILE, self._asdict())

    @staticmethod
    def load(folder: Path) -> "Tuned":
        return Tuned(**_FORMAT.read(folder / _FILE))


def _failure(history: Sequence[Iteration]) -> str:
    first, best = history[0], best_iteration(history)
    if len(history) == 1:
        return "The weights were not tuned. Set `tuning.iterations` to 1 or more."
    if not _LENGTHS[0] <= best.length <= _LENGTHS[1]:
        return (
            f"Tuning ended far from the references' length: the output is {best.length:.2f} times "
            "as long. Check that the dev pairs translate each other and resemble the training text."
        )
    if merit(best) < merit(first) + _LEAST_GAIN and best.bleu < _PERFECT:
        return (
            f"Tuning ended no better than it began, at {first.bleu:.2f} BLEU. Check that the dev "
            "pairs translate each other; more of them, or more `tuning.iterations`, may help."
        )
    return ""
