"""Planning a system: tuning it, packing it, and translating and scoring each set."""

from collections.abc import Sequence
from typing import Any, NamedTuple, cast

from reordermt._config.corpus import DEV
from reordermt._config.system import System
from reordermt._evaluation import beer_files
from reordermt._experiment.jobs import Artifact
from reordermt._planning.models import plan_parts
from reordermt._planning.planner import Planner
from reordermt._planning.texts import Split, Texts
from reordermt._plugin.method import Model
from reordermt._search.algorithms import CUBE_PRUNING, LOOKAHEAD, REFINING, pop_limit_for

_TUNING_POP_LIMITS = {LOOKAHEAD: 12, REFINING: 100, CUBE_PRUNING: 100}


class Run(NamedTuple):
    """One tuning, and what follows from it. Outputs and scores are by set."""

    tuned: Artifact
    folder: Artifact
    outputs: dict[str, Artifact]
    scores: dict[str, Artifact]
    confidence: Artifact


class Planned(NamedTuple):
    system: System
    planner: Planner
    runs: list[Run]


def plan_system(texts: Texts, name: str) -> Planned:
    system = texts.config.system(name)
    corpus, runs, folds = texts.corpus(system.training_pairs), system.runs or 1, system.tuning.folds
    planner = final = plan_parts(texts, name, corpus)
    if system.train_on_dev:
        final = plan_parts(texts, name, texts.corpus(system.training_pairs, with_dev=True))
    splits = [texts.fold(corpus, number, folds) for number in range(folds)]
    tuners = [(plan_parts(texts, name, own.corpus, [own.source]), own) for own in splits]
    planned = Planned(system, planner, [])
    for number in range(runs):
        title = f"{name}, run {number + 1}" if runs > 1 else name
        tuned = _averaged(tuners, number, title) if folds else None
        tuned = tuned or _tuned(planner, texts.dev_split(corpus), number, title)
        planned.runs.append(_run(planner, final, tuned, title))
    return planned


def tuning_job(
    planner: Planner, split: Split, run: int = 0
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The settings and the inputs of a job that tunes."""
    system, (settings, inputs) = planner._system, _loading(planner)
    tuning = system.tuning.model_dump(exclude={"pop_limit", "folds"})
    settings["tuning"] = tuning | {"seed": system.tuning.seed + run}
    algorithm, optimizer = system.search.algorithm, system.tuning.optimizer
    settings["beam"] = _beam(system, system.tuning.pop_limit, _TUNING_POP_LIMITS[algorithm])
    inputs["after"] = _kernels(planner._texts, _model(planner).search_kind, algorithm, optimizer)
    return settings, inputs | {"references": split.references} | planner._annotated(split.source)


def _model(planner: Planner) -> Model:
    return cast(Model, planner._methods[planner._system.model])


def _loading(planner: Planner) -> tuple[dict[str, Any], dict[str, Any]]:
    settings, inputs = planner._loading(list(planner._methods), planner._parts)
    return settings, inputs | {"corpus": planner._corpus}


def _beam(system: System, pop_limit: int | None, usual: int) -> dict[str, Any]:
    others = system.search.model_dump(include={"table_limit", "algorithm"})
    return {"pop_limit": usual if pop_limit is None else pop_limit, **others}


def _tuned(planner: Planner, split: Split, run: int, title: str) -> Artifact:
    system, (settings, inputs) = planner._system, tuning_job(planner, split, run)
    return planner._texts.graph.add_in_rounds(
        "tune", system.model, f"tune {title}", settings, system.tuning.iterations + 1, **inputs
    )


def _averaged(folds: Sequence[tuple[Planner, Split]], run: int, title: str) -> Artifact:
    tuned = [_tuned(own, split, run, f"{title} on {split.source.name}") for own, split in folds]
    graph = folds[0][0]._texts.graph
    return graph.add("average", "folds", f"average the weights of {title}", {}, tuned=tuned)


def _packed(planner: Planner, tuned: Artifact, title: str, is_carried: bool) -> Artifact:
    system, (settings, inputs) = planner._system, _loading(planner)
    usual = pop_limit_for(system.search.algorithm, _model(planner).pop_limit)
    settings["beam"] = _beam(system, system.search.pop_limit, usual)
    settings |= {"carries_weights": True} if is_carried else {}
    add = planner._texts.graph.add
    return add("pack", system.model, f"pack {title}", settings, weights=tuned, **inputs) / "system"


def _run(planner: Planner, final: Planner, tuned: Artifact, title: str) -> Run:
    """The final system may have been trained on the dev set, which the other then translates."""
    texts, system = planner._texts, planner._system
    folder = for_dev = _packed(planner, tuned, title, bool(system.tuning.folds))
    if final is not planner:
        folder = _packed(final, tuned, f"{title} with dev", True)
    outputs, scores = {}, {}
    for name in texts.sets:
        outputs[name] = texts.graph.add_sharded(
            "decode",
            system.model,
            f"translate {name} with {title}",
            {},
            system=for_dev if name == DEV else folder,
            lines=texts.sets[name].source,
            **(planner if name == DEV else final)._set(name),
        )
        scores[name] = _score(texts, name, outputs[name], f"score {name} with {title}")
    inputs = {"output": outputs[DEV], "scores": scores[DEV], "corpus": planner._corpus}
    confidence = texts.graph.add(
        "calibrate", texts.pair, f"fit the confidence of {title}", {}, final=final._corpus, **inputs
    )
    return Run(tuned, folder, outputs, scores, confidence)


def _kernels(texts: Texts, search: str, algorithm: str, optimizer: str) -> list[Artifact]:
    """Compiling goes on while other stages run. The second job finds the kernels of the first."""
    jobs: list[Artifact] = []
    for name, tuning in (search, None), (optimizer, optimizer):
        settings = {"search": search, "algorithm": algorithm, "optimizer": tuning}
        jobs.append(
            texts.graph.add("kernels", name, f"compile the {name} kernels", settings, after=jobs)
        )
    return jobs


def scoring_settings(texts: Texts) -> dict[str, Any]:
    corpus, evaluation = texts.config.corpus, texts.config.evaluation
    lowercase = evaluation.lowercase
    return {
        "language": texts.languages["target"],
        "tokenized": corpus.tokenized,
        "lowercase": corpus.casing == "lowercase" if lowercase is None else lowercase,
        "tokenize": evaluation.tokenize,
    }


def _beer(texts: Texts) -> list[Artifact]:
    wanted, graph = texts.config.evaluation.beer, texts.graph
    if not isinstance(wanted, bool):
        return list(map(graph.binary_file, beer_files.beer_files(wanted)))
    if not wanted:
        return []
    settings = {"url": beer_files.URL, "commit": beer_files.COMMIT}
    folder = graph.add("beer", "weights", "download the weights of BEER", settings)
    return [folder / name for name in beer_files.FILES]


def _score(texts: Texts, name: str, output: Artifact, title: str) -> Artifact:
    synonyms = texts.config.evaluation.meteor_synonyms
    settings = scoring_settings(texts) | {"meteor_synonyms": synonyms}
    inputs: dict[str, Any] = {
        "source": texts.source_of(name, texts.corpus()).tokens,
        "beer": _beer(texts),
        "links": texts.reference_links(name),
    }
    return texts.graph.add("score", texts.pair, title, settings, output=output, **inputs)
