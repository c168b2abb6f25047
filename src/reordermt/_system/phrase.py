"""Our own phrase, template and tuple systems: which features they have, given their settings."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._corpus.factors import tag_of, word_of
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._decoding.stack.coverage import JumpLimits
from reordermt._decoding.stack.decoder import StackDecoder
from reordermt._decoding.stack.model import (
    NgramFeature,
    ReorderingFeature,
    StackModel,
    Templates,
    over_tokens,
)
from reordermt._decoding.stack.reordering_feature import VALUES
from reordermt._lm.table import LanguageModel
from reordermt._models.baseline import phrase_penalty, translation, unknown_word, word_penalty
from reordermt._models.features import Feature, rule_feature
from reordermt._models.grammar import Grammar
from reordermt._models.phrase_orientation import add_alpha
from reordermt._models.phrases import PooledCounts
from reordermt._models.rules import Rules
from reordermt._models.tuples import Tuples
from reordermt._system.streams import StreamModel, stream_models

_Parts = Mapping[str, Path]
_DISTORTION = Feature("distortion", (0.3,))


@rule_feature(0.05, 0.05, 0.05, 0.05)
def template_translation(templates: Rules) -> Array:
    return templates.scores


@rule_feature(0.0)
def template_penalty(templates: Rules) -> Array:
    return np.ones(len(templates.kind))


@rule_feature(0.2, 0.2)
def lexicon(tuples: Rules) -> Array:
    """The lexical weights of the source and of the target."""
    return tuples.scores[:, 1::2]


def load_phrase(parts: _Parts, settings: dict[str, Any]) -> StackDecoder:
    table, templates = Grammar.load(parts["phrases"]), None
    if "templates" in parts:
        templates = Templates(
            Grammar.load(parts["templates"]),
            [template_translation, template_penalty],
            Feature("template_distortion", (0.05,)),
            settings["template_pop_limit"],
        )
    reordering = [
        _reordering(parts, settings, factor, templates.table if templates else table, table)
        for factor in settings["lexicalized_reordering"]
    ]
    features = [translation, word_penalty, phrase_penalty, unknown_word]
    ngrams = list(_target_models(table, parts, settings))
    return StackDecoder(
        StackModel(table, features, _DISTORTION, _limits(settings), ngrams, reordering, templates)
    )


def load_ngram(parts: _Parts, settings: dict[str, Any]) -> StackDecoder:
    """Khalilov et al.'s (2009) six features, with distortion and the cost of unknown words."""
    tuples, lm = Tuples.load(parts["tuples"]), LanguageModel.load(parts["tuple_lm"])

    def stream(rules: Rules, _: Vocabulary) -> Ragged:
        ids = np.where(rules.rows == NONE, NONE, tuples.ids[rules.rows])
        return Ragged.of_matrix(lm.ids(list(map(str, ids.tolist())))[:, None])

    ngrams = [
        NgramFeature(Feature("tuple_lm", (0.5,)), lm, stream),
        *_target_models(tuples.table, parts, settings),
    ]
    features = [lexicon, word_penalty, unknown_word]
    return StackDecoder(StackModel(tuples.table, features, _DISTORTION, _limits(settings), ngrams))


def _limits(settings: dict[str, Any]) -> JumpLimits:
    return JumpLimits(settings["distortion_limit"], settings["max_jumps"])


def _target_models(
    table: Grammar, parts: _Parts, settings: dict[str, Any]
) -> Iterator[NgramFeature]:
    def model(name: str, weight: float, read: Callable[[str], str]) -> NgramFeature:
        return over_tokens(Feature(name, (weight,)), LanguageModel.load(parts[name]), read)

    yield model("lm", 0.5, word_of)
    if "tag_lm" in parts:
        yield model("tag_lm", 0.1, tag_of)
    yield from map(_over_stream, stream_models(table, parts, settings))


def _over_stream(model: StreamModel) -> NgramFeature:
    feature, lm, ids_of = model
    return NgramFeature(feature, lm, lambda rules, _: Ragged(ids_of(rules), rules.targets.offsets))


def _reordering(
    parts: _Parts, settings: dict[str, Any], factor: str, templates: Grammar, phrases: Grammar
) -> ReorderingFeature:
    """A table has counts over all its factors. Those over one of them are a part of their own."""
    name, table = f"{factor}_reordering", templates if factor == "template" else phrases
    own = PooledCounts(table.rules["orientation"], table.orientation_counts)
    pool, counts = PooledCounts.load(parts[name]) if name in parts else own
    return ReorderingFeature(
        Feature(name, (0.1,) * VALUES),
        lambda rows: add_alpha(counts[pool[rows]], settings["reordering_smoothing"]),
        hierarchical=settings["reordering_orientation"] != "word",
        of_templates=factor == "template",
    )
