"""How good a translation is likely to be: its chrF, by a linear model of the dev set."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.checksums import checksum_of_value
from reordermt._core.errors import InputError
from reordermt._core.formats import REBUILD, Format
from reordermt._corpus.word_pieces import needs_translating

CONFIDENCE_FILE = "confidence.json"
_FORMAT = Format("confidence", 1)
_SHRINKAGE = 30.0  # of the regression, in sentences
_RARE = 3  # a word is rare if training has it less often

Details = Mapping[str, Any]  # see details.py


class Confidence(NamedTuple):
    counts: Mapping[str, int]  # of the training source's words
    # By the evidence: its range on the dev set, beyond which the model says nothing, and its slope.
    least: Sequence[float]
    most: Sequence[float]
    slopes: Sequence[float]
    intercept: float

    @staticmethod
    def fit(
        counts: Mapping[str, int],
        sentences: Sequence[Details],
        values: Sequence[Sequence[float]],
        chrfs: Array,
    ) -> "Confidence":
        """Ridge regression. `values` are each translation's dense features."""
        table = np.array([_evidence(*own, counts) for own in zip(sentences, values, strict=True)])
        mean, spread = table.mean(axis=0), table.std(axis=0)
        spread[spread < 1e-9] = np.inf
        scaled = (table - mean) / spread
        normal = np.einsum("si,sj->ij", scaled, scaled) + _SHRINKAGE * np.eye(len(mean))
        slopes = np.linalg.solve(normal, np.einsum("si,s->i", scaled, chrfs)) / spread
        figures = table.min(axis=0), table.max(axis=0), slopes, chrfs.mean() - slopes @ mean
        # Rounded, since linear algebra differs in its last digits between processors.
        return Confidence(counts, *(np.round(own, 4).tolist() for own in figures))

    def score(self, sentence: Details, values: Sequence[float]) -> float:
        """From 0 to 100. What has no word to translate is only copied."""
        if not any(map(needs_translating, sentence["source"])):
            return 100.0
        evidence = np.clip(_evidence(sentence, values, self.counts), self.least, self.most)
        return float(np.clip(self.intercept + evidence @ self.slopes, 0, 100))

    def unknown(self, words: Sequence[str]) -> list[int]:
        """The places of the words that training lacks."""
        return [p for p, w in enumerate(words) if needs_translating(w) and w not in self.counts]

    def save(self, folder: Path) -> None:
        content = self._asdict() | {"checksum": checksum_of_value(self._asdict())}
        _FORMAT.write(folder / CONFIDENCE_FILE, content, indent=None)

    @staticmethod
    def load(folder: Path) -> "Confidence":
        if not (folder / CONFIDENCE_FILE).is_file():
            remedy = "Take the system from results/NAME/systems, after a run with this version."
            raise InputError(f"has no {CONFIDENCE_FILE}", remedy, folder)
        stored = _FORMAT.read(folder / CONFIDENCE_FILE)
        if stored.pop("checksum", None) != checksum_of_value(stored):
            raise InputError("is damaged: its checksum is wrong", REBUILD, folder / CONFIDENCE_FILE)
        return Confidence(**stored)


def _evidence(sentence: Details, values: Sequence[float], counts: Mapping[str, int]) -> list[float]:
    source, target = sentence["source"], sentence["target"]
    seen = [counts.get(word, 0) for word in source] or [0]
    letters, copied = len("".join(target)), set(source).intersection(target)
    return [
        *(value / (len(target) + 1) for value in values),
        fmean(count == 0 for count in seen),
        fmean(count < _RARE for count in seen),
        fmean(map(math.log1p, seen)),
        sum(len(word) for word in target if word in copied) / (letters + 1),
        sum(len(word) for word in target if word in copied and word[0].isupper()) / (letters + 1),
        len({place for _, place in sentence["links"]}) / (len(target) + 1),
        len({place for place, _ in sentence["links"]}) / (len(source) + 1),
        math.log((letters + 1) / (len("".join(source)) + 1)),
        math.log(len(source) + 1),
        1 / (len(source) + 1),
    ]
