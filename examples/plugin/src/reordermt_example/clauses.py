"""A feature with a state, which sees the sentence. It serves both searches."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from reordermt.plugin import Feature, Loaded, Method, SearchFeature, Use, child, record

STATE = record(clause="i4")  # that of the last word of the latest phrase, or of a block


def after_phrase(inverted: np.ndarray, use: Use) -> float:
    use.state.clause = use.source[use.end - 1]
    if use.source[use.start] < child(use, 0).clause:
        use.values[0] = 1
    return 0.0


def over_blocks(inverted: np.ndarray, use: Use) -> float:
    use.state.clause = use.source[use.end - 1]
    if inverted[use.rule] and child(use, 0).clause < child(use, 1).clause:
        use.values[0] = 1
    return 0.0


class Clauses(Method):
    """How often the translation goes back to an earlier clause of the source."""

    clause_marks: str = ""
    """The characters that end a clause."""

    def load(self, system: Loaded) -> Iterator[SearchFeature]:
        def clause_numbers(words: list[str]) -> list[int]:
            return list(accumulate((word in self.clause_marks for word in words[:-1]), initial=0))

        yield SearchFeature(
            [Feature("clause_returns", (-0.1,))],
            tables=lambda rules: rules.inverted,
            apply=after_phrase if system.search == "stack" else over_blocks,
            state=STATE,
            source=clause_numbers,
        )
