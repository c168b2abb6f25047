"""Word links."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

from reordermt._alignment import symmetrize as merging
from reordermt._alignment.bitext import Box
from reordermt._alignment.decomposition import alignment_forest
from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._core.checks import Links, checked_links, require_choice, require_equally_long

Heuristic = Literal["intersect", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and"]


class AlignmentTree(NamedTuple):
    """A phrase pair, and the largest ones inside it. Spans leave out their ends."""

    source: tuple[int, int]
    target: tuple[int, int]
    operator: str  # as Wenniger and Sima'an (2016) write it: `[2,1]` is an inversion
    children: tuple["AlignmentTree", ...]  # in source order


def symmetrize(
    forward: Sequence[Links], reverse: Sequence[Links], heuristic: Heuristic = "grow-diag-final-and"
) -> list[list[tuple[int, int]]]:
    """Merge two alignments of a corpus. Both have (source, target) links for each sentence."""
    require_choice(heuristic, get_args(Heuristic), "heuristic")
    require_equally_long(forward=forward, reverse=reverse)
    one, other = (Ragged.of(map(checked_links, side), LINK) for side in (forward, reverse))
    return merging.symmetrize(one, other, heuristic).lists()


def decompose(links: Links) -> AlignmentTree | None:
    """The hierarchical alignment tree of one sentence pair, or None if it has no links.

    Where a phrase splits in two in several ways, the tree branches to the left.
    """
    pairs = checked_links(links)
    trees: dict[Box, AlignmentTree] = {}
    for box, ways in alignment_forest(pairs).items() if pairs else ():
        children = tuple(trees[child] for child in ways[-1].children)
        source, target = (box.source_start, box.source_end), (box.target_start, box.target_end)
        trees[box] = AlignmentTree(source, target, str(ways[-1]), children)
    return next(reversed(trees.values()), None)
