"""BEER 2.0 (Stanojević and Sima'an 2014): a linear model over what output and reference share.

Its features are as its authors' program has them, since the weights were fitted to those.
"""

import hashlib
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.errors import InputError
from reordermt._evaluation.beer_files import REMEDY

_Words = Sequence[str]
_ANY_SKIP = 1_000_000


def _letters(order: int, words: _Words) -> Iterable[Hashable]:
    """Each lacks its last letter."""
    text = " ".join(words)
    return (text[start : start + order - 1] for start in range(len(text) - order + 1))


def _ngrams(order: int, words: _Words) -> Iterable[Hashable]:
    """The first and the last count once more, as such."""
    inner = zip(*(words[skipped:] for skipped in range(order)), strict=False)
    return [*inner, (None, *words[:order]), (*words[-order:], None)]


def _pairs(most_skipped: int, words: _Words) -> Iterable[Hashable]:
    if most_skipped >= len(words):
        return combinations(words, 2)
    apart = (zip(words, words[step:], strict=False) for step in range(1, most_skipped + 2))
    return [pair for pairs in apart for pair in pairs]


_PIECES: dict[str, Callable[[_Words], Iterable[Hashable]]] = {
    **{f"char{order}": partial(_letters, order) for order in range(1, 7)},
    **{f"ngram{order}": partial(_ngrams, order) for order in range(1, 5)},
    **{f"skip{most}": partial(_pairs, most) for most in (1, 2, 3, 4, _ANY_SKIP)},
}


def features(output: _Words, reference: _Words) -> dict[str, float]:
    """By the names that a model's files give them. Neither text may be empty."""
    found: dict[str, float] = {}
    for name, pieces in _PIECES.items():
        own, other = Counter(pieces(output)), Counter(pieces(reference))
        shared = (own & other).total()
        low, high = sorted(shared and shared / side.total() for side in (own, other))
        found |= {f"{name}.a": low, f"{name}.b": high, f"{name}.g.1.0": math.sqrt(low * high)}
        found[f"{name}.f.1.0"] = shared and 2 * low * high / (low + high)
    for unit, sides in ("word", (output, reference)), ("char", map(" ".join, (output, reference))):
        shorter, longer = sorted(map(len, sides))
        found[f"len_disbalance_{unit}.d.1.0"] = longer / shorter - 1
    return found


class Beer(NamedTuple):
    weights: dict[str, float]  # in points out of 100, for features as they are
    offset: float
    digest: str

    @staticmethod
    def read(files: Sequence[Path]) -> "Beer":
        """In the order of `beer_files.FILES`."""
        names_file, ranges_file, weights_file, scale_file = files
        names = [row[-1] for row in _rows(names_file)]
        if sorted(names) != sorted(features("a", "a")):
            raise InputError("does not name the features of BEER 2.0", REMEDY, names_file)
        least, most = _numbers(ranges_file, len(names), 2).T
        offset, slope = _numbers(scale_file, 2, 1).ravel()
        weights = slope * _numbers(weights_file, len(names), 1).ravel() / (most - least)
        digest = hashlib.sha256(np.r_[weights, least, offset].tobytes()).hexdigest()[:8]
        named = dict(zip(names, weights.tolist(), strict=True))
        return Beer(named, offset - math.fsum(weights * least), digest)

    def score(self, output: _Words, references: Sequence[_Words]) -> float:
        """From 0 to 1, by the best reference."""
        points = [self._points(output, words) for words in references if words and output]
        return min(max([0, *points]), 100) / 100

    def _points(self, output: _Words, reference: _Words) -> float:
        found = features(output, reference)
        return self.offset + math.fsum(self.weights[name] * found[name] for name in found)


def _rows(file: Path) -> list[list[str]]:
    return list(filter(None, map(str.split, file.read_text("utf-8", "replace").splitlines())))


def _numbers(file: Path, rows: int, columns: int) -> Array:
    """They follow the line `w`, where liblinear has written them."""
    found = _rows(file)
    try:
        numbers = np.array(found[found.index(["w"]) + 1 if ["w"] in found else 0 :], np.float64)
    except ValueError:
        numbers = np.empty(0)
    if numbers.shape != (rows, columns) or not np.isfinite(numbers).all():
        raise InputError(f"does not hold the {rows * columns} numbers of BEER 2.0", REMEDY, file)
    return numbers
