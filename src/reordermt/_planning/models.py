"""Planning a system's parts: its tables and language models, and what reorders its source."""

from collections.abc import Callable, Iterator
from typing import Any

from reordermt._config.system import System
from reordermt._planning.artifacts import Input
from reordermt._planning.syntax import Syntax
from reordermt._planning.texts import Text, Texts

_TAG_LM = {"phrase": (3, "kneser-ney"), "ngram": (4, "good-turing")}
_REORDERING_CLASSES = 50  # for the discriminative reordering model


class Model:
    """`parts` become the folders of a system, and `settings` tell its decoder what to do."""

    def __init__(self, texts: Texts, system: System) -> None:
        self._texts, self._system, self._add = texts, system, texts.graph.add
        self.corpus = texts.corpus(system.training_pairs)
        self.syntax = Syntax(texts, system, self.corpus)
        self.settings: dict[str, Any] = {"model": system.model}
        self.parts: dict[str, Input] = {"lm": self._lm()}
        self.statistics: dict[str, Input] = {}  # artifacts that have some, by kind
        self._source, self._target = (texts.training(self.corpus, s) for s in ("source", "target"))
        # What tables are extracted from: after pre-ordering, if there is any.
        self._pairs = self.corpus
        self._order: Input | None = None
        self._links = texts.links(self.corpus, system.alignment)
        self._sure_links: Callable[[], Input] = lambda: texts.sure_links(
            self.corpus, system.alignment
        )
        if system.preorder == "sbr":
            self._preorder()
        if system.split_unknown_words:
            title, aligned = (
                "count the pieces of words",
                {"corpus": self._pairs, "links": self._links},
            )
            self.parts["pieces"] = self._add("pieces", texts.pair, title, {}, **aligned) / "model"
        {"hiero": self._hiero, "phrase": self._phrase, "ngram": self._ngram}[system.model]()
        self._class_lms()
        if system.bilingual_lm.order and system.model != "ngram":
            self.parts["bilingual_lm"] = self._bilingual_lm()

    def annotations(self, text: Text) -> dict[str, Input]:
        """What a set needs beside its tokens."""
        tags = {"tags": self.syntax.tags(text)} if self.settings.get("source_tags") else {}
        return tags | ({"trees": self.syntax.trees(text)} if "sbr" in self.parts else {})

    def _lm(self) -> Input:
        lm, texts = self._system.lm, self._texts
        language = texts.languages["target"]
        if lm.arpa:
            arpa = texts.graph.file(lm.arpa)
            return self._add("given_lm", language, f"read {lm.arpa.name}", {}, arpa=arpa) / "model"
        extra = [texts.tokens(texts.graph.file(path), "target", path.name) for path in lm.text]
        label, title = f"{language}-{lm.order}gram", f"estimate the {lm.order}-gram language model"
        return (
            self._add("lm", label, title, {"order": lm.order}, corpus=self.corpus, extra=extra)
            / "model"
        )

    def _stream_lm(
        self, stream: Input, kind: str, order: int, smoothing: str = "kneser-ney"
    ) -> Input:
        title, settings = (
            f"estimate the {order}-gram {kind} model",
            {"order": order, "smoothing": smoothing},
        )
        return self._add("stream_lm", f"{order}gram", title, settings, text=stream) / "model"

    def _preorder(self) -> None:
        system, syntax, pair = self._system, self.syntax, self._texts.pair
        settings = system.sbr.model_dump(exclude={"links"})
        rules = self._add(
            "sbr",
            pair,
            "learn and apply reordering rules",
            settings,
            trees=syntax.trees(self._source),
            target_trees=[syntax.trees(self._target)] if system.sbr.target_filter else [],
            links=self._sure_links(),
        )
        self.parts |= {"sbr": rules / "model", "parser": syntax.parser("source")}
        if syntax.parser_reads_tags("source"):
            self.parts["tagger"] = syntax.tagger("source")
        self.statistics["sbr"], self._order = rules, rules / "order.txt"
        self.statistics["monotonicity"] = self._add(
            "monotonicity", pair, "count crossing links", {}, links=self._links, order=self._order
        )
        self._pairs = self._permuted("corpus", self.corpus)
        stay = self._texts.has_given_links or system.alignment.kept_pairs is not None
        carries = system.sbr.links == "carry" if system.sbr.links else stay
        if carries:
            sure = self._sure_links()
            self._links = self._permuted("links", self._links)
            self._sure_links = lambda: self._permuted("links", sure)
        else:
            self._links = self._realigned(system.alignment.symmetrization)
            self._sure_links = lambda: self._realigned("intersect")

    def _realigned(self, heuristic: str) -> Input:
        return self._texts.align(self._pairs, self._system.alignment, heuristic, "realign")

    def _permuted(self, kind: str, original: Input) -> Input:
        assert self._order is not None
        title, settings = f"reorder the training {kind}", {"kind": kind}
        return self._add("permute", kind, title, settings, original=original, order=self._order)

    def _source_side(self, tags: Input) -> Input:
        return self._permuted("tags", tags) / "tags.txt" if self._order else tags

    def _table(
        self, stage: str, label: str, title: str, settings: dict[str, Any], inputs: dict[str, Any]
    ) -> Input:
        """A grammar or a phrase table. Templates have no words, so they are never filtered."""
        pruning = self._system.pruning
        settings = settings | {"pruning": pruning.model_dump(exclude={"filter", "filter_text"})}
        if pruning.filters and settings.get("factors") != "tag":
            inputs = inputs | {"to_translate": list(map(self._as_decoded, self._to_translate()))}
        return self._texts.graph.add_sharded(stage, label, title, settings, **inputs)

    def _to_translate(self) -> Iterator[Text]:
        texts = self._texts
        yield from (texts.source_of(name, self.corpus) for name in texts.sets)
        for path in self._system.pruning.filter_text:
            inputs = {"corpus": self.corpus, "text": texts.graph.file(path)}
            tokens = self._add("held_out", texts.pair, f"read {path.name}", {}, **inputs)
            yield Text(tokens / "tokens.txt", "source", path.name, None, self.corpus)

    def _as_decoded(self, text: Text) -> Input:
        """A text's words, as search sees them."""
        parts = {name: self.parts[name] for name in ("sbr", "pieces") if name in self.parts}
        if not parts:
            return text.tokens
        trees = [self.syntax.trees(text)] if "sbr" in parts else []
        inputs: dict[str, Any] = {"text": text.tokens, "trees": trees, "parts": [*parts.values()]}
        title, settings = f"prepare {text.name} for search", {"parts": list(parts)}
        return self._add("prepare", self._texts.pair, title, settings, **inputs) / "tokens.txt"

    def _hiero(self) -> None:
        system, pair = self._system, self._texts.pair
        aligned = {"corpus": self._pairs, "links": self._links}
        title, limits = "extract the grammar", system.grammar.model_dump()
        self.statistics["grammar"] = grammar = self._table("grammar", pair, title, limits, aligned)
        self.parts["grammar"] = grammar / "model"
        self.settings |= {"max_span": system.search.max_span, "orientation": system.orientation}
        if system.orientation != "none":
            self.settings["orientation_smoothing"] = system.orientation_smoothing
        switches = {
            "features",
            "labels",
            "swap_rule",
            "swap_feature",
            "soft_syntax",
            "word_lexicons",
        }
        switches.add("discriminative_reordering")
        self.settings |= system.model_dump(include=switches, exclude_defaults=True)

        def add(stage: str, label: str, title: str, settings: Any, **inputs: Any) -> Input:
            return self._add(stage, label, title, settings, **aligned, **inputs)

        if system.labels != "none":
            self.settings |= {
                "label_matching": system.matching,
                "label_features": system.label_features,
            }
            trees = (
                [self.syntax.trees(self._target) / "trees.json"] if system.labels == "samt" else []
            )
            title = f"label the rules ({system.labels}, {system.matching})"
            settings = {"scheme": system.labels, "matching": system.matching}
            labels = add("labels", system.labels, title, settings, grammar=grammar, trees=trees)
            self.parts["labels"], self.statistics["labels"] = labels / "model", labels
        if system.soft_syntax:
            title, own = (
                "count soft syntactic labels",
                self.syntax.trees(self._target) / "trees.json",
            )
            self.parts["soft_syntax"] = (
                add("soft_syntax", pair, title, {}, grammar=grammar, trees=own) / "model"
            )
        if system.discriminative_reordering:
            source, target = (
                self.syntax.class_tags(t, _REORDERING_CLASSES) for t in (self._source, self._target)
            )
            title = "train the discriminative reordering model"
            classes = {"source_classes": self._source_side(source), "target_classes": target}
            self.parts["discriminative"] = (
                add("discriminative", pair, title, {}, **classes) / "model"
            )
        for kind in system.word_lexicons:
            title, inputs = (
                f"train the word lexicons ({kind})",
                {"corpus": self._pairs, "grammar": grammar},
            )
            self.parts[kind] = (
                self._add("word_lexicon", kind, title, {"kind": kind}, **inputs) / "model"
            )

    def _stack_search(self, target_tags: Callable[[], Input] | None) -> None:
        """The limits and n-gram models that phrases and tuples share."""
        system, search = self._system, self._system.search
        for key in ("distortion_limit", "max_jumps"):
            own = getattr(search, key)
            self.settings[key] = getattr(system.defaults, key) if own is None else own
        order, smoothing = _TAG_LM[system.model]
        if target_tags and system.tag_lm.order != 0:
            order, smoothing = system.tag_lm.order or order, system.tag_lm.smoothing or smoothing
            self.parts["tag_lm"] = self._stream_lm(target_tags(), "tag", order, smoothing)

    def _class_lms(self) -> None:
        system = self._system
        self.settings["class_lms"] = system.class_lm.classes
        for number in system.class_lm.classes:
            classes = self.syntax.class_tags(self._target, number)
            self.parts[f"class_lm_{number}"] = self._stream_lm(
                classes, "class", system.class_lm.order
            )
            self.parts[f"classes_{number}"] = self.syntax.classes("target", number)

    def _bilingual_lm(self) -> Input:
        title, aligned = "spell bilingual tokens", {"corpus": self._pairs, "links": self._links}
        stream = self._add("bilingual", self._texts.pair, title, {}, **aligned) / "stream.txt"
        return self._stream_lm(stream, "bilingual", self._system.bilingual_lm.order)

    def _phrase(self) -> None:
        system, syntax, tags = self._system, self.syntax, {}
        if system.is_factored:
            self.settings["source_tags"], self.parts["tagger"] = True, syntax.tagger("source")
            tags["source_tags"] = self._source_side(syntax.tags(self._source))
            tags["target_tags"] = syntax.tags(self._target)
        self._stack_search((lambda: tags["target_tags"]) if tags else None)

        def table(factors: str, title: str, length: int) -> Input:
            settings = {
                "factors": factors,
                "max_length": length,
                **system.phrases.model_dump(include={"smoothing", "counts"}),
            }
            settings["orientation"] = system.reordering_orientation
            inputs = {"corpus": self._pairs, "links": self._links, **tags}
            return self._table("phrases", factors, title, settings, inputs)

        factors, title = (
            ("joint", "extract phrases with tags") if tags else ("word", "extract phrases")
        )
        self.statistics["phrases"] = phrases = table(factors, title, system.phrases.max_length)
        self.parts["phrases"] = phrases / "model"
        if system.templates:
            self.statistics["templates"] = table(
                "tag", "extract templates", system.max_template_length
            )
            self.parts["templates"] = self.statistics["templates"] / "model"
            self.settings["template_pop_limit"] = system.search.template_pop_limit
        self.settings["lexicalized_reordering"] = system.lexicalized_reordering
        if system.lexicalized_reordering:
            self.settings |= system.model_dump(
                include={"reordering_orientation", "reordering_smoothing"}
            )
        for factor in sorted({"word", "tag"} & set(system.lexicalized_reordering)) if tags else ():
            self.parts[f"{factor}_reordering"] = phrases / f"{factor}_reordering"

    def _ngram(self) -> None:
        system, has_tags = self._system, self._system.tag_lm.order != 0
        self._stack_search(lambda: self.syntax.tags(self._target))
        self.statistics["tuples"] = tuples = self._add(
            "tuples",
            system.tuples,
            f"extract {system.tuples} tuples",
            {"unfolded": system.tuples == "unfolded"},
            corpus=self._pairs,
            links=self._links,
            sure_links=self._sure_links(),
            target_tags=[self.syntax.tags(self._target)] if has_tags else [],
        )
        self.parts["tuples"] = tuples / "model"
        self.parts["tuple_lm"] = self._stream_lm(tuples / "stream.txt", "tuple", system.tuple_order)
