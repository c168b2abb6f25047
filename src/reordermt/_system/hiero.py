"""Our own Hiero systems: which features they have, given their settings."""

from pathlib import Path
from typing import Any

from reordermt._decoding.chart.decoder import ChartDecoder, ChartModel
from reordermt._lm.table import LanguageModel
from reordermt._models.baseline import BASELINE
from reordermt._models.features import Feature
from reordermt._models.grammar import Grammar
from reordermt._models.orientation import ORIENTATIONS

_LM = Feature("lm", (0.5,))
_ORIENTATION = {
    "none": None,
    "left-to-right": Feature("orientation", (0.05,) * ORIENTATIONS),
    "bidirectional": Feature("orientation", (0.05,) * 2 * ORIENTATIONS),
}


def load_hiero(grammar: Path, lm: Path, settings: dict[str, Any]) -> ChartDecoder:
    return hiero_decoder(Grammar.load(grammar), LanguageModel.load(lm), settings)


def hiero_decoder(grammar: Grammar, lm: LanguageModel, settings: dict[str, Any]) -> ChartDecoder:
    return ChartDecoder(
        ChartModel(
            grammar,
            lm,
            settings["max_span"],
            BASELINE,
            _LM,
            _ORIENTATION[settings["orientation"]],
            settings.get("orientation_smoothing", 0.0),
        )
    )
