"""A phrase-based Moses model as one of our decoders."""

from reordermt._moses.conventions import (
    DISTORTION,
    LMS,
    REORDERING,
    TABLE,
    feature_of,
    table_features,
)
from reordermt._moses.files import ModelFiles
from reordermt._moses.ini import MosesIni
from reordermt._moses.reordering_types import ReorderingType, reordering_weights
from reordermt._moses.settings import distortion_limit
from reordermt._search.stack.coverage import JumpLimits
from reordermt._search.stack.decoder import StackDecoder
from reordermt._search.stack.model import ReorderingFeature, StackModel, over_tokens
from reordermt._tables.features import Feature


def phrase_based_decoder(ini: MosesIni, files: ModelFiles) -> StackDecoder:
    (table,), lms, entries = ini.of_kind(TABLE), ini.of_kind(*LMS), ini.of_kind(REORDERING)
    distortions = (feature_of(ini, entry, 1) for entry in ini.of_kind(DISTORTION))
    distortion = next(distortions, Feature(DISTORTION, (0.0,), listed=False))
    rule_features, limits = table_features(ini, table), JumpLimits(distortion_limit(ini), 0)
    ngrams = [over_tokens(feature_of(ini, lm, 1), files.lm(lm), str) for lm in lms]
    phrases, tables = files.phrase_table(table, entries)
    reordering = [
        ReorderingFeature(
            Feature(entry.name, reordering_weights(ini, entry)),
            logprobs.__getitem__,
            ReorderingType.of(ini, entry).hierarchical,
        )
        for entry, logprobs in zip(entries, tables, strict=True)
    ]
    return StackDecoder(StackModel(phrases, rule_features, distortion, limits, ngrams, reordering))
