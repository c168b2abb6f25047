"""Planning the report's own tables. Each row is the `statistics.json` of an artifact."""

from collections.abc import Iterator, Mapping

from reordermt._config.corpus import DEV
from reordermt._experiment.jobs import Artifact
from reordermt._planning.planner import Analysis, Planner
from reordermt._planning.syntax import Syntax
from reordermt._planning.systems import Planned
from reordermt._planning.texts import Texts

_MONOTONICITY = (
    "Crossing links and Kendall's tau, before and after reordering. The links are fixed beforehand "
    "and only permuted. Those of held-out sets come from a model of the training links."
)
_PATTERNS = (
    "Of the source phrases with these tags that the reference reorders, the percentage that a "
    "system puts in the reference's order. Both orders are read from word links."
)


def plan_analyses(texts: Texts, systems: Mapping[str, Planned]) -> list[Analysis]:
    planners = {name: planned.planner for name, planned in systems.items()}
    found = [Analysis("Corpus", "After cleaning.", {"training pairs": texts.corpus()})]
    for table in dict.fromkeys(table for own in planners.values() for table in own._shown):
        rows = {name: own._shown[table] for name, own in planners.items() if table in own._shown}
        found.append(Analysis(*table, _distinct(rows)))
    found.append(Analysis("Monotonicity", _MONOTONICITY, dict(_monotonicity(texts, planners))))
    methods = dict.fromkeys(type(m) for own in planners.values() for m in own._methods.values())
    for name in [name for name in texts.sets if name != DEV] or [DEV]:
        found += (analysis for method in methods for analysis in method._analyses(systems, name))
        if texts.config.evaluation.patterns:
            found.append(_patterns(texts, systems, name))
    return [analysis for analysis in found if analysis.rows]


def _distinct(rows: Mapping[str, Artifact]) -> dict[str, Artifact]:
    """A row for each distinct artifact, named after the first system that has it."""
    first: dict[str, tuple[str, Artifact]] = {}
    for name, artifact in rows.items():
        first.setdefault(artifact.key, (name, artifact))
    return dict(first.values())


def _monotonicity(texts: Texts, planners: Mapping[str, Planner]) -> Iterator[tuple[str, Artifact]]:
    def count(where: str, links: Artifact, order: Artifact) -> Artifact:
        title, file = f"count crossing links in {where}", links / "links.txt"
        return texts.graph.add("monotonicity", texts.pair, title, {}, links=file, order=order)

    training = {
        name: count("training", texts.links(own._corpus, own._system.alignment), own._order)
        for name, own in planners.items()
        if own._order
    }
    for name, artifact in _distinct(training).items():
        yield f"{name}: training", artifact
        for held_out in texts.sets:
            prepared = planners[name]._prepared(texts.source_of(held_out, planners[name]._corpus))
            links = texts.reference_links(held_out)
            yield f"{name}: {held_out}", count(held_out, links, prepared / "order.txt")


def _patterns(texts: Texts, systems: Mapping[str, Planned], name: str) -> Analysis:
    corpus = texts.corpus()
    tags = Syntax(texts, texts.config, corpus).tags(texts.source_of(name, corpus))
    rows = {
        system: texts.graph.add(
            "patterns",
            texts.pair,
            f"check tag patterns in {name} with {system}",
            {"patterns": texts.config.evaluation.patterns},
            tags=tags,
            links=texts.reference_links(name),
            outputs=[run.outputs[name] for run in planned.runs],
        )
        for system, planned in systems.items()
    }
    return Analysis(f"Tag patterns on {name}", _PATTERNS, rows)
