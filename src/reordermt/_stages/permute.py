"""Put the training source, its links or its tags in the new order."""

from pathlib import Path

from reordermt._alignment.links import permute_links, read_links, write_links
from reordermt._core.arrays import Ragged
from reordermt._core.formats import clone
from reordermt._corpus.reading import read_tokens, write_tokens
from reordermt._experiment.jobs import MANIFEST_FILE, Job
from reordermt._preordering.orders import read_orders


def run(job: Job) -> None:
    original, orders = job.path("original"), read_orders(job.path("order"))
    match job.settings["kind"]:
        case "corpus":
            clone(original, job.output)
            (job.output / MANIFEST_FILE).unlink(missing_ok=True)
            _permute_tokens(original / "source.txt", orders, job.output / "source.txt")
        case "tags":
            _permute_tokens(original, orders, job.output / "tags.txt")
        case "links":
            links = permute_links(read_links(original / "links.txt"), Ragged.of(orders))
            write_links(job.output / "links.txt", links)


def _permute_tokens(original: Path, orders: list[list[int]], destination: Path) -> None:
    pairs = zip(read_tokens(original), orders, strict=True)
    write_tokens(destination, ([tokens[old] for old in order] for tokens, order in pairs))
