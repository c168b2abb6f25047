"""N-gram models beside the one of words: over classes, and over bilingual tokens."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._corpus.factors import word_of
from reordermt._lm.table import LanguageModel
from reordermt._models.bilingual import Spellings, tokens_of_rules
from reordermt._models.features import Feature
from reordermt._models.grammar import Grammar
from reordermt._models.rules import Rules

_Parts = Mapping[str, Path]


class StreamModel(NamedTuple):
    feature: Feature
    lm: LanguageModel
    ids_of: Callable[[Rules], Array]  # for each symbol of the rules' target sides


def stream_models(
    table: Grammar, parts: _Parts, settings: Mapping[str, Any]
) -> Iterator[StreamModel]:
    source, target = table.source_vocabulary.words, table.target_vocabulary.words
    for number in settings.get("class_lms", ()):
        name = f"class_lm_{number}"
        lm = LanguageModel.load(parts[name])
        # The last id serves the words that pass through.
        ids = lm.ids(_classes(parts[f"classes_{number}"], [*target, ""]))
        yield StreamModel(Feature(name, (0.1,)), lm, partial(_ids_by_word, ids))
    if "bilingual_lm" in parts:
        lm = LanguageModel.load(parts["bilingual_lm"])
        spellings = Spellings.of(map(word_of, source), map(word_of, target))
        ids_of = partial(_bilingual_ids, table, spellings, lm)
        yield StreamModel(Feature("bilingual_lm", (0.1,)), lm, ids_of)


def _classes(folder: Path, tokens: Sequence[str]) -> list[str]:
    from reordermt._syntax.tagging import load_tagger

    tagger = load_tagger(folder)
    assert tagger is not None
    return tagger.tag([list(map(word_of, tokens))])[0]


def _ids_by_word(ids: Array, rules: Rules) -> Array:
    return ids[np.clip(rules.targets.values, 0, len(ids) - 1)]


def _bilingual_ids(table: Grammar, spellings: Spellings, lm: LanguageModel, rules: Rules) -> Array:
    tokens, places = np.unique(tokens_of_rules(table, rules, spellings), return_inverse=True)
    return lm.ids(list(map(str, tokens.tolist())))[places]
