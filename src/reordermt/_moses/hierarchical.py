"""A hierarchical Moses model as one of our decoders."""

import numpy as np

from reordermt._core.arrays import Array
from reordermt._moses.conventions import (
    GLUE_RULES,
    LM,
    ORIENTATION,
    TABLE,
    feature_of,
    table_features,
)
from reordermt._moses.files import ModelFiles
from reordermt._moses.ini import IniFeature, MosesIni
from reordermt._search.chart.decoder import ChartDecoder, ChartModel
from reordermt._search.decoder import MAX_WORDS
from reordermt._tables.features import RuleFeature
from reordermt._tables.moses_rules import table_lines
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS
from reordermt._tables.rules import Kind


def hierarchical_decoder(ini: MosesIni, files: ModelFiles) -> ChartDecoder:
    table, glue = ini.exactly(TABLE, 2, "a rule table and then a glue grammar")
    (lm,) = ini.exactly(LM, 1, "one language model")
    max_span, glue_span = [*ini.numbers("max-chart-span"), 10, 1000][:2]
    if max_span == 0 or (len(ini.numbers("max-chart-span")) > 1 and glue_span < MAX_WORDS):
        remedy = "Give the rule table's span, and 1000 for the glue grammar."
        ini.refuse("these spans are not supported", remedy, ini.section_lines["max-chart-span"])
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

        (entry,) = ini.exactly(ORIENTATION, 1, "at most one")
        feature = feature_of(ini, entry, DIRECTIONS * ORIENTATIONS)
        model = model.extended([phrase_orientation(feature, grammar.orientation_prior, 0.0)])
    return ChartDecoder(model)


def _glue_scores(ini: MosesIni, glue: IniFeature) -> Array:
    """The glue grammar's scores for each Kind of rule."""
    scores = np.zeros((len(Kind), ini.count(glue, "num-features")), np.float32)
    lines = list(table_lines(ini.file(glue), scores.shape[1]))
    if sorted((line.source, line.target) for line in lines) != sorted(GLUE_RULES):
        remedy = "Use the three rules that Moses's train-model.perl -glue-grammar writes."
        ini.refuse("the glue grammar is not the standard one", remedy, glue.line)
    for line in lines:
        scores[list(GLUE_RULES[line.source, line.target])] += line.scores
    return scores
