"""Planning a system: tuning it, packing it, and translating and scoring each set."""

from typing import Any, NamedTuple

from reordermt._config.corpus import DEV
from reordermt._config.system import System
from reordermt._planning.artifacts import Input
from reordermt._planning.models import Model
from reordermt._planning.texts import Texts


class Run(NamedTuple):
    """One tuning, and what follows from it. Outputs and scores are by set."""

    tuned: Input
    folder: Input
    outputs: dict[str, Input]
    scores: dict[str, Input]


class Planned(NamedTuple):
    system: System
    model: Model
    runs: list[Run]


def plan_system(texts: Texts, name: str) -> Planned:
    system = texts.config.system(name)
    model, runs = Model(texts, system), system.runs or 1
    titles = [f"{name}, run {number + 1}" if runs > 1 else name for number in range(runs)]
    return Planned(system, model, [_run(texts, system, model, *each) for each in enumerate(titles)])


def _beam(system: System, pop_limit: int | None) -> dict[str, int]:
    limit = system.defaults.pop_limit if pop_limit is None else pop_limit
    return {"pop_limit": limit, "table_limit": system.search.table_limit}


def source_inputs(texts: Texts, model: Model, name: str) -> dict[str, Any]:
    text = texts.source_of(name, model.corpus)
    return {"text": text.tokens, **model.annotations(text)}


def _run(texts: Texts, system: System, model: Model, number: int, title: str) -> Run:
    graph, label = texts.graph, system.model
    parts = dict(sorted(model.parts.items()))
    shared: dict[str, Any] = {"corpus": model.corpus, "parts": list(parts.values())}
    settings = {"model": model.settings, "parts": list(parts)}
    tuning = system.tuning.model_dump(exclude={"pop_limit"}) | {"seed": system.tuning.seed + number}
    tuned = graph.add_in_rounds(
        "tune",
        label,
        f"tune {title}",
        settings
        | {
            "tuning": tuning,
            "beam": _beam(system, system.tuning.pop_limit),
        },
        rounds=system.tuning.iterations + 1,
        after=_kernels(texts, system),
        references=texts.sets[DEV].references,
        **shared,
        **source_inputs(texts, model, DEV),
    )
    beam = {"beam": _beam(system, system.search.pop_limit)}
    folder = (
        graph.add("pack", label, f"pack {title}", settings | beam, weights=tuned, **shared)
        / "system"
    )
    outputs, scores = {}, {}
    for name in texts.sets:
        source = source_inputs(texts, model, name)
        outputs[name] = graph.add_sharded(
            "decode", label, f"translate {name} with {title}", {}, system=folder, **source
        )
        scores[name] = _score(texts, name, outputs[name], f"score {name} with {title}")
    return Run(tuned, folder, outputs, scores)


def _kernels(texts: Texts, system: System) -> list[Input]:
    """Compiling goes on while other stages run. Each job finds the kernels of those before it."""
    search = "chart" if system.model == "hiero" else "stack"
    steps = [
        (search, None),
        (search, system.tuning.optimizer),
        *[("template", None)] * system.templates,
    ]
    jobs: list[Input] = []
    for kind, optimizer in steps:
        name, settings = optimizer or kind, {"search": kind, "optimizer": optimizer}
        jobs.append(
            texts.graph.add(
                "kernels", name, f"compile the {name} kernels", settings, after=jobs[:1]
            )
        )
    return jobs


def _score(texts: Texts, name: str, output: Input, title: str) -> Input:
    corpus, evaluation = texts.config.corpus, texts.config.evaluation
    lowercase = evaluation.lowercase
    settings = {
        "language": texts.languages["target"],
        "tokenized": corpus.tokenized,
        "lowercase": corpus.casing == "lowercase" if lowercase is None else lowercase,
        "meteor_synonyms": evaluation.meteor_synonyms,
    }
    inputs = {
        "source": texts.source_of(name, texts.corpus()).tokens,
        "links": texts.reference_links(name),
    }
    return texts.graph.add("score", texts.pair, title, settings, output=output, **inputs)
