"""Planning the report's own tables. Each row is the `statistics.json` of an artifact."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from reordermt._config.corpus import DEV
from reordermt._planning.artifacts import Input
from reordermt._planning.syntax import Syntax
from reordermt._planning.systems import Planned, source_inputs
from reordermt._planning.texts import Texts

_OF_MODELS = {
    "grammar": ("Grammars", ""),
    "labels": ("Labelled grammars", ""),
    "phrases": ("Phrase tables", ""),
    "templates": ("Templates", ""),
    "tuples": ("Tuples", "Embedded words have a one-word tuple that no training pair uses."),
    "sbr": ("Reordering rules", "Distinct rules as extracted, and as kept."),
}
_MONOTONICITY = (
    "Crossing links and Kendall's tau, before and after reordering. The links are fixed beforehand "
    "and only permuted. Those of held-out sets come from a model of the training links."
)
_FILTERED = (
    "The rules that fit any sentence of the set. Under strict matching each labelling counts."
)
_PATTERNS = (
    "Of the source phrases with these tags that the reference reorders, the percentage that a "
    "system puts in the reference's order. Both orders are read from word links."
)


class Analysis(NamedTuple):
    title: str
    note: str
    rows: dict[str, Input]
    chart: tuple[str, str] | None = None  # the labels of the axes, if it is drawn too


def plan_analyses(texts: Texts, systems: Mapping[str, Planned]) -> list[Analysis]:
    tests = [name for name in texts.sets if name != DEV] or [DEV]
    found = [Analysis("Corpus", "After cleaning.", {"training pairs": texts.corpus()})]
    found += (Analysis(*texts_, _of_models(systems, kind)) for kind, texts_ in _OF_MODELS.items())
    found.append(Analysis("Monotonicity", _MONOTONICITY, dict(_monotonicity(texts, systems))))
    for name in tests:
        found += _of_outputs(texts, systems, name)
        sizes = dict(_filtered_sizes(texts, systems, name))
        found.append(Analysis(f"Grammar sizes on {name}", _FILTERED, sizes))
    return [analysis for analysis in found if analysis.rows]


def _of_models(systems: Mapping[str, Planned], kind: str) -> dict[str, Input]:
    """A row for each distinct artifact, named after the first system that has it."""
    first: dict[str, tuple[str, Input]] = {}
    for name, planned in systems.items():
        if artifact := planned.model.statistics.get(kind):
            first.setdefault(artifact.key, (name, artifact))
    return dict(first.values())


def _monotonicity(texts: Texts, systems: Mapping[str, Planned]) -> Iterator[tuple[str, Input]]:
    for name, training in _of_models(systems, "monotonicity").items():
        yield f"{name}: training", training
        model = systems[name].model
        for held_out in texts.sets:
            yield (
                f"{name}: {held_out}",
                texts.graph.add(
                    "monotonicity",
                    texts.pair,
                    f"count crossing links in {held_out}",
                    {},
                    links=texts.reference_links(held_out),
                    rules=model.parts["sbr"],
                    trees=model.syntax.trees(texts.source_of(held_out, model.corpus)),
                ),
            )


def _filtered_sizes(
    texts: Texts, systems: Mapping[str, Planned], name: str
) -> Iterator[tuple[str, Input]]:
    """Of the strict grammars and, to compare them with, of the first that is not."""
    hiero = {
        system: planned for system, planned in systems.items() if planned.system.model == "hiero"
    }
    strict = [system for system, planned in hiero.items() if planned.system.matching == "strict"]
    others = [system for system in hiero if system not in strict]
    for system in others[:1] + strict if strict else ():
        inputs = source_inputs(texts, hiero[system].model, name) | {
            "system": hiero[system].runs[0].folder
        }
        title = f"count the rules of {system} that fit {name}"
        yield system, texts.graph.add("filtered_size", texts.pair, title, {}, **inputs)


def _of_outputs(texts: Texts, systems: Mapping[str, Planned], name: str) -> Iterator[Analysis]:
    outputs = {system: planned.runs[0].outputs[name] for system, planned in systems.items()}
    if any(planned.system.templates for planned in systems.values()):
        rows = {s: outputs[s] for s, planned in systems.items() if planned.system.model == "phrase"}
        note = "How many phrases or templates of each source length the translations use."
        yield Analysis(f"Segment lengths on {name}", note, rows, ("source words", "segments"))
    if patterns := texts.config.evaluation.patterns:
        corpus = texts.corpus()
        tags = Syntax(texts, texts.config, corpus).tags(texts.source_of(name, corpus))
        rows = {
            system: texts.graph.add(
                "patterns",
                texts.pair,
                f"check tag patterns in {name} with {system}",
                {"patterns": patterns},
                tags=tags,
                links=texts.reference_links(name),
                outputs=[run.outputs[name] for run in planned.runs],
            )
            for system, planned in systems.items()
        }
        yield Analysis(f"Tag patterns on {name}", _PATTERNS, rows)
