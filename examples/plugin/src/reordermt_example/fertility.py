"""A stateless feature, with a training stage."""

import json
from collections import Counter
from collections.abc import Iterator

import numpy as np

from reordermt.plugin import Feature, Job, Loaded, Method, Planner, RuleFeature, Rules


def count_links(job: Job) -> str:
    """Writes the mean number of target words that each source word is linked to."""
    seen: Counter[str] = Counter()
    linked: Counter[str] = Counter()
    with job.path("source").open(encoding="utf-8") as source, job.path("links").open() as links:
        for line, its_links in zip(source, links, strict=True):
            words = line.split()
            seen.update(words)
            linked.update(words[int(link.partition("-")[0])] for link in its_links.split())
    means = {word: linked[word] / count for word, count in seen.items()}
    (job.output / "means.json").write_text(json.dumps(means))
    return f"{len(means):,} words"


class Fertility(Method):
    """How far a rule's target is from the length that its source words usually give."""

    fertility: bool = False
    """Whether to score that."""

    def plan(self, system: Planner) -> None:
        system.keep("means", system.train(count_links, "count links by word", **system.aligned))

    def load(self, system: Loaded) -> Iterator[RuleFeature]:
        means = json.loads((system.part("means") / "means.json").read_text())
        of_word = np.array([means.get(word, 1.0) for word in system.words("source")])

        def surprise(rules: Rules) -> np.ndarray:
            words = system.sides(rules, "source")
            usual = np.bincount(words.row_of_value(), of_word[words.values], words.size)
            return np.where(rules.extracted, abs(rules.target_words - usual), 0)

        yield RuleFeature(Feature("fertility", (-0.05,)), surprise)
