"""Reorder and split a text's words, as search will see them."""

from reordermt._alignment.orders import write_orders
from reordermt._corpus.reading import write_tokens
from reordermt._experiment.jobs import Job
from reordermt._stages._system import sources_of, system_of
from reordermt._system.front_end import FrontEnd


def run(job: Job) -> None:
    sources = sources_of(job, FrontEnd(system_of(job)))
    write_tokens(job.output / "tokens.txt", (source.tokens for source in sources))
    write_orders(job.output / "order.txt", (source.order for source in sources))
