"""Merge the two directions of an alignment."""

from reordermt._alignment.links import link_batches, write_link_batches
from reordermt._alignment.symmetrize import symmetrize
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    ways = (link_batches(job.path(way) / "links.txt") for way in ("forward", "backward"))
    heuristic = job.settings["heuristic"]
    merged = (symmetrize(one, other, heuristic) for one, other in zip(*ways, strict=True))
    return f"{write_link_batches(job.output / 'links.txt', merged):,} links"
