"""Put the training source, its links or its tags in the new order."""

from reordermt._alignment.links import permute_links, read_links, write_links
from reordermt._alignment.orders import read_orders
from reordermt._core.arrays import Ragged
from reordermt._corpus.reading import each_sentence, write_tokens
from reordermt._experiment.jobs import Job


def run(job: Job) -> None:
    orders = read_orders(job.path("order"))
    if links := job.optional_path("links"):
        write_links(job.output / "links.txt", permute_links(read_links(links), Ragged.of(orders)))
    else:
        pairs = zip(each_sentence(job.path("text")), orders, strict=True)
        write_tokens(job.output / "text.txt", ([words[i] for i in order] for words, order in pairs))
