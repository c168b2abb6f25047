"""Put the training source, its links or its tags in the new order."""

from itertools import starmap

from reordermt._alignment.links import link_batches, permute_links, write_link_batches
from reordermt._alignment.orders import each_order
from reordermt._core.arrays import Ragged
from reordermt._corpus.reading import each_sentence, write_tokens
from reordermt._corpus.streams import batches
from reordermt._experiment.jobs import Job


def run(job: Job) -> None:
    orders = each_order(job.path("order"))
    if links := job.optional_path("links"):
        both = zip(link_batches(links), map(Ragged.of, batches(orders)), strict=True)
        write_link_batches(job.output / "links.txt", starmap(permute_links, both))
    else:
        pairs = zip(each_sentence(job.path("text")), orders, strict=True)
        write_tokens(job.output / "text.txt", ([words[i] for i in order] for words, order in pairs))
