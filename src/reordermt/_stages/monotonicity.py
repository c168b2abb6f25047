"""Count crossing links before and after reordering. The links are only permuted."""

from reordermt._alignment.links import read_links
from reordermt._alignment.monotonicity import before_and_after
from reordermt._alignment.orders import read_orders
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    links, orders = read_links(job.path("links")), read_orders(job.path("order"))
    row = before_and_after(links.lists(), orders)
    job.write_statistics(row)
    return f"{row['% removed']}% of crossings removed"
