"""Count crossing links before and after reordering. The links are only permuted."""

from reordermt._alignment.links import read_links
from reordermt._experiment.jobs import Job
from reordermt._preordering.monotonicity import before_and_after
from reordermt._preordering.orders import read_orders
from reordermt._preordering.table import RuleTable
from reordermt._syntax.trees import read_own_trees


def run(job: Job) -> str:
    if order := job.optional_path("order"):
        orders = read_orders(order)
    else:
        trees = read_own_trees(job.path("trees") / "trees.json")
        orders = RuleTable.load(job.path("rules")).orders(trees)
    row = before_and_after(read_links(job.path("links") / "links.txt").lists(), orders)
    job.write_statistics(row)
    return f"{row['% removed']}% of crossings removed"
