"""Our own Hiero systems: which features they have, given their settings."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._decoding.chart import substitution_feature
from reordermt._decoding.chart.decoder import ChartDecoder, ChartModel
from reordermt._decoding.chart.discriminative_feature import discriminative_reordering
from reordermt._decoding.chart.soft_syntax_feature import soft_syntax
from reordermt._decoding.decoder import Batch, Beam, Sentence
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.table import LanguageModel
from reordermt._models.baseline import BASELINE, swap, wenniger_baseline
from reordermt._models.discriminative import ReorderingClassifier
from reordermt._models.extraction import Limits
from reordermt._models.features import Feature, RuleFeature, Weights, initial_weights
from reordermt._models.grammar import Grammar
from reordermt._models.labelling import count_variants, soft_labels
from reordermt._models.labels import Labels, labelled_translation
from reordermt._models.orientation import ORIENTATIONS
from reordermt._models.reordering_labels import reordering_labels
from reordermt._models.training import Text, train_grammar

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
    stateless = list(_BASELINES[settings.get("features", "huck")](grammar))
    stateful, strict = [], None
    if _matching(settings) == "strict":
        strict = Labels.load(parts["labels"], grammar, "strict")
        stateless.append(labelled_translation(strict))
    if _matching(settings) == "soft":
        labels = Labels.load(parts["labels"], grammar, "soft")
        sparse = settings.get("label_features", "basic") == "sparse"
        stateful.append(substitution_feature.label_substitution(labels, sparse))
    if settings.get("swap_feature"):
        stateless.append(swap)
    if settings.get("discriminative_reordering"):
        classifier = ReorderingClassifier.load(parts["discriminative"])
        stateful.append(discriminative_reordering(classifier, grammar))
    if settings.get("soft_syntax"):
        stateful.append(soft_syntax(Labels.load(parts["soft_syntax"], grammar, "preference")))
    for name in settings.get("word_lexicons", ()):
        from reordermt._models.word_lexicons import lexicon_feature

        stateless.append(lexicon_feature(name, parts[name]))
    model = ChartModel(
        grammar,
        lm,
        settings["max_span"],
        stateless,
        _LM,
        _ORIENTATION[settings.get("orientation", "none")],
        settings.get("orientation_smoothing", 0.0),
        stateful,
        strict,
        bool(settings.get("swap_rule")),
    )
    return ChartDecoder(model)


def _matching(settings: Settings) -> str | None:
    if settings.get("labels", "none") == "none":
        return None
    return settings.get("label_matching", "strict" if settings["labels"] == "samt" else "soft")


def substitution_table(
    parts: Parts, settings: Settings, weights: Weights
) -> tuple[list[str], list[list[Any]]] | None:
    """Headings, and for each gap a row of its label and its weight for each label of a block.

    A weight includes that of the match or no-match feature. None without soft matching.
    """
    if _matching(settings) != "soft":
        return None
    labels = Labels.load(parts["labels"], Grammar.load(parts["grammar"]), "soft")
    return substitution_feature.weight_table(labels, weights)


def filtered_size(decoder: ChartDecoder, sentences: Sequence[Sentence]) -> int:
    """How many rules fit any of some sentences. Under strict matching, each labelling counts."""
    rows = decoder.fitting_rows([words for words in sentences if words])
    labels = decoder.model.strict_labels
    return len(rows) if labels is None else labels.count(rows)


def warm_up() -> None:
    """Compile search, orientation and soft labels on a toy. Other features compile when used."""
    source, target = [["a", "b"]] * 2, [["x", "y"], ["y", "z"]]
    text = Text.of(source, target, Ragged.of([[(0, 0), (1, 1)]] * 2, LINK))
    grammar, occurrences = train_grammar(text, Limits(2, 2, 2, 2, 2, 2, 1, False, False))
    blocks = reordering_labels("parent", text.bitext.alignment, occurrences.blocks)
    labels = soft_labels(count_variants(blocks, occurrences))
    lm, orientation = LanguageModel.of(estimate(target, 2)), _ORIENTATION["bidirectional"]
    substitution = substitution_feature.label_substitution(labels, sparse=True)
    decoder = ChartDecoder(
        ChartModel(grammar, lm, 2, BASELINE, _LM, orientation, 1, [substitution])
    )
    Batch(decoder, source).decode(initial_weights(decoder.features), Beam(2, 2), 2, threads=1)
