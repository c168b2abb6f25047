"""What a stateful feature of chart search is. docs/new-feature.md writes one step by step."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Record
from reordermt._core.jit import inline
from reordermt._models.features import Feature
from reordermt._models.rules import Rules


class Use(NamedTuple):
    """One use of a rule, as one feature sees it. The feature sets `state`, `values` and `fired`."""

    option: int  # the rule's row in the Rules that the feature's tables were made from
    edge: Record  # see forest.EDGE
    states: Array  # of all blocks so far; read it through `child`
    state: Record  # of the new block; all 0 at first
    values: Array  # of the dense features; all 0 at first
    fired: Array  # places among the values of the sparse features; all NONE at first
    weights: Array  # of `values`


@inline
def gap_count(use: Use) -> int:
    return (use.edge.tails[0] != NONE) + (use.edge.tails[1] != NONE)


@inline
def child(use: Use, gap: int) -> Record:
    """The state of the block that fills a gap. Gaps are numbered in source order."""
    return use.states[use.edge.tails[gap]]


class Placement(NamedTuple):
    """A step of a finished derivation. It comes after its parent."""

    option: int
    parent: int  # the step whose gap it fills, or NONE
    gap: int


class StatefulFeature(NamedTuple):
    features: Sequence[Feature]
    # What rules further up need to know of a block. Blocks recombine only if their states are
    # equal. Its fields take four bytes each.
    state: np.dtype[Any]
    # From the rules that search may use to what `apply` needs: an array, or a NamedTuple of arrays
    # and numbers.
    tables: Callable[[Rules], Any]
    # An `inline` function. It returns a guess at the weighted score that the state has yet to
    # receive, which guides pruning and is no part of any score.
    apply: Callable[[Any, Use], float]
    most_fired: int = 0  # the length of `Use.fired`
    # For pictures of derivations: from the tables, a word or "" for each step.
    describe: Callable[[Any, Sequence[Placement]], list[str]] | None = None
