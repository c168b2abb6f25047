"""Which artifacts a config asks for, and what each is made from."""

from pathlib import Path
from typing import Any, NamedTuple

from reordermt._core.errors import InputError
from reordermt._experiment.artifacts import Graph, Input
from reordermt._experiment.config import DEV, Alignment, Config, HeldOutFiles, Lm, System
from reordermt._experiment.plan import Plan
from reordermt._experiment.publishing import Publication, file_name

_SIDES = ("source", "target")


class _HeldOut(NamedTuple):
    source: Input
    references: list[Input]


def make_plan(config: Config, results: Path) -> Plan:
    return _Planner(config, results).plan()


class _Planner:
    def __init__(self, config: Config, results: Path) -> None:
        self.config, self.results = config, results
        self.graph = Graph(results, config.corpus.encoding)
        self.languages = dict(config.languages)
        self.pair = "-".join(self.languages.values())
        self.train, self.given_links, self.sets = self._texts()
        self.corpus = self._corpus()

    def plan(self) -> Plan:
        config, add = self.config, self.graph.add
        checks = [self._overlap(name, held_out) for name, held_out in self.sets.items()]
        systems, tuned = {}, []
        for name in config.systems:
            systems[name], weights = self._system(name, config.system(name))
            tuned.append(weights)
        copies = {"dropped.tsv": self.corpus / "dropped.tsv"}
        copies |= {f"systems/{file_name(name)}": system for name, system in systems.items()}
        rows, scores = [], []
        for set_name, held_out in self.sets.items():
            for name, system in systems.items():
                title = f"{set_name} with {name}"
                output = add(
                    "decode",
                    self.pair,
                    f"translate {title}",
                    {},
                    system=system,
                    text=held_out.source,
                )
                output /= "output.txt"
                copies[f"systems/{file_name(name)}/{file_name(set_name)}.txt"] = output
                rows.append({"system": name, "set": set_name})
                scores.append(self._score(f"score {title}", output, held_out))
        settings = {
            "name": config.name,
            "languages": self.languages,
            "systems": list(systems),
            "baseline": config.baseline or next(iter(systems)),
            "rows": rows,
            "sets": list(self.sets),
        }
        report = add(
            "report",
            self.pair,
            "write the report",
            settings,
            corpus=self.corpus,
            overlaps=checks,
            tuned=tuned,
            scores=scores,
        )
        copies |= {name: report / name for name in ("scores.tsv", "report.html")}
        sources = {destination: str(source.path) for destination, source in copies.items()}
        publication = Publication(file_name(config.name), sources)
        return Plan(self.results, list(self.graph.jobs.values()), publication, report.path)

    def _texts(self) -> tuple[dict[str, Input], Input | None, dict[str, _HeldOut]]:
        """The training text by side, its links if they are given, and the sets, dev last."""
        corpus, links = self.config.corpus, None
        sets: dict[str, _HeldOut] = {}
        if corpus.train:
            paths = [corpus.train.source, corpus.train.target, corpus.train.alignment]
            source, target, *given = self._files([path for path in paths if path])
            links = given[0] if given else None
        else:
            folder = self._download()
            source, target = (folder / f"train.{side}" for side in _SIDES)
            for name in ("test", DEV):
                sets[name] = _HeldOut(folder / f"{name}.source", [folder / f"{name}.references"])
        sets |= {name: self._held_out(files) for name, files in corpus.test.items()}
        sets[DEV] = self._held_out(corpus.dev) if corpus.dev else sets[DEV]
        sets[DEV] = sets.pop(DEV)
        return {"source": source, "target": target}, links, sets

    def _files(self, paths: list[Path]) -> list[Input]:
        files = self.graph.parallel_files(paths)
        if not files[0].lines:
            raise InputError("is empty", "Give a file with one sentence a line.", paths[0])
        return files

    def _held_out(self, files: HeldOutFiles) -> _HeldOut:
        source, *references = self._files([files.source, *files.target])
        return _HeldOut(source, references)

    def _download(self) -> Input:
        corpus = self.config.corpus
        assert corpus.download is not None
        settings = corpus.download.model_dump() | {
            "columns": [corpus.download.columns[language] for language in self.languages.values()],
            "language": self.languages["source"],
            "encoding": corpus.encoding,
        }
        return self.graph.add("download", self.pair, "download the corpus", settings)

    def _tokenizer(self, side: str) -> dict[str, Any]:
        options = self.config.corpus.model_dump(include={"tokenized", "simplify_chinese"})
        return {"language": self.languages[side], **options}

    def _tokens(self, text: Input, side: str, what: str, limit: int | None = None) -> Input:
        language, settings = self.languages[side], {"tokenizer": self._tokenizer(side)}
        verb = "read" if self.config.corpus.tokenized else "tokenise"
        title = f"{verb} {what} ({language})"
        artifact = self.graph.add("tokens", language, title, settings | {"lines": limit}, text=text)
        return artifact / "tokens.txt"

    def _corpus(self) -> Input:
        corpus = self.config.corpus
        settings = corpus.model_dump(include={"max_length", "max_ratio"})
        settings |= {side: self._tokenizer(side) | {"case": corpus.casing} for side in _SIDES}
        source, target = (
            self._tokens(self.train[side], side, "the training text", corpus.max_pairs)
            for side in _SIDES
        )
        title = "clean the training pairs"
        return self.graph.add("clean", self.pair, title, settings, source=source, target=target)

    def _overlap(self, name: str, held_out: _HeldOut) -> Input:
        title = f"look for {name} in the training text"
        return self.graph.add(
            "overlap", self.pair, title, {}, corpus=self.corpus, text=held_out.source
        )

    def _links(self, alignment: Alignment) -> Input:
        add, corpus = self.graph.add, self.corpus
        if self.given_links:
            title = "check the given links"
            return add("given_links", self.pair, title, {}, corpus=corpus, links=self.given_links)
        settings = alignment.model_dump(include={"aligner"})
        if alignment.aligner == "eflomal":
            settings |= alignment.model_dump(include={"seed", "samplers"})
        forward, reverse = (
            add(
                "align",
                f"{alignment.aligner}-{way}",
                f"align {way} with {alignment.aligner}",
                settings | {"reverse": way == "reverse"},
                corpus=corpus,
            )
            for way in ("forward", "reverse")
        )
        heuristic = alignment.symmetrization
        title, settings = f"symmetrise by {heuristic}", {"heuristic": heuristic}
        return add("symmetrize", heuristic, title, settings, forward=forward, reverse=reverse)

    def _lm(self, lm: Lm) -> Input:
        add, language = self.graph.add, self.languages["target"]
        if lm.arpa:
            return add(
                "given_lm", language, f"read {lm.arpa.name}", {}, arpa=self.graph.file(lm.arpa)
            )
        extra = [self._tokens(self.graph.file(path), "target", path.name) for path in lm.text]
        label, title = f"{language}-{lm.order}gram", f"estimate the {lm.order}-gram language model"
        return add("lm", label, title, {"order": lm.order}, corpus=self.corpus, extra=extra)

    def _system(self, name: str, system: System) -> tuple[Input, Input]:
        """A system's folder, and its tuning."""
        add, search, dev = self.graph.add, system.search, self.sets[DEV]
        links, limits = self._links(system.alignment), system.grammar.model_dump()
        kernels = add("kernels", "numba", "compile the kernels", {})
        parts = {
            "corpus": self.corpus,
            "lm": self._lm(system.lm) / "model",
            "grammar": add(
                "grammar", self.pair, "extract the grammar", limits, corpus=self.corpus, links=links
            )
            / "model",
        }
        model = {
            "model": system.model,
            "max_span": search.max_span,
            "orientation": system.orientation,
        }
        label: str = system.model
        if system.orientation != "none":
            model["orientation_smoothing"] = system.orientation_smoothing
            label += "-orientation"
        tuning = system.tuning.model_dump()
        beam = search.model_dump(include={"pop_limit", "table_limit"})
        settings = {
            "model": model,
            "beam": beam | {"pop_limit": tuning.pop("pop_limit")},
            "tuning": tuning,
        }
        weights = add(
            "tune",
            label,
            f"tune {name}",
            settings,
            after=[kernels],
            text=dev.source,
            references=dev.references,
            **parts,
        )
        settings = {"model": model, "beam": beam}
        packed = add("pack", label, f"pack {name}", settings, weights=weights, **parts)
        return packed / "system", weights

    def _score(self, title: str, output: Input, held_out: _HeldOut) -> Input:
        settings = {
            "language": self.languages["target"],
            "tokenized": self.config.corpus.tokenized,
            "lowercase": self.config.corpus.casing == "lowercase",
        }
        return self.graph.add(
            "score", self.pair, title, settings, output=output, references=held_out.references
        )
