"""A phrase-based Moses model as one of our decoders."""

from reordermt._moses.conventions import (
    DISTORTION,
    LM,
    REORDERING,
    TABLE,
    feature_of,
    table_features,
)
from reordermt._moses.files import ModelFiles
from reordermt._moses.ini import MosesIni
from reordermt._search.stack.coverage import MAX_DISTORTION, JumpLimits
from reordermt._search.stack.decoder import StackDecoder
from reordermt._search.stack.model import ReorderingFeature, StackModel, over_tokens
from reordermt._search.stack.reordering_feature import VALUES
from reordermt._tables.features import Feature


def phrase_based_decoder(ini: MosesIni, files: ModelFiles) -> StackDecoder:
    (table,) = ini.exactly(TABLE, 1, "one phrase table")
    lms, entries = (
        ini.of_kind(LM) or ini.exactly(LM, 1, "a language model"),
        ini.of_kind(REORDERING),
    )
    distortion = Feature(DISTORTION, (0.0,), listed=False)
    if ini.of_kind(DISTORTION):
        distortion = feature_of(ini, ini.exactly(DISTORTION, 1, "at most one")[0], 1)
    rule_features, limits = table_features(ini, table), JumpLimits(_distortion_limit(ini), 0)
    kinds = [
        (feature_of(ini, e, VALUES), ini.argument(e, "type").startswith("hier")) for e in entries
    ]
    ngrams = [over_tokens(feature_of(ini, lm, 1), files.lm(lm), str) for lm in lms]
    phrases, tables = files.phrase_table(table, entries)
    reordering = [
        ReorderingFeature(feature, logprobs.__getitem__, hierarchical)
        for (feature, hierarchical), logprobs in zip(kinds, tables, strict=True)
    ]
    return StackDecoder(StackModel(phrases, rule_features, distortion, limits, ngrams, reordering))


def _distortion_limit(ini: MosesIni) -> int:
    """Without one, Moses has no limit."""
    line, text = next(iter(ini.sections.get("distortion-limit", [])), (None, "-1"))
    if line is None or text.startswith("-") or ini.whole_number(text, line) > MAX_DISTORTION:
        remedy = f"Under [distortion-limit], give a number from 0 to {MAX_DISTORTION}."
        ini.refuse("unlimited or longer jumps are not supported", remedy, line)
    return int(text)
