"""Planning a whole experiment: its systems, its report, and what is published."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from reordermt._config.experiment import Config
from reordermt._config.system import System
from reordermt._config.writing import config_text
from reordermt._experiment.jobs import Artifact
from reordermt._experiment.plan import Plan, Setup, cache_place
from reordermt._experiment.publishing import Publication, file_name
from reordermt._planning.analyses import plan_analyses
from reordermt._planning.artifacts import Graph
from reordermt._planning.choosing import Choice, choose
from reordermt._planning.kept_links import TextsWithKeptLinks, kept_links_in
from reordermt._planning.origins import origins_of
from reordermt._planning.overview import plan_learning_curve, plan_yardsticks, trial_tables
from reordermt._planning.systems import Planned, plan_system
from reordermt._planning.texts import Texts

_REPORT_FILES = ("scores.tsv", "scores.md", "scores.tex", "report.html", "tables", "plots")
_NOT_OF_THE_MODEL = {"runs", "baseline", "published", "choose_minutes"}
_CHOSEN, _CONFIDENCE = "chosen.yaml", "confidence.json"
_CHOSEN_HEADING = "# The same systems with the chosen settings, and no trials. Paths start here.\n"
_KEPT_MODEL = {"links of added pairs": "from the kept model"}


def make_plan(config: Config, results: Path, setup: Setup | None = None) -> Plan:
    setup = setup or Setup()
    cache = cache_place(results, setup.cache)
    texts = TextsWithKeptLinks(config, graph := Graph(cache, config.corpus.encoding, setup))
    choices = {name: choose(texts, name) for name, s in config.systems.items() if s.choose_minutes}
    curve = plan_learning_curve(texts, choices)
    for name, choice in choices.items():
        config = config.with_keys(name, choice.keys)
    texts = texts.under(config)
    systems = {name: plan_system(texts, name) for name in config.systems}
    report = _report(texts, systems, choices, curve)
    copies = {"dropped.tsv": texts.corpus() / "dropped.tsv"}
    if any(choice.trials for choice in choices.values()):
        copies[_CHOSEN] = _chosen(texts, choices, results / file_name(config.name)) / _CHOSEN
    for name, planned in systems.items():
        copies |= _copies(f"systems/{file_name(name)}", planned)
    copies |= {name: report / name for name in _REPORT_FILES}
    sources = {destination: str(source.path) for destination, source in copies.items()}
    publication = Publication(file_name(config.name), sources)
    awaited = [artifact for choice in choices.values() for artifact in choice.awaited]
    first = [str(job.folder) for job in graph.needed_for(*awaited)]
    jobs = graph.needed_for(report, *copies.values(), *awaited)
    origins = origins_of(config, graph, systems, jobs)
    return Plan(results, cache, jobs, publication, report.path, origins, setup.memory_mb, first)


def _chosen(texts: Texts, choices: Mapping[str, Choice], folder: Path) -> Artifact:
    # A finished language model decides the tokens of all systems.
    kept = [n for n in texts.config.systems if n in choices or texts.config.system(n).lm.arpa]
    settings = {
        "config": _CHOSEN_HEADING + config_text(texts.config, kept, folder),
        "summary": "; ".join(f"{name} {choice.summary}" for name, choice in choices.items()),
    }
    trials = [trial.artifact for choice in choices.values() for trial in choice.trials]
    trials += [artifact for choice in choices.values() for artifact in choice.doubts]
    return texts.graph.add("chosen", texts.pair, "choose settings", settings, trials=trials)


def _copies(folder: str, planned: Planned) -> Iterator[tuple[str, Artifact]]:
    yield folder, planned.runs[0].folder
    yield f"{folder}/{_CONFIDENCE}", planned.runs[0].confidence / _CONFIDENCE
    for name, listing in planned.planner._listed.items():
        yield f"{folder}/{name}", listing
    for number, run in enumerate(planned.runs, 1):
        place = folder if number == 1 else f"{folder}/runs/{number}"
        if number > 1:
            yield f"{place}/system.json", run.folder / "system.json"
        for name, output in run.outputs.items():
            yield f"{place}/{file_name(name)}.txt", output / "output.txt"


def _description(own: System, tools: Mapping[str, str]) -> str:
    def phrases(settings: dict[str, Any], prefix: str = "") -> Iterator[str]:
        for key, value in settings.items():
            if isinstance(value, dict):
                yield from phrases(value, f"{key}.")
            else:
                values = value if isinstance(value, list) else [value]
                shown = (
                    v.name if isinstance(v, Path) else str(v).rpartition("/")[2] for v in values
                )
                yield f"{prefix}{key}" if value is True else f"{prefix}{key}: {', '.join(shown)}"

    settings = own.model_dump(exclude_unset=True, exclude={"model", *_NOT_OF_THE_MODEL})
    return "; ".join([own.model, *phrases(settings), *(f"{k}: {v}" for k, v in tools.items())])


def _report(
    texts: Texts,
    systems: Mapping[str, Planned],
    choices: Mapping[str, Choice],
    curve: list[Artifact],
) -> Artifact:
    config, analyses = texts.config, [*trial_tables(choices), *plan_analyses(texts, systems)]
    runs = [run for planned in systems.values() for run in planned.runs]
    noted = [texts.corpus(), *(texts.source_of(name, texts.corpus()).tokens for name in texts.sets)]
    kept = {name: kept_links_in(texts.graph, p.runs[0].tuned) for name, p in systems.items()}
    noted += {links.key: links for own in kept.values() for links in own[:1]}.values()
    noted_jobs = [each.job for each in noted if each.job]  # whose warnings the report repeats
    settings = {
        "noted": [job.title for job in noted_jobs],
        "name": config.name,
        "languages": list(texts.languages.values()),
        "sets": list(texts.sets),
        "systems": [
            {
                "name": name,
                "runs": len(planned.runs),
                "seed": planned.system.tuning.seed,
                "baselines": config.baselines(name),
                "description": _description(
                    config.systems[name],
                    planned.planner._syntax.used | (_KEPT_MODEL if kept[name] else {}),
                ),
                "methods": list(planned.planner._methods),
                "published": planned.system.published,
                "is_oracle": planned.planner._oracle is not None,
                "point": config.point(name),
                "choice": choices[name].summary if name in choices else "",
            }
            for name, planned in systems.items()
        ],
        "options": config.evaluation.model_dump(include={"holm", "resamples", "seed"}),
        "analyses": [[each.title, each.note, list(each.rows), each.chart] for each in analyses],
        "config": config.text,
        "data": texts.graph.data_hashes(),
        "alignment_seed": config.alignment.seed,
    }
    return texts.graph.add(
        "report",
        texts.pair,
        "write the report",
        settings,
        noted=[each.whole for each in noted],
        sources=[held_out.source for held_out in texts.sets.values()],
        source_tokens=[texts.source_of(name, texts.corpus()).tokens for name in texts.sets],
        reference_links=[texts.reference_links(name) for name in texts.sets],
        tuned=[run.tuned for run in runs],
        outputs=[output for run in runs for output in run.outputs.values()],
        scores=[score for run in runs for score in run.scores.values()],
        statistics=[row for analysis in analyses for row in analysis.rows.values()],
        yardsticks=plan_yardsticks(texts),
        curve=curve,
    )
