"""The figures of Huck et al. (2013). Their pictures are reconstructed from the paper's prose."""

import numpy as np
import pytest

from reordermt._alignment.bitext import Alignment, Box
from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._tables.orientation import (
    LEFT_TO_RIGHT,
    RIGHT_TO_LEFT,
    possible_orientations,
    prior_of,
    smooth,
)
from tests.helpers import grammar_of, rows_by_sides


def classes(links, gap, direction):
    """The orientations that a gap at one of a rule's links may take, as letters."""
    source, target = (max(side) + 2 for side in zip(*links, strict=True))
    alignment = Alignment.of(Ragged.of([links], LINK), np.array([0, source]), np.array([0, target]))
    alignment = alignment._replace(
        source_reach=alignment.source_reach.view(np.recarray),
        target_reach=alignment.target_reach.view(np.recarray),
    )
    block = Box(gap[0], gap[0] + 1, gap[1], gap[1] + 1)
    possible = possible_orientations(alignment, Box(0, source, 0, target), block, direction)
    return "".join(letter for bit, letter in enumerate("MSD") if possible >> bit & 1)


FIGURE_4 = [(0, 0), (0, 1), (1, 3), (1, 1), (2, 4), (3, 2)]
CASES = {
    "3a, monotone": ([(0, 0), (2, 2)], (1, 1), "M"),
    "3b, swap": ([(2, 0), (0, 2)], (1, 1), "S"),
    "3c, neighbours that are no blocks": ([(0, 0), (0, 3), (3, 1), (3, 4)], (1, 2), "D"),
    "4, a box that grows twice": (FIGURE_4, (4, 5), "M"),
    "4, with a link that breaks the box": ([*FIGURE_4, (5, 1)], (4, 5), "D"),
    "unaligned words between": ([(0, 0)], (2, 3), "M"),
    "5a, monotone or discontinuous": ([(1, 1)], (0, 0), "MD"),
    "5a, behind unaligned words": ([(2, 2)], (1, 1), "MD"),
    "5b, swap or discontinuous": ([(0, 1)], (1, 0), "SD"),
    "5c, any": ([], (1, 1), "MSD"),
    "5d, only discontinuous": ([(0, 1), (2, 2)], (1, 0), "D"),
}


@pytest.mark.parametrize("figure", CASES)
def test_orientation_of_a_gap(figure):
    links, gap, expected = CASES[figure]
    assert classes([*links, gap], gap, LEFT_TO_RIGHT) == expected
    mirrored = [(6 - source, 6 - target) for source, target in [*links, gap]]
    assert classes(mirrored, mirrored[-1], RIGHT_TO_LEFT) == expected


def test_figure_2_a_rule_accumulates_the_orientations_of_its_phrases():
    diagonal = [(i, i) for i in range(4)]
    samples = [
        ("f1 f2 f3 f4", "e1 e2 e3 e4", diagonal),
        ("f5 f2 f6 f4", "e5 e2 e6 e4", diagonal),
        ("f2 f3 f4 f1", "e1 e2 e3 e4", [(0, 1), (1, 2), (2, 3), (3, 0)]),
    ]
    corpus = [(source.split(), target.split(), links) for source, target, links in samples]
    for seen, expected in ((1, [1, 0, 0]), (2, [2, 0, 0]), (3, [2, 1, 0])):
        grammar = grammar_of(corpus[:seen])
        rule = grammar.rules[rows_by_sides(grammar)[("f2", 0, "f4"), ("e2", 0, "e4")]]
        assert grammar.orientation_counts[rule["orientation"], LEFT_TO_RIGHT].tolist() == expected


def test_equations_4_and_5():
    counts = np.array([[[2, 1, 0]], [[4, 1, 2]]])
    prior = prior_of(counts)
    np.testing.assert_allclose(prior, [[0.6, 0.2, 0.2]])
    np.testing.assert_allclose(smooth(counts, prior, 2)[0], [[3.2 / 5, 1.4 / 5, 0.4 / 5]])
