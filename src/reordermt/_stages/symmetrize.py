"""Merge the two directions of an alignment."""

from reordermt._alignment.links import read_links, write_links
from reordermt._alignment.symmetrize import symmetrize
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    forward, reverse = (read_links(job.path(way) / "links.txt") for way in ("forward", "backward"))
    links = symmetrize(forward, reverse, job.settings["heuristic"])
    write_links(job.output / "links.txt", links)
    return f"{len(links.values):,} links"
