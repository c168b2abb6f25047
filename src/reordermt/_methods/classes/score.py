"""The class of each target word, as an n-gram model reads it."""

import numpy as np

from reordermt._core.arrays import Ragged
from reordermt._lm.table import LanguageModel
from reordermt._search.features import NgramFeature
from reordermt._syntax.tagging import load_tagger
from reordermt.plugin import Feature, Loaded, Rules


def class_model(system: Loaded, number: int) -> NgramFeature:
    name, tagger = f"class_lm_{number}", load_tagger(system.part(f"classes_{number}"))
    assert tagger is not None
    lm = LanguageModel.load(system.part(name))
    ids = lm.ids(tagger.tag([[*system.words("target"), ""]])[0])  # the last, for unknown words

    def stream(rules: Rules, _: object) -> Ragged:
        return Ragged(ids[np.clip(rules.targets.values, 0, len(ids) - 1)], rules.targets.offsets)

    return NgramFeature(Feature(name, (0.1,)), lm, stream)
