"""Count crossing links before and after reordering. The links are only permuted."""

from reordermt._alignment.links import link_batches
from reordermt._alignment.monotonicity import before_and_after
from reordermt._alignment.orders import each_order
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    links = (own for batch in link_batches(job.path("links")) for own in batch.lists())
    row = before_and_after(links, each_order(job.path("order")))
    job.write_statistics(row)
    return f"{row['% removed']}% of crossings removed"
