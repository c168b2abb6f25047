"""The tuple model, and the lexical weights."""

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._lm.table import LanguageModel
from reordermt._methods.tuples.train import load_ids
from reordermt._search.features import NgramFeature
from reordermt._tables.features import rule_feature
from reordermt.plugin import Feature, Loaded, Rules


@rule_feature(0.2, 0.2)
def lexicon(tuples: Rules) -> Array:
    """Of the source and of the target."""
    return tuples.scores[:, 1::2]


def tuple_model(system: Loaded) -> NgramFeature:
    id_of_row, lm = load_ids(system.part("tuples")), LanguageModel.load(system.part("tuple_lm"))

    def stream(rules: Rules, _: object) -> Ragged:
        ids = np.where(rules.rows == NONE, NONE, id_of_row[rules.rows])
        return Ragged.of_matrix(lm.ids(list(map(str, ids.tolist())))[:, None])

    return NgramFeature(Feature("tuple_lm", (0.5,)), lm, stream)
