"""A hierarchical Moses model as one of our decoders."""

import numpy as np

from reordermt._core.arrays import Array
from reordermt._moses.conventions import (
    GLUE_RULES,
    LMS,
    ORIENTATION,
    TABLE,
    feature_of,
    table_features,
)
from reordermt._moses.files import ModelFiles
from reordermt._moses.ini import IniFeature, MosesIni
from reordermt._moses.paths import find_file
from reordermt._moses.settings import chart_span
from reordermt._search.chart.decoder import ChartDecoder, ChartModel
from reordermt._tables.features import RuleFeature
from reordermt._tables.moses_rules import table_lines
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS
from reordermt._tables.rules import Kind


def hierarchical_decoder(ini: MosesIni, files: ModelFiles) -> ChartDecoder:
    (table, glue), (lm,), max_span = ini.of_kind(TABLE), ini.of_kind(*LMS), chart_span(ini)
    glue_scores = files.array(glue, lambda: _glue_scores(ini, glue))
    rule_features = [
        *table_features(ini, table),
        RuleFeature(feature_of(ini, glue, glue_scores.shape[1]), lambda r: glue_scores[r.kind]),
    ]
    has_orientation, lm_feature = bool(ini.of_kind(ORIENTATION)), feature_of(ini, lm, 1)
    grammar = files.rule_table(table, has_orientation)
    model = ChartModel(grammar, files.lm(lm), lm_feature, max_span, rule_features)
    if has_orientation:
        from reordermt._methods.orientation.score import phrase_orientation

        (entry,) = ini.of_kind(ORIENTATION)
        feature = feature_of(ini, entry, DIRECTIONS * ORIENTATIONS)
        model = model.extended([phrase_orientation(feature, grammar.orientation_prior, 0.0)])
    return ChartDecoder(model)


def _glue_scores(ini: MosesIni, glue: IniFeature) -> Array:
    """The glue grammar's scores for each Kind of rule."""
    scores = np.zeros((len(Kind), ini.count(glue, "num-features")), np.float32)
    lines = list(table_lines(find_file(ini, glue), scores.shape[1]))
    if sorted((line.source, line.target) for line in lines) != sorted(GLUE_RULES):
        remedy = "Use the three rules that Moses's train-model.perl -glue-grammar writes."
        ini.refuse("the glue grammar is not the standard one", remedy, glue.line)
    for line in lines:
        scores[list(GLUE_RULES[line.source, line.target])] += line.scores
    return scores
