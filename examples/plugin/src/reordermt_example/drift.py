"""A pre-orderer."""

import json
from collections import defaultdict
from collections.abc import Callable
from statistics import median

from reordermt.plugin import Job, Loaded, Planner, Preordering, Sentence


def measure_drift(job: Job) -> None:
    """Writes how many places each frequent source word usually moves, among the linked ones."""
    moves = defaultdict(list)
    with job.path("source").open(encoding="utf-8") as source, job.path("links").open() as links:
        for line, its_links in zip(source, links, strict=True):
            words = line.split()
            target_of = dict(map(int, link.split("-")) for link in its_links.split())
            before = sorted(target_of)
            for after, place in enumerate(sorted(before, key=target_of.__getitem__)):
                moves[words[place]].append(after - before.index(place))
    least = job.settings["min_count"]
    drift = {word: median(own) for word, own in moves.items() if len(own) >= least}
    (job.output / "drift.json").write_text(json.dumps(drift))
    job.write_statistics({"words": len(drift), "that move": sum(map(bool, drift.values()))})


class Drift(Preordering):
    """Moves each word as far as it usually moves."""

    drift_min_count: int = 10
    """Rarer words stay where they are."""

    def plan(self, system: Planner) -> None:
        settings = {"min_count": self.drift_min_count}
        learnt = system.train(measure_drift, "measure how words move", settings, **system.aligned)
        system.keep("words", learnt)
        system.show("Drift", learnt)

    def reorderer(self, system: Loaded) -> Callable[[Sentence], list[int]]:
        drift = json.loads((system.part("words") / "drift.json").read_text())

        def order(sentence: Sentence) -> list[int]:
            # By a little more, so that a word passes the one whose place it takes.
            goals = [i + 1.01 * drift.get(word, 0) for i, word in enumerate(sentence.words)]
            return sorted(range(len(goals)), key=goals.__getitem__)

        return order
