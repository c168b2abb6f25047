"""N-best lists: the words, feature values and steps of a forest's best derivations."""

from typing import Any, NamedTuple

import numpy as np

from reordermt._core.arena import Arena, claim, clear, size
from reordermt._core.arrays import NONE, Array, Ragged, record
from reordermt._core.jit import inline, kernel
from reordermt._search.forest import Forest, Options
from reordermt._search.kbest import Ranking, rank_derivations
from reordermt._search.probing import Probes, derive, find_best_edges
from reordermt._tables.symbols import gap_number, is_gap

STEP = record(option="i4", source_start="i4", source_end="i4")
_VISIT = record(derivation="i4", symbol="i8")  # where the walk stands in an option's target side
_FIRED, _WORDS, _STEPS = range(3)


class Nbest(NamedTuple):
    """Translations of a sentence: the best first, then any probes'. Arrays have a row for each."""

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


class Reader(NamedTuple):
    """Room to read one list after another."""

    ranking: Ranking
    limit: int
    best: Array  # the derivation of each translation
    scores: Array
    values: Array
    fired: Arena
    words: Arena
    steps: Arena
    offsets: Array  # a row for each of those three
    path: Arena

    @staticmethod
    def with_room(room: int, limit: int, values: int, probes: int) -> "Reader":
        """For lists of up to `limit` translations, and one more for each probe."""
        limit = min(limit, room + 1)
        rows = limit + probes
        return Reader(
            Ranking.with_room(room),
            limit,
            np.empty(rows, np.int32),
            np.empty(rows),
            np.empty((rows, values)),
            Arena.of(np.int32, room),
            Arena.of(np.int32, room),
            Arena.of(STEP, room),
            np.zeros((3, rows + 1), np.int64),
            Arena.of(_VISIT, room),
        )

    def read(self, forest: Forest, options: Options, probes: Probes) -> Nbest:
        found = _read(forest, options, self)
        if probes.shifts.size:
            found = _read_probes(forest, options, probes, self, found)
        offsets = self.offsets[:, : found + 1].copy()
        return Nbest(
            self.scores[:found].copy(),
            self.values[:found].copy(),
            Ragged(self.fired.filled().copy(), offsets[_FIRED]),
            Ragged(self.words.filled().copy(), offsets[_WORDS]),
            Ragged(self.steps.filled().copy(), offsets[_STEPS]),
            options,
        )


@kernel
def _read(forest: Forest, options: Options, reader: Reader) -> int:
    found = rank_derivations(forest, options, reader.ranking, reader.best[: reader.limit])
    clear(reader.fired)
    clear(reader.words)
    clear(reader.steps)
    for row in range(found):
        _unroll(forest, options, reader, row)
    return found


@kernel
def _read_probes(forest: Forest, options: Options, probes: Probes, reader: Reader, row: int) -> int:
    find_best_edges(forest, options, probes)
    for probe in range(len(probes.edge_scores)):
        clear(reader.ranking.derivations)
        reader.best[row] = derive(forest, probes, probe, reader.ranking.derivations)
        _unroll(forest, options, reader, row)
        row += 1
    return row


@inline
def _unroll(forest: Forest, options: Options, reader: Reader, row: int) -> None:
    """Walk a derivation from the top, in target order. The path stands in for recursion."""
    derivations, path = reader.ranking.derivations.items, reader.path
    reader.scores[row] = derivations[reader.best[row]].score
    for i in range(reader.values.shape[1]):
        reader.values[row, i] = 0
    _enter(forest, options, reader, reader.best[row], row)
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
            _enter(forest, options, reader, derivation.children[gap_number(symbol)], row)
        elif symbol >= 0:
            reader.words.items[claim(reader.words)] = symbol
    reader.offsets[_FIRED, row + 1] = size(reader.fired)
    reader.offsets[_WORDS, row + 1] = size(reader.words)
    reader.offsets[_STEPS, row + 1] = size(reader.steps)


@inline
def _enter(forest: Forest, options: Options, reader: Reader, derivation: int, row: int) -> None:
    """Record a derivation's top edge, add its feature values, and start on its target side."""
    index = reader.ranking.derivations.items[derivation].edge
    edge, step = forest.edges.items[index], reader.steps.items[claim(reader.steps)]
    step.option, step.source_start, step.source_end = (
        edge.option,
        edge.source_start,
        edge.source_end,
    )
    visit = reader.path.items[claim(reader.path)]
    visit.derivation, visit.symbol = derivation, options.targets.offsets[edge.option]
    stateless = options.values.shape[1]
    for i in range(stateless):
        reader.values[row, i] += options.values[edge.option, i]
    for i in range(forest.values.shape[1]):
        reader.values[row, stateless + i] += forest.values[index, i]
    for i in range(forest.fired.shape[1]):
        if forest.fired[index, i] != NONE:
            reader.fired.items[claim(reader.fired)] = forest.fired[index, i]
