"""Giving each stateful feature its share of the states, values and weights of a search."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array
from reordermt._core.jit import as_int, inline
from reordermt._decoding.chart.callbacks import Callback, Function
from reordermt._decoding.chart.cube_pruning import Agenda, Chart, Widths
from reordermt._decoding.chart.scoring import LM_VALUE
from reordermt._decoding.chart.stateful import StatefulFeature, Use
from reordermt._models.features import dense_width

_COLUMN_BYTES = 4


class _Columns(NamedTuple):
    start: int
    end: int

    def next(self, width: int) -> "_Columns":
        return _Columns(self.end, self.end + width)


class _Share(NamedTuple):
    state: _Columns
    values: _Columns
    fired: _Columns
    sparse: _Columns  # among the weights of all sparse features


class _Plug(NamedTuple):
    """All that one feature's callback reads and writes."""

    tables: Any
    share: _Share
    candidates: Array
    node_states: Array
    states: Array
    raw_states: Array
    values: Array
    fired: Array
    weights: Array
    first_sparse: int  # in the weights


def _shares(features: Sequence[StatefulFeature]) -> list[_Share]:
    """What is taken before the first feature, and then each feature's share."""
    nothing = _Columns(0, 0)
    # With a spare column, a feature's states are strided even if it is alone, and compile once.
    shares = [_Share(nothing.next(bool(features)), nothing.next(LM_VALUE + 1), nothing, nothing)]
    for feature in features:
        if feature.state.itemsize % _COLUMN_BYTES or feature.state.alignment > _COLUMN_BYTES:
            raise TypeError(f"the state of {feature.features[0].name} needs four-byte fields")
        last = shares[-1]
        share = _Share(
            last.state.next(feature.state.itemsize // _COLUMN_BYTES),
            last.values.next(dense_width(feature.features)),
            last.fired.next(feature.most_fired),
            last.sparse.next(sum(len(f.initial) for f in feature.features if f.sparse)),
        )
        shares.append(share)
    return shares


def widths_of(features: Sequence[StatefulFeature]) -> Widths:
    last = _shares(features)[-1]
    return Widths(last.state.end, last.values.end, last.fired.end)


def plug_in(
    features: Sequence[StatefulFeature],
    tables: Sequence[Any],
    weights: Array,
    first_weight: int,
    chart: Chart,
    agenda: Agenda,
) -> list[Callback]:
    """A callback for each feature. The weights of an edge's values begin at `first_weight`."""
    shares, outcomes, callbacks = _shares(features), agenda.outcomes, []
    for feature, own_tables, share in zip(features, tables, shares[1:], strict=True):
        plug = _Plug(
            own_tables,
            share,
            agenda.candidates.items,
            _as_records(chart.states.plugged, share.state, feature.state),
            _as_records(outcomes.states.plugged, share.state, feature.state),
            outcomes.states.plugged,
            outcomes.values,
            outcomes.fired,
            weights[first_weight:][share.values.start : share.values.end],
            first_weight + shares[-1].values.end + share.sparse.start,
        )
        callbacks.append(Callback.of(_scorer(feature.apply), plug, feature.apply.__module__))
    return callbacks


def _as_records(matrix: Array, columns: _Columns, dtype: np.dtype[Any]) -> Array:
    return matrix[:, columns.start : columns.end].view(dtype)[:, 0]


@cache
def _scorer(apply: Callable[[Any, Use], float]) -> Function:
    @inline
    def score(plug: _Plug, row: int) -> float:
        share, edge = plug.share, plug.candidates[row].edge
        values = plug.values[row, share.values.start : share.values.end]
        fired = plug.fired[row, share.fired.start : share.fired.end]
        for i in range(share.state.start, share.state.end):
            plug.raw_states[row, i] = 0
        for i in range(len(values)):
            values[i] = 0
        for i in range(len(fired)):
            fired[i] = NONE
        option, state = as_int(edge.option), plug.states[row]
        use = Use(option, edge, plug.node_states, state, values, fired, plug.weights)
        estimate = apply(plug.tables, use)
        for i in range(len(fired)):
            if fired[i] != NONE:
                fired[i] += plug.first_sparse
        return estimate

    return score
