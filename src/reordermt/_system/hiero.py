"""Our own Hiero systems: which features they have, given their settings."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._decoding.chart.decoder import ChartDecoder, ChartModel
from reordermt._decoding.chart.discriminative_feature import discriminative_reordering
from reordermt._decoding.chart.ngram_feature import ngram_model
from reordermt._decoding.chart.soft_syntax_feature import soft_syntax
from reordermt._decoding.chart.stateful import StatefulFeature
from reordermt._decoding.chart.substitution_feature import label_substitution, substitution_table
from reordermt._decoding.decoder import Batch, Beam, Sentence
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.table import LanguageModel
from reordermt._models.baseline import BASELINE, swap, wenniger_baseline
from reordermt._models.discriminative import ReorderingClassifier
from reordermt._models.extraction import Limits
from reordermt._models.features import Feature, RuleFeature, initial_weights
from reordermt._models.grammar import Grammar
from reordermt._models.labelling import count_variants, soft_labels
from reordermt._models.labels import Labels, labelled_translation
from reordermt._models.orientation import ORIENTATIONS
from reordermt._models.reordering_labels import reordering_labels
from reordermt._models.training import Text, train_grammar
from reordermt._models.word_lexicons import lexicon_feature
from reordermt._system.streams import stream_models

__all__ = ["filtered_size", "hiero_decoder", "load_hiero", "substitution_table", "warm_up"]

Parts = Mapping[str, Path]
Settings = Mapping[str, Any]

_LM = Feature("lm", (0.5,))
_ORIENTATION = {
    "none": None,
    "left-to-right": Feature("orientation", (0.05,) * ORIENTATIONS),
    "bidirectional": Feature("orientation", (0.05,) * 2 * ORIENTATIONS),
}
_BASELINES: dict[str, Callable[[Grammar], Sequence[RuleFeature]]] = {
    "huck": lambda grammar: BASELINE,
    "wenniger": wenniger_baseline,
}


def load_hiero(parts: Parts, settings: Settings) -> ChartDecoder:
    """`parts` has the folders `grammar` and `lm`, and those of the models that `settings` name."""
    grammar, lm = Grammar.load(parts["grammar"]), LanguageModel.load(parts["lm"])
    return hiero_decoder(grammar, lm, settings, parts)


def hiero_decoder(
    grammar: Grammar, lm: LanguageModel, settings: Settings, parts: Parts | None = None
) -> ChartDecoder:
    parts = parts or {}
    is_strict = _matching(settings) == "strict"
    strict = Labels.load(parts["labels"], grammar, "strict") if is_strict else None
    model = ChartModel(
        grammar,
        lm,
        settings.get("max_span", 10),
        _rule_features(grammar, settings, parts, strict),
        _LM,
        _ORIENTATION[settings.get("orientation", "none")],
        settings.get("orientation_smoothing", 1.0),
        _stateful_features(grammar, settings, parts),
        strict,
        settings.get("swap_rule", False),
    )
    return ChartDecoder(model)


def _rule_features(
    grammar: Grammar, settings: Settings, parts: Parts, strict: Labels | None
) -> list[RuleFeature]:
    features = list(_BASELINES[settings.get("features", "huck")](grammar))
    if strict is not None:
        features.append(labelled_translation(strict))
    if settings.get("swap_feature"):
        features.append(swap)
    for name in settings.get("word_lexicons", ()):
        features.append(lexicon_feature(name, parts[name]))
    return features


def _stateful_features(grammar: Grammar, settings: Settings, parts: Parts) -> list[StatefulFeature]:
    features = [ngram_model(*model) for model in stream_models(grammar, parts, settings)]
    if _matching(settings) == "soft":
        sparse = settings.get("label_features", "sparse") == "sparse"
        features.append(label_substitution(Labels.load(parts["labels"], grammar, "soft"), sparse))
    if settings.get("discriminative_reordering"):
        classifier = ReorderingClassifier.load(parts["discriminative"])
        features.append(discriminative_reordering(classifier, grammar))
    if settings.get("soft_syntax"):
        features.append(soft_syntax(Labels.load(parts["soft_syntax"], grammar, "preference")))
    return features


def _matching(settings: Settings) -> str | None:
    if settings.get("labels", "none") == "none":
        return None
    return settings.get("label_matching") or ("strict" if settings["labels"] == "samt" else "soft")


def filtered_size(parts: Parts, settings: Settings, sentences: Sequence[Sentence]) -> int:
    """How many rules fit any of some sentences. Under strict matching, each labelling counts."""
    decoder = load_hiero(parts, settings)
    rows = decoder.fitting_rows([words for words in sentences if words])
    labels = decoder.model.strict_labels
    return len(rows) if labels is None else labels.count(rows)


def warm_up() -> ChartDecoder:
    """Compile training, search, orientation and soft labels. Rarer features compile when used.

    Returns a toy decoder, without sparse features, for the source words `a` and `b`.
    """
    source, target = [["a", "b"]] * 2, [["x", "y"], ["y", "z"]]
    text = Text.of(source, target, Ragged.of([[(0, 0), (1, 1)]] * 2, LINK))
    grammar, occurrences = train_grammar(text, Limits(2, 2, 2, 2, 2, 2, 1, False, False))
    lm = LanguageModel.of(estimate(target, 2))
    plain = hiero_decoder(grammar, lm, {"orientation": "bidirectional"})
    blocks = reordering_labels("parent", text.bitext.alignment, occurrences.blocks)
    substitution = label_substitution(soft_labels(count_variants(blocks, occurrences)), sparse=True)
    labelled = ChartDecoder(plain.model._replace(stateful_features=[substitution]))
    Batch(labelled, source).decode(initial_weights(labelled.features), Beam(2, 2), 2, threads=1)
    return plain
