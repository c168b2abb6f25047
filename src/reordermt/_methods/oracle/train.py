"""Put sentences in the order of their links."""

from collections.abc import Iterator

import numpy as np

from reordermt._alignment.goals import goals_of
from reordermt._alignment.links import link_batches
from reordermt._alignment.orders import write_orders
from reordermt._core.arrays import Ragged, offsets_of
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.streams import batches
from reordermt.plugin import Job


def oracle(job: Job) -> None:
    def orders() -> Iterator[list[int]]:
        lengths = batches(map(len, each_sentence(job.path("text"))))
        for own, links in zip(lengths, link_batches(job.path("links")), strict=True):
            goals = goals_of(links, offsets_of(own), attached=True)
            pair = goals.row_of_value()
            order = np.lexsort((goals.values, pair)) - goals.offsets[pair]
            yield from Ragged(order, goals.offsets).lists()

    write_orders(job.output / "order.txt", orders())
