"""Features by name, and the weights that go with them."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._models.rules import Rules

Weights = Mapping[str, Sequence[float]]


class Feature(NamedTuple):
    name: str
    initial: tuple[float, ...]  # where tuning starts: one weight for each of its values
    listed: bool = True  # whether n-best lists show it
    # A sparse feature's values are mostly 0. It comes after all others, and search reports it in
    # `fired`, not in `values`.
    sparse: bool = False


class RuleFeature(NamedTuple):
    """A stateless feature: a function from rules to a value, or a row of values, for each."""

    feature: Feature
    values: Callable[[Rules], Array]


def rule_feature(*initial: float) -> Callable[[Callable[[Rules], Array]], RuleFeature]:
    """Make a plain function a feature of the same name, with these initial weights."""
    return lambda values: RuleFeature(Feature(values.__name__, initial), values)


def feature_table(features: Sequence[RuleFeature], rules: Rules) -> Array:
    """A row per feature value, a column per rule."""
    table = np.empty((sum(len(f.feature.initial) for f in features), len(rules.kind)), np.float32)
    row = 0
    for feature, values in features:
        width = len(feature.initial)
        table[row : row + width] = values(rules).reshape(-1, width).T
        row += width
    return table


def initial_weights(features: Sequence[Feature]) -> Array:
    return np.array([weight for feature in features for weight in feature.initial], np.float64)


def dense_width(features: Sequence[Feature]) -> int:
    """How many weights belong to features that are not sparse."""
    return sum(len(feature.initial) for feature in features if not feature.sparse)


def as_vector(features: Sequence[Feature], weights: Weights) -> Array:
    for name, initial, *_ in features:
        if len(weights[name]) != len(initial) or not np.isfinite(weights[name]).all():
            raise ValueError(f"{name} needs {len(initial)} finite weights")
    return np.array([weight for f in features for weight in weights[f.name]], np.float64)


def by_name(features: Sequence[Feature], vector: Array) -> dict[str, list[float]]:
    ends = np.cumsum([len(feature.initial) for feature in features])
    return {
        f.name: part.tolist() for f, part in zip(features, np.split(vector, ends), strict=False)
    }
