"""Planning what the report's opening needs: yardsticks, a learning curve, and the trials."""

from collections.abc import Iterator, Mapping

from reordermt._config.writing import in_one_line
from reordermt._experiment.jobs import Artifact
from reordermt._planning.choosing import Choice
from reordermt._planning.planner import Analysis
from reordermt._planning.systems import scoring_settings
from reordermt._planning.texts import Texts
from reordermt._planning.trials import plan_trial

_SHARES = {4: "a quarter of the pairs", 2: "half of the pairs", 1: "all pairs"}
_TRIALS = (
    "Quick phrase systems. Each half of the held-out pairs is translated with weights from the "
    "other half. chrF loses 1% for each 1% that the output is too long."
)


def plan_yardsticks(texts: Texts) -> list[Artifact]:
    """For each set."""
    corpus = texts.corpus()
    return [
        texts.graph.add(
            "yardsticks",
            texts.pair,
            f"look up {name} word by word",
            scoring_settings(texts),
            corpus=corpus,
            links=texts.common_links(),
            sources=texts.source_of(name, corpus).tokens,
            lines=held_out.source,
            references=held_out.references,
        )
        for name, held_out in texts.sets.items()
    ]


def plan_learning_curve(texts: Texts, choices: Mapping[str, Choice]) -> list[Artifact]:
    """Of the first system that has tried settings on all pairs, or else of the first of all."""
    tried = {name: choice for name, choice in choices.items() if choice.split}
    is_wanted = texts.config.evaluation.learning_curve
    if not (bool(tried) if is_wanted is None else is_wanted):
        return []
    name = next(iter(tried or texts.config.systems))
    choice, corpus = (
        tried.get(name, Choice()),
        texts.corpus(texts.config.system(name).training_pairs),
    )
    split = choice.split or texts.dev_split(corpus)
    keys = {key: value for key, value in choice.keys.items() if key != "tuning"}
    return [
        plan_trial(texts, name, keys, texts.thinned(split, n) if n > 1 else split, about).artifact
        for n, about in _SHARES.items()
    ]


def trial_tables(choices: Mapping[str, Choice]) -> Iterator[Analysis]:
    for name, choice in choices.items():
        if rows := {in_one_line(t.keys) or "its own settings": t.artifact for t in choice.trials}:
            yield Analysis(f"Trials for {name}", _TRIALS, rows)
