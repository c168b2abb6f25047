"""N-best lists: the words, feature values and steps of a forest's best derivations."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arena import Arena, claim, collect, size
from reordermt._core.arrays import NONE, Array, Ragged, record
from reordermt._core.jit import inline, kernel
from reordermt._decoding.forest import Forest, Options
from reordermt._decoding.kbest import Ranking, rank_derivations
from reordermt._models.symbols import gap_number, is_gap

STEP = record(option="i4", source_start="i4", source_end="i4")
_VISIT = record(derivation="i4", symbol="i8")  # where the walk stands in an option's target side


class Nbest(NamedTuple):
    """Translations of one sentence, best first. Arrays have a row for each."""

    scores: Array
    values: Array  # the stateless features, then the stateful ones
    fired: Ragged  # each time that a sparse feature fires, its place in the weights
    words: Ragged
    steps: Ragged  # the edges of the derivation, top-down and in target order
    options: Options
    notes: Any = None  # the search that found them, for its decoder to explain them with

    @staticmethod
    def of_nothing(values: int, options: Options) -> "Nbest":
        none, no_steps = Ragged.of([[]]), Ragged.of([[]], STEP)
        return Nbest(np.zeros(1), np.zeros((1, values)), none, none, no_steps, options)

    def followed_by(self, other: "Nbest", source_offset: int, limit: int) -> "Nbest":
        """The best translations of this text and another that begins at `source_offset`."""
        steps = other.steps.values.copy()
        steps["source_start"] += source_offset
        steps["source_end"] += source_offset
        totals = np.add.outer(self.scores, other.scores)
        joined: dict[bytes, tuple[int, int]] = {}
        for pair in np.argsort(-totals, axis=None, kind="stable"):
            i, j = divmod(int(pair), len(other.scores))
            joined.setdefault(self.words.row(i).tobytes() + other.words.row(j).tobytes(), (i, j))
            if len(joined) == limit:
                break
        first, second = np.array(list(joined.values())).T

        def concatenated(left: Ragged, right: Ragged) -> Ragged:
            rows = np.column_stack([first, left.size + second]).ravel()
            both = Ragged.concatenate([left, right]).take(rows)
            return Ragged(both.values, both.offsets[::2].copy())

        return Nbest(
            totals[first, second],
            self.values[first] + other.values[second],
            concatenated(self.fired, other.fired),
            concatenated(self.words, other.words),
            concatenated(self.steps, Ragged(steps, other.steps.offsets)),
            self.options,
        )


class _Rows(NamedTuple):
    values: Array
    word_ends: Array
    step_ends: Array


def read_nbest(forest: Forest, options: Options, ranking: Ranking, limit: int) -> Nbest:
    best = np.empty(min(limit, len(ranking.entries) + 1), np.int32)
    best = best[: rank_derivations(forest, options, ranking, best)]
    values = np.empty((len(best), options.values.shape[1] + forest.values.shape[1]))
    rows = _Rows(values, np.zeros(len(best) + 1, np.int64), np.zeros(len(best) + 1, np.int64))
    derivations = ranking.derivations.items
    unroll = partial(_unroll, forest, options, derivations, best, rows)
    words, edges, _ = collect(unroll, 64 * len(best), np.int32, np.int32, _VISIT)
    used, steps = forest.edges.items[edges], np.empty(len(edges), STEP)
    for field in STEP.names or ():
        steps[field] = used[field]
    fired = Ragged(forest.fired[edges].ravel(), rows.step_ends * forest.fired.shape[1])
    return Nbest(
        derivations["score"][best],
        values,
        fired.where(fired.values != NONE),
        Ragged(words.copy(), rows.word_ends),
        Ragged(steps, rows.step_ends),
        options,
    )


@kernel
def _unroll(
    forest: Forest,
    options: Options,
    derivations: Array,
    best: Array,
    rows: _Rows,
    words: Arena,
    steps: Arena,
    path: Arena,
) -> None:
    for row in range(len(best)):
        rows.values[row] = 0
        _enter(forest, options, derivations, best[row], rows.values[row], steps, path)
        while size(path) > 0:
            visit = path.items[size(path) - 1]
            derivation = derivations[visit.derivation]
            option = forest.edges.items[derivation.edge].option
            if visit.symbol == options.targets.offsets[option + 1]:
                path.used[0] -= 1
                continue
            symbol = options.targets.values[visit.symbol]
            visit.symbol += 1
            if is_gap(symbol):
                child = derivation.children[gap_number(symbol)]
                _enter(forest, options, derivations, child, rows.values[row], steps, path)
            elif symbol >= 0:
                words.items[claim(words)] = symbol
        rows.word_ends[row + 1], rows.step_ends[row + 1] = size(words), size(steps)


@inline
def _enter(
    forest: Forest,
    options: Options,
    derivations: Array,
    derivation: int,
    values: Array,
    steps: Arena,
    path: Arena,
) -> None:
    """Record a derivation's top edge, add its feature values, and start on its target side."""
    index = derivations[derivation].edge
    edge = forest.edges.items[index]
    steps.items[claim(steps)] = index
    visit = path.items[claim(path)]
    visit.derivation, visit.symbol = derivation, options.targets.offsets[edge.option]
    stateless = options.values.shape[1]
    for i in range(stateless):
        values[i] += options.values[edge.option, i]
    for i in range(forest.values.shape[1]):
        values[stateless + i] += forest.values[index, i]
