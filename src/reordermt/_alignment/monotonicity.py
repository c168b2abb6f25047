"""How monotone word links are, and what a reordering of the source does to them."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from reordermt._alignment.links import LINK, permute_links
from reordermt._core.arrays import Ragged

Links = Sequence[tuple[int, int]]


class Monotonicity(NamedTuple):
    crossings: int  # pairs of links that cross
    tau: float  # Kendall's, averaged over the sentences that have a pair of links to compare


def monotonicity(sentences: Sequence[Links]) -> Monotonicity:
    """Two links that share a word neither cross nor run parallel, in any order."""
    crossings, taus = 0, []
    for links in sentences:
        signs = [(a - c) * (b - d) for (a, b), (c, d) in combinations(links, 2)]
        crossing, compared = sum(sign < 0 for sign in signs), len(signs) - signs.count(0)
        crossings += crossing
        if compared:
            taus.append(1 - 2 * crossing / compared)
    return Monotonicity(crossings, sum(taus) / len(taus) if taus else 1.0)


def before_and_after(links: Sequence[Links], orders: Sequence[Sequence[int]]) -> dict[str, float]:
    before = monotonicity(links)
    after = monotonicity(permute_links(Ragged.of(links, LINK), Ragged.of(orders)).lists())
    removed = 1 - after.crossings / before.crossings if before.crossings else 0.0
    return {
        "sentences": len(orders),
        "reordered": sum(list(order) != sorted(order) for order in orders),
        "crossings before": before.crossings,
        "crossings after": after.crossings,
        "% removed": round(100 * removed, 1),
        "tau before": round(before.tau, 3),
        "tau after": round(after.tau, 3),
    }
