"""Features of whole translations, in plain Python. They rank a search's best translations anew."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged
from reordermt._core.errors import blaming
from reordermt._corpus.factors import plain_words
from reordermt._search.nbest import Nbest
from reordermt._search.selection import weighted_sum
from reordermt._tables.features import Feature


class Rescorer(NamedTuple):
    feature: Feature
    # From a sentence's words, and those of its translations, to a value or a row for each of them.
    values: Callable[[list[str], list[list[str]]], Any]
    nbest: int = 100  # how many translations it chooses among


class Rescoring:
    """A decoder with rescorers. Their weights come before those that search knows."""

    def __init__(self, decoder: Any, rescorers: Sequence[Rescorer]) -> None:
        self._decoder, self._rescorers = decoder, rescorers
        self.features = [*(rescorer.feature for rescorer in rescorers), *decoder.features]
        self.width = sum(len(rescorer.feature.initial) for rescorer in rescorers)
        self.depth = max(rescorer.nbest for rescorer in rescorers)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._decoder, name)

    def rescored(
        self, source: Sequence[str], found: Nbest, weights: Array, nbest: int, probes: int
    ) -> Nbest:
        """The `nbest` best. Probes stay after them, since translating would not see them."""
        words = self._decoder.vocabulary.words
        outputs = [plain_words([words[i] for i in ids]) for ids in found.words.lists()]
        values = np.hstack([_values(each, source, outputs) for each in self._rescorers])
        scores = found.scores + weighted_sum(values.T.copy(), weights[: self.width])
        best = max(1, len(scores) - probes)
        order = np.r_[np.argsort(-scores[:best], kind="stable")[:nbest], best : len(scores)]
        return found._replace(
            scores=scores[order],
            values=np.hstack([values, found.values])[order],
            fired=Ragged(found.fired.values + self.width, found.fired.offsets).take(order),
            words=found.words.take(order),
            steps=found.steps.take(order),
        )


def _values(rescorer: Rescorer, source: Sequence[str], outputs: list[list[str]]) -> Array:
    shape = len(outputs), len(rescorer.feature.initial)
    if not source:
        return np.zeros(shape)
    with blaming(rescorer.feature.plugin):
        values = np.asarray(rescorer.values(plain_words(source), outputs), np.float64)
        if values.size != np.prod(shape) or not np.isfinite(values).all():
            raise ValueError(f"it needs {shape[1]} finite values for each translation")
    return values.reshape(shape)
