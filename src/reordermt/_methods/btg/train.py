"""Learn the pre-orderer, and find the new order of each training sentence."""

from collections.abc import Iterator, Sequence

import numpy as np

from reordermt._alignment.links import permute_links, read_links
from reordermt._alignment.orders import each_order, write_orders
from reordermt._core.arrays import Ragged
from reordermt._corpus.reading import each_sentence
from reordermt._methods.btg.features import numbered
from reordermt._methods.btg.learning import learn
from reordermt.plugin import Job


def btg(job: Job) -> str:
    def sentences() -> Iterator[Sequence[Sequence[str]]]:
        """They are read again for ordering, since a long one is cut by its punctuation."""
        return zip(*(each_sentence(job.path(n)) for n in ("text", "tags", "classes")), strict=True)

    text, links = numbered(sentences()), read_links(job.path("links"))
    if earlier := job.optional_path("order"):  # in which the text was aligned
        links = permute_links(links, Ragged.of(map(np.argsort, each_order(earlier))))
    parser = learn(text, links, **job.settings)
    parser.save(job.output / "model")
    write_orders(job.output / "order.txt", (parser.reorder(own).order for own in sentences()))
    return f"{text.size:,} sentences"
