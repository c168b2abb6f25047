"""The scores that were saved for a grammar's rules. Special rules score 0."""

from pathlib import Path

import numpy as np

from reordermt._core.arrays import Array
from reordermt._methods.lexicons.train import load_scores
from reordermt.plugin import Feature, RuleFeature, Rules


def lexicon_feature(name: str, folder: Path) -> RuleFeature:
    scores = load_scores(folder)

    def values(rules: Rules) -> Array:
        return np.where(rules.extracted[:, None], scores[rules.rows], 0)

    return RuleFeature(Feature(name, (0.0,) * scores.shape[1]), values)
