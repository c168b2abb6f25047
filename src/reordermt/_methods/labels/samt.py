"""Labels for blocks from parses of the target side, as in SAMT."""

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, record
from reordermt._core.jit import as_int, inline, kernel
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._stages._parses import Parses
from reordermt._tables.labels import BlockLabels

_FORMULA = record(operator="i4", first="i4", second="i4")
_WHOLE, _JOINED, _LACKS_RIGHT, _LACKS_LEFT, _NO_LABEL = range(5)
_SPELLINGS = ("{0}", "{0}+{1}", "{0}/{1}", "{0}\\{1}", "X")


def samt_labels(parses: Parses, blocks: Array) -> BlockLabels:
    """Zollmann and Venugopal's (2006): the first that fits of A, A+B, A/B, B\\A and X."""
    formulas = np.empty(len(blocks), _FORMULA)
    _samt(parses.constituents, parses.sentence_offsets, blocks, formulas)
    shape = (len(_SPELLINGS), len(parses.names), len(parses.names))
    codes = np.ravel_multi_index(
        (formulas["operator"], formulas["first"], formulas["second"]), shape
    )
    distinct, formula = np.unique(codes, return_inverse=True)
    names = Vocabulary()  # a tag that is called X is the same label as no constituent
    label = [
        names.add(_SPELLINGS[operator].format(parses.names[first], parses.names[second]))
        for operator, first, second in zip(*np.unravel_index(distinct, shape), strict=True)
    ]
    return BlockLabels(names.words, np.array(label, np.int32)[formula])


@kernel
def _samt(constituents: Ragged, sentence_offsets: Array, blocks: Array, formulas: Array) -> None:
    for i in range(len(blocks)):
        block, formula = blocks[i], formulas[i]
        start, end = as_int(block.target_start), as_int(block.target_end)
        found = _formula(constituents, sentence_offsets[block.pair], start, end)
        formula.operator, formula.first, formula.second = found


@inline
def _formula(constituents: Ragged, sentence: int, start: int, end: int) -> tuple[int, int, int]:
    whole = _label_at(constituents, start, end)
    if whole != NONE:
        return _WHOLE, whole, 0
    starting = constituents.values[constituents.offsets[start] : constituents.offsets[start + 1]]
    for first in starting:  # the shorter ones come first, so A+B wins over A/B
        second = _label_at(constituents, min(first.end, end), max(first.end, end))
        if second != NONE:
            return _JOINED if first.end < end else _LACKS_RIGHT, as_int(first.label), second
    for before in range(start - 1, sentence - 1, -1):
        lacking, whole = (
            _label_at(constituents, before, start),
            _label_at(constituents, before, end),
        )
        if lacking != NONE and whole != NONE:
            return _LACKS_LEFT, lacking, whole
    return _NO_LABEL, 0, 0


@inline
def _label_at(constituents: Ragged, start: int, end: int) -> int:
    for i in range(constituents.offsets[start], constituents.offsets[start + 1]):
        if constituents.values[i].end == end:
            return as_int(constituents.values[i].label)
    return NONE
