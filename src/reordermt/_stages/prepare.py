"""Reorder and split a text's words, as search will see them."""

from reordermt._alignment.orders import format_order
from reordermt._corpus.reading import write_columns
from reordermt._experiment.jobs import Job
from reordermt._stages._system import each_source, system_of
from reordermt._system.front_end import FrontEnd


def run(job: Job) -> None:
    sources = each_source(job, FrontEnd(system_of(job)))
    rows = ((" ".join(source.tokens), format_order(source.order)) for source in sources)
    write_columns([job.output / "tokens.txt", job.output / "order.txt"], rows)
