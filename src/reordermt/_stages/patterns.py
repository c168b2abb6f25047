"""Count how often a system puts source phrases with certain tags in the reference's order."""

from reordermt._alignment.links import read_links
from reordermt._corpus.reading import read_tokens
from reordermt._evaluation.patterns import reordered_cases, share_in_order
from reordermt._experiment.jobs import Job


def run(job: Job) -> None:
    tags, wanted = (
        read_tokens(job.path("tags")),
        read_links(job.path("links") / "links.txt").lists(),
    )
    runs = [read_links(output / "links.txt").lists() for output in job.paths("outputs")]
    row: dict[str, float] = {}
    for pattern in job.settings["patterns"]:
        cases = reordered_cases(pattern.split(), tags, wanted)
        row[f"{pattern}: cases"] = len(cases)
        if cases:
            shares = [share_in_order(cases, links) for links in runs]
            row[f"{pattern}: % right"] = 100 * sum(shares) / len(shares)
    job.write_statistics(row)
