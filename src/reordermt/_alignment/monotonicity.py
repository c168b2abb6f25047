"""How monotone word links are, and what a reordering of the source does to them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from reordermt._alignment.links import LINK, permute_links
from reordermt._core.arrays import Ragged
from reordermt._corpus.streams import batches

Links = Sequence[tuple[int, int]]


@dataclass
class Monotonicity:
    crossings: int = 0  # pairs of links that cross
    sentences: int = 0  # that have a pair of links to compare
    sum_of_taus: float = 0.0

    @property
    def tau(self) -> float:
        """Kendall's, averaged over those sentences."""
        return self.sum_of_taus / self.sentences if self.sentences else 1.0

    def add(self, links: Ragged) -> None:
        """Two links that share a word neither cross nor run parallel, in any order."""
        source, target = (links.values[side].astype(np.int32) for side in ("source", "target"))
        pair, first = links.row_of_value(), np.arange(len(source))
        later = links.offsets[pair + 1] - first - 1  # links of the same sentence
        crossing, compared = np.zeros((2, len(source)), np.int32)
        for step in range(1, later.max(initial=0) + 1):
            first = first[later[first] >= step]
            second = first + step
            signs = (source[first] - source[second]) * (target[first] - target[second])
            crossing[first] += signs < 0
            compared[first] += signs != 0
        crossed, total = links.count_where(crossing), links.count_where(compared)
        taus = 1 - 2 * crossed[total > 0] / total[total > 0]
        self.crossings += int(crossed.sum())
        self.sentences += len(taus)
        self.sum_of_taus += float(taus.sum())


def before_and_after(links: Iterable[Links], orders: Iterable[Sequence[int]]) -> dict[str, float]:
    before, after, sentences, reordered = Monotonicity(), Monotonicity(), 0, 0
    for own_links, own_orders in zip(batches(links), batches(orders), strict=True):
        before.add(batch := Ragged.of(own_links, LINK))
        after.add(permute_links(batch, Ragged.of(own_orders)))
        sentences += len(own_orders)
        reordered += sum(list(order) != sorted(order) for order in own_orders)
    removed = 1 - after.crossings / before.crossings if before.crossings else 0.0
    return {
        "sentences": sentences,
        "reordered": reordered,
        "crossings before": before.crossings,
        "crossings after": after.crossings,
        "% removed": round(100 * removed, 1),
        "tau before": round(before.tau, 3),
        "tau after": round(after.tau, 3),
    }
