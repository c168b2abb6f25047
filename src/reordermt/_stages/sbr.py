"""Learn reordering rules, and find the new order of each training sentence."""

from reordermt._alignment.links import read_links
from reordermt._corpus.reading import write_lines
from reordermt._experiment.jobs import Job
from reordermt._preordering.learning import learn
from reordermt._preordering.listing import Uses, listing
from reordermt._preordering.orders import write_orders
from reordermt._preordering.settings import Settings
from reordermt._stages._large import budget_of
from reordermt._syntax.trees import TreeFile


def run(job: Job) -> str:
    trees, target = TreeFile(job.path("trees") / "trees.json"), job.optional_path("target_trees")
    target_trees = TreeFile(target / "trees.json") if target else None
    links, uses = read_links(job.path("links") / "links.txt"), Uses()
    learnt = learn(trees, links, Settings(**job.settings), target_trees, budget_of(job))
    learnt.table.save(job.output / "model")
    write_orders(job.output / "order.txt", (uses.noted(each).order for each in learnt.training))
    write_lines(job.output / "model" / "rules.txt", listing(learnt.table, uses))
    job.write_statistics({"uses in training": uses.counts.total(), **learnt.counts})
    return f"{uses.sentences:,} sentences reordered"
