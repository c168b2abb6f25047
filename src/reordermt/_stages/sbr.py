"""Learn reordering rules, and find the new order of each training sentence."""

from reordermt._alignment.links import read_links
from reordermt._corpus.reading import write_lines
from reordermt._experiment.jobs import Job
from reordermt._preordering.learning import learn
from reordermt._preordering.listing import listing
from reordermt._preordering.orders import write_orders
from reordermt._preordering.settings import Settings
from reordermt._syntax.trees import read_own_trees


def run(job: Job) -> str:
    trees, target = (
        read_own_trees(job.path("trees") / "trees.json"),
        job.optional_path("target_trees"),
    )
    target_trees = read_own_trees(target / "trees.json") if target else None
    links = read_links(job.path("links") / "links.txt").lists()
    learnt = learn(trees, links, Settings(**job.settings), target_trees)
    training = list(learnt.training)
    learnt.table.save(job.output / "model")
    write_lines(job.output / "model" / "rules.txt", listing(learnt.table, training))
    write_orders(job.output / "order.txt", (applied.order for applied in training))
    uses = sum(len(applied.rules) for applied in training)
    job.write_statistics({"uses in training": uses, **learnt.counts})
    return f"{sum(bool(applied.rules) for applied in training):,} sentences reordered"
