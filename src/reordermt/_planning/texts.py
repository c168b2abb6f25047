"""Planning the texts: the training pairs, the held-out sets, and their links."""

from copy import copy
from pathlib import Path
from typing import Any, NamedTuple, Self, cast

from reordermt._alignment.parts import part_count
from reordermt._config.corpus import DEV, Download, HeldOutFiles, Pairs, TextFiles, TrainFiles
from reordermt._config.experiment import Config
from reordermt._config.stages import Alignment
from reordermt._core.errors import InputError
from reordermt._corpus.published.catalogue import REPOSITORIES
from reordermt._corpus.training_set import SIDES
from reordermt._experiment.jobs import Artifact
from reordermt._planning.aligner import aligner_settings
from reordermt._planning.artifacts import Graph


class HeldOut(NamedTuple):
    source: Artifact
    references: list[Artifact]
    files: TextFiles | None = None
    first_references: Artifact | None = None  # a file of them, if `references` is a folder


_Corpus = dict[str, Artifact]  # a file for each side; from a file of pairs, one of line numbers too
_LINE_NUMBERS = "line"


class Text(NamedTuple):
    """The tokens of one side of the training pairs, or of a set's source."""

    tokens: Artifact
    side: str
    name: str  # of the set; empty for the training pairs
    files: TextFiles | None
    corpus: Artifact  # the training pairs, whose casing it has

    @property
    def title(self) -> str:
        return self.name or "the training text"


class Split(NamedTuple):
    """Pairs to train on, and others to tune on."""

    corpus: Artifact
    source: Text
    references: list[Artifact]


class Texts:
    def __init__(self, config: Config, graph: Graph) -> None:
        self.config, self.graph = config, graph
        self.languages = dict(config.languages)
        self.pair = "-".join(self.languages.values())
        self.sets: dict[str, HeldOut] = {}  # dev last
        self._sizes: dict[Path, int] = {}  # the most pairs of a cleaned corpus, as far as is known
        corpus, self._given_links = config.corpus, None
        if corpus.train:
            main = self._pairs(corpus.train)
            if corpus.train.alignment:
                self._given_links = self._files(
                    [cast(Path, corpus.train.source), corpus.train.alignment]
                )[1]
        else:
            assert corpus.download is not None
            get = self._from_repository if corpus.download.repository else self._from_table
            main, self.sets = get(corpus.download)
        self._main = main
        self._further = {
            f"{key} {number}": self._pairs(files, dictionary=key == "dictionary")
            for key in ("extra", "dictionary")
            for number, files in enumerate(getattr(corpus, key), 1)
        }
        self.sets |= {name: self._held_out(files) for name, files in corpus.test.items()}
        downloaded = self.sets.pop(DEV, None)
        self.sets[DEV] = self._held_out(corpus.dev) if corpus.dev else cast(HeldOut, downloaded)

    @property
    def has_given_links(self) -> bool:
        return self._given_links is not None

    def _files(self, paths: list[Path]) -> list[Artifact]:
        files = self.graph.parallel_files(paths)
        if not files[0].lines:
            raise InputError("is empty", "Give a file with one sentence a line.", paths[0])
        return files

    def _pairs(self, files: Pairs, dictionary: bool = False) -> _Corpus:
        paths = [files.file] if files.file else [getattr(files, side) for side in SIDES]
        is_described = isinstance(files, TrainFiles) and files.annotations  # line by line
        if not files.file and (is_described or self.graph.are_plain(paths)):
            return dict(zip(SIDES, self._files(paths), strict=True))
        return self._paired(paths, columns=files.columns, dictionary=dictionary)

    def _paired(self, paths: list[Path], **reading: Any) -> _Corpus:
        reading |= {
            "languages": [*self.languages.values()],
            "encoding": self.config.corpus.encoding,
        }
        return self.graph.pairs_in(paths, reading)

    def _held_out(self, files: HeldOutFiles) -> HeldOut:
        paths = [files.source, *files.target]
        if files.target[1:] or (files.target and self.graph.are_plain(paths)):
            source, *references = self._files(paths)
            return HeldOut(source, references, files)
        paired = self._paired(paths)
        return HeldOut(paired["source"], [paired["target"]], files)

    def fetch(self, archive: dict[str, Any]) -> Artifact:
        settings = {key: archive.get(key) for key in ("package", "url", "sha256", "member")}
        title = f"download {settings['package'] or settings['url']}"
        return self.graph.add("fetch", settings["package"] or "url", title, settings) / "file"

    def _from_repository(self, download: Download) -> tuple[_Corpus, dict[str, HeldOut]]:
        name = str(download.repository)
        url, commit, languages, test_sets, *_ = REPOSITORIES[name]
        settings = {"name": name, "url": url, "commit": commit, "languages": list(languages)}
        folder = self.graph.add("repository", name, f"download and prepare {name}", settings)

        def sides(part: str) -> dict[str, Artifact]:
            return {side: folder / f"{part}.{self.languages[side]}" for side in SIDES}

        files = {part: sides(part) for part in (*test_sets, DEV)}
        sets = {part: HeldOut(own["source"], [own["target"]]) for part, own in files.items()}
        return sides("train"), sets

    def _from_table(self, download: Download) -> tuple[_Corpus, dict[str, HeldOut]]:
        settings = download.model_dump(include={"absent", "dev_share", "test_share"}) | {
            "columns": [download.columns[language] for language in self.languages.values()],
            "language": self.languages["source"],
            "encoding": self.config.corpus.encoding,
            "name": download.package or download.url,
        }
        table = self.fetch(download.model_dump())
        folder = self.graph.add("split", self.pair, "hold out dev and test", settings, table=table)
        sets = {
            name: HeldOut(folder / f"{name}.source", [own], None, own / "000.txt")
            for name in (*download.test_sets, DEV)
            for own in [folder / f"{name}.references"]
        }
        return {side: folder / f"train.{side}" for side in SIDES}, sets

    def _tokenizer(self, side: str, corpora: list[_Corpus], limit: int | None) -> Artifact:
        """What the training text shows of the way to cut and join its words."""
        language = self.languages[side]
        settings = {"language": language, "side": side, **self.config.tokenizer_of(side)}
        texts = [corpus[side] for corpus in corpora if settings["name"] == "reversible"]
        if texts:
            settings |= {"lines": limit}
        title = f"set up the tokeniser ({language})"
        return self.graph.add("tokenizer", language, title, settings, texts=texts) / f"{side}.json"

    def tokens(
        self, text: Artifact, tokenizer: Artifact, side: str, what: str, lines: int | None = None
    ) -> Artifact:
        verb = "read" if self.config.corpus.tokenized else "tokenise"
        language, inputs = self.languages[side], {"text": text, "tokenizer": tokenizer}
        title = f"{verb} {what} ({language})"
        return self.graph.add("tokens", language, title, {"lines": lines}, **inputs) / "tokens.txt"

    @property
    def further_names(self) -> list[str]:
        return list(self._further)

    def under(self, config: Config) -> Self:
        """The same texts, for a config that differs in its systems."""
        other = copy(self)
        other.config = config
        return other

    def corpus(self, pairs: int | None = None, with_dev: bool = False) -> Artifact:
        """The cleaned training pairs, from all lines or from the first few."""
        dev, named = self.sets[DEV], dict(self._further)
        if with_dev:
            named[DEV] = {"source": dev.source, "target": dev.first_references or dev.references[0]}
        corpus, corpora = self.config.corpus, [self._main, *named.values()]
        settings = corpus.model_dump(include={"max_length", "max_ratio"}) | {"case": corpus.casing}
        settings |= {"further": list(named)} if named else {}
        limit = min(filter(None, [pairs, corpus.max_pairs]), default=None)
        what = f"{limit:,} training pairs" if limit else "the training pairs"
        parts = [(what, limit), *((name, None) for name in named)]
        tokenizers = [self._tokenizer(side, corpora, limit) for side in SIDES]
        inputs: dict[str, list[Artifact]] = {
            side: [
                self.tokens(own[side], tokenizer, side, title, n)
                for own, (title, n) in zip(corpora, parts, strict=True)
            ]
            for side, tokenizer in zip(SIDES, tokenizers, strict=True)
        }
        numbers = {n: own[_LINE_NUMBERS] for n, own in enumerate(corpora) if _LINE_NUMBERS in own}
        if numbers:
            settings |= {"numbered": list(numbers)}
            inputs |= {"lines": list(numbers.values())}
        title = f"clean {what}" + " with dev" * with_dev
        made = self.graph.add("clean", self.pair, title, settings, tokenizers=tokenizers, **inputs)
        main, *further = (own["source"].lines for own in corpora)
        self._sizes[made.path] = min(main, limit or main) + sum(further)
        return made

    def most_pairs(self, corpus: Artifact) -> int:
        """0 if only a download can tell."""
        return self._sizes[corpus.path] if self.config.corpus.train else 0

    def fold(self, corpus: Artifact, number: int, folds: int) -> Split:
        """The pairs less one part, and that part with the dev set."""
        dev, title = self.source_of(DEV, corpus), f"hold out fold {number + 1}"
        inputs: dict[str, Any] = {
            "corpus": corpus,
            "dev": dev.tokens,
            "references": self.sets[DEV].references,
        }
        made = self.graph.add("fold", self.pair, title, {"fold": [number, folds]}, **inputs)
        self._sizes[made.path] = self._sizes[corpus.path]
        text = Text(made / "held_out.txt", "source", f"fold {number + 1}", None, made)
        return Split(made, text, [made / "references"])

    def dev_split(self, corpus: Artifact) -> Split:
        return Split(corpus, self.source_of(DEV, corpus), self.sets[DEV].references)

    def thinned(self, split: Split, one_in: int) -> Split:
        title, settings = f"take one in {one_in} training pairs", {"one_in": one_in}
        made = self.graph.add("thin_out", self.pair, title, settings, corpus=split.corpus)
        self._sizes[made.path] = self._sizes.get(split.corpus.path, 0) // one_in
        return split._replace(corpus=made)

    def less_doubtful(self, corpus: Artifact, alignment: Alignment) -> Artifact:
        inputs = self.sides(corpus) | {"links": self.links(corpus, alignment) / "links.txt"}
        made = self.graph.add(
            "doubts", self.pair, "find doubtful pairs", {}, corpus=corpus, **inputs
        )
        self._sizes[made.path] = self._sizes.get(corpus.path, 0)
        return made

    def sides(self, corpus: Artifact) -> dict[str, Artifact]:
        return {side: self.training(corpus, side).tokens for side in SIDES}

    def training(self, corpus: Artifact, side: str) -> Text:
        return Text(corpus / f"{side}.txt", side, "", self.config.corpus.train, corpus)

    def source_of(self, name: str, corpus: Artifact) -> Text:
        return self.further_source(name, self.sets[name].source, corpus, self.sets[name].files)

    def further_source(
        self, name: str, text: Artifact, corpus: Artifact, files: TextFiles | None = None
    ) -> Text:
        tokens = self.graph.add("held_out", self.pair, f"read {name}", {}, corpus=corpus, text=text)
        return Text(tokens / "tokens.txt", "source", name, files, corpus)

    def links(self, corpus: Artifact, alignment: Alignment) -> Artifact:
        """The user's links, or learnt ones."""
        if self._given_links is None:
            return self.align(self.sides(corpus), alignment, alignment.symmetrization)
        title, sides = "check the given links", self._main
        settings = {"odd_lines": [file.odd_lines for file in sides.values()]}
        return self.graph.add(
            "given_links",
            self.pair,
            title,
            settings,
            corpus=corpus,
            links=self._given_links,
            **sides,
        )

    def common_links(self) -> Artifact:
        """For what all systems are measured by: the top level's, unless no system needs those."""
        usual, own = self.config.alignment, map(self.config.system, self.config.systems)
        wanted = [system.alignment for system in own]
        is_used = usual.model_dump() in (each.model_dump() for each in wanted)
        return self.links(self.corpus(), usual if is_used else wanted[0])

    def sure_links(self, corpus: Artifact, alignment: Alignment) -> Artifact:
        """Those that both directions agree on. The user's links stand in for them."""
        if self._given_links is None:
            return self.align(self.sides(corpus), alignment, "intersect")
        return self.links(corpus, alignment)

    def align(
        self, sides: dict[str, Any], alignment: Alignment, heuristic: str, verb: str = "align"
    ) -> Artifact:
        settings = aligner_settings(alignment)
        # The stage cuts the parts. Here their number only says how many jobs share them.
        jobs = part_count(self._sizes.get(sides["target"].whole.path, 0), alignment.part_pairs)
        aligner, settings["part_pairs"] = settings["aligner"], alignment.part_pairs

        def add(way: str, **own: bool) -> Artifact:
            names = f"{aligner}-{way}", f"{verb} {way} with {aligner}"
            return self.graph.add_in_shards(jobs, "align", *names, settings | own, **sides)

        if aligner == "agreement":
            forward = add("both ways")
            reverse = forward / "reverse"
        else:
            forward, reverse = add("forward", reverse=False), add("reverse", reverse=True)
        title, settings = f"symmetrise by {heuristic}", {"heuristic": heuristic}
        return self.graph.add(
            "symmetrize", heuristic, title, settings, forward=forward, backward=reverse
        )

    def reference_links(self, name: str) -> Artifact:
        """Links between a set's source and its first references."""
        corpus = self.corpus()
        return self.graph.add(
            "reference_links",
            self.pair,
            f"align the references of {name}",
            {},
            corpus=corpus,
            links=self.common_links(),
            source=self.source_of(name, corpus).tokens,
            references=self.sets[name].references,
        )
