"""Learn reordering rules, and find the new order of each training sentence."""

from reordermt._alignment.links import read_links
from reordermt._alignment.orders import write_orders
from reordermt._corpus.reading import write_lines
from reordermt._methods.sbr.learning import learn
from reordermt._methods.sbr.listing import Uses, listing
from reordermt._methods.sbr.settings import Settings
from reordermt.plugin import Job, TreeFile


def sbr(job: Job) -> str:
    trees, target = TreeFile(job.path("trees")), job.optional_path("target_trees")
    target_trees = TreeFile(target) if target else None
    links, uses = read_links(job.path("links")), Uses()
    learnt = learn(trees, links, Settings(**job.settings), target_trees, job.budget)
    learnt.table.save(job.output / "model")
    write_orders(job.output / "order.txt", (uses.noted(each).order for each in learnt.training))
    write_lines(job.output / "model" / "rules.txt", listing(learnt.table, uses))
    job.write_statistics({"uses in training": uses.counts.total(), **learnt.counts})
    return f"{uses.sentences:,} sentences reordered"
