"""Moses's types of lexicalised reordering, as our one type: three orientations, looking both ways.

A type with fewer scores repeats some of them, or leaves a direction at 0, so every total is kept.
"""

from typing import NamedTuple

from reordermt._moses.ini import IniFeature, MosesIni
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS

# Which of a direction's scores is that of a monotone, a swapped and a discontinuous phrase.
_SCORES = {"msd": (0, 1, 2), "orientation": (0, 1, 2), "monotonicity": (0, 1, 1)}
_DIRECTIONS = {"backward": (0,), "unidirectional": (0,), "forward": (1,), "bidirectional": (0, 1)}
_OTHER_PARTS = ("wbe", "phrase", "hier", "f", "fe", "allff", "collapseff")
_REMEDY = (
    "Use msd or monotonicity: `train-model.perl -first-step 5 -last-step 7 "
    "-reordering msd-bidirectional-fe` makes such a table."
)

Columns = tuple[int | None, ...]  # for each of our values, which of Moses's it is, if any


class ReorderingType(NamedTuple):
    hierarchical: bool
    by_target: bool  # or by the source phrase alone
    scores: Columns
    weights: Columns

    @staticmethod
    def of(ini: MosesIni, entry: IniFeature) -> "ReorderingType":
        name = ini.argument(entry, "type")
        parts = name.split("-")
        scores = next((_SCORES[part] for part in parts if part in _SCORES), None)
        if scores is None or set(parts) - {*_SCORES, *_DIRECTIONS, *_OTHER_PARTS}:
            ini.refuse(f"type={name} is not supported for {entry.kind}", _REMEDY, entry.line)
        directions = next((_DIRECTIONS[p] for p in parts if p in _DIRECTIONS), (0,))
        weights = (0,) * ORIENTATIONS if "collapseff" in parts else scores
        columns = _columns(scores, directions), _columns(weights, directions)
        return ReorderingType("hier" in parts, "f" not in parts, *columns)


def _columns(own: tuple[int, ...], directions: tuple[int, ...]) -> Columns:
    return tuple(
        directions.index(direction) * len(set(own)) + column if direction in directions else None
        for direction in range(DIRECTIONS)
        for column in own
    )


def reordering_weights(ini: MosesIni, entry: IniFeature) -> tuple[float, ...]:
    columns = ReorderingType.of(ini, entry).weights
    weights = ini.weights(entry, len(set(columns) - {None}))
    return tuple(0.0 if column is None else weights[column] for column in columns)
