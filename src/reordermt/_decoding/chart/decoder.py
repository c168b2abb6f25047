"""Chart search from end to end: parse, look up and rank rules, and prune cubes."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._decoding.chart import lm_feature
from reordermt._decoding.chart.callbacks import ADDRESSES, Callback
from reordermt._decoding.chart.categories import Categories, categorize
from reordermt._decoding.chart.cube_pruning import Agenda, Chart, Cubes, fill_chart, make_room
from reordermt._decoding.chart.orientation_feature import phrase_orientation
from reordermt._decoding.chart.parsing import MATCH, Hypergraph, parse
from reordermt._decoding.chart.plugging import plug_in, widths_of
from reordermt._decoding.chart.scoring import Scorer
from reordermt._decoding.chart.stateful import Placement, StatefulFeature
from reordermt._decoding.decoder import NO_LIMIT, Beam, Search, Sentence
from reordermt._decoding.derivation import Step, derivation
from reordermt._decoding.forest import Forest, Options
from reordermt._decoding.nbest import Nbest
from reordermt._decoding.selection import best_of_groups, rows_at, weighted_sum
from reordermt._decoding.shortlists import Shortlists
from reordermt._lm.table import LanguageModel
from reordermt._models.features import Feature, RuleFeature, feature_table
from reordermt._models.grammar import Grammar
from reordermt._models.labels import Labels
from reordermt._models.prefix_tree import NO_SYMBOL
from reordermt._models.rules import (
    SENTENCE_KINDS,
    Kind,
    Rules,
    extracted_rules,
    special_rules,
    swap_rule,
)
from reordermt._models.symbols import gap_number, is_gap


class ChartModel(NamedTuple):
    grammar: Grammar
    lm: LanguageModel
    max_span: int  # source words under an X
    rule_features: Sequence[RuleFeature]
    lm_feature: Feature
    orientation_feature: Feature | None = None  # three values a direction, left to right first
    orientation_smoothing: float = 0.0
    stateful_features: Sequence[StatefulFeature] = ()
    strict_labels: Labels | None = None  # a block then fills only gaps that have its label
    swap_rule: bool = False

    def all_stateful(self) -> list[StatefulFeature]:
        if self.orientation_feature is None:
            return list(self.stateful_features)
        prior, sigma = self.grammar.orientation_prior, self.orientation_smoothing
        return [phrase_orientation(self.orientation_feature, prior, sigma), *self.stateful_features]


class _Scored(NamedTuple):
    """What the features make of some rules, out of context."""

    values: Array  # a row per stateless feature value, a column per rule
    lm_targets: Array

    def weigh(self, weights: Array) -> tuple[Array, Array]:
        """Each rule's stateless score, and that with the language model's estimate."""
        stateless = len(self.values)
        scores = weighted_sum(self.values, weights[:stateless])
        return scores, scores + weights[stateless] * self.lm_targets["logprob"]


class _Candidates(NamedTuple):
    """Rules that fit some sentences."""

    graphs: list[Hypergraph]
    rules: Rules
    categories: Categories
    scored: _Scored


class ChartDecoder:
    def __init__(self, model: ChartModel) -> None:
        self.model = model
        plugged = [feature for stateful in model.all_stateful() for feature in stateful.features]
        self.features = [
            *(feature for feature, _ in model.rule_features),
            model.lm_feature,
            *sorted(plugged, key=lambda feature: feature.sparse),
        ]
        self.source_vocabulary = model.grammar.source_vocabulary
        self.vocabulary = Vocabulary(model.grammar.target_vocabulary.words)
        self._lm_ids = np.empty(0, np.int32)
        self.shortlists = Shortlists(model.grammar, self._estimate)

    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[Array, Beam, int], Search]:
        graphs, nodes, passed = self._parse(sentences)
        candidates = self._gather(graphs, rows_at(self.model.grammar, nodes), passed)
        return partial(_ChartSearch, self.model, candidates)

    def search(
        self, sentences: Sequence[Sentence], weights: Array, beam: Beam, threads: int
    ) -> Search:
        if self.model.strict_labels:  # the table limit then holds for each way to label the gaps
            return self.prepare(sentences)(weights, beam, threads)
        graphs, nodes, passed = self._parse(sentences)
        rows = self.shortlists.rows_at(nodes, weights, beam.table_limit, threads)
        return _ChartSearch(self.model, self._gather(graphs, rows, passed), weights, beam, threads)

    def _gather(self, graphs: list[Hypergraph], rows: Ragged, passed: list[str]) -> _Candidates:
        grammar = self.model.grammar
        specials = special_rules(grammar, [self.vocabulary.add(word) for word in passed])
        specials = specials.followed_by(swap_rule(grammar))
        sizes = np.concatenate([rows.lengths(), np.ones(len(specials.kind), int)])
        rules = extracted_rules(grammar, rows.values).followed_by(specials)
        rules, categories = categorize(rules, offsets_of(sizes), self.model.strict_labels)
        return _Candidates(graphs, rules, categories, self._score(rules))

    def _score(self, rules: Rules) -> _Scored:
        lm_targets = lm_feature.score_targets(
            self.model.lm.table, self._all_lm_ids(), rules.targets
        )
        return _Scored(feature_table(self.model.rule_features, rules), lm_targets)

    def _estimate(self, rows: Array, weights: Array) -> Array:
        return self._score(extracted_rules(self.model.grammar, rows)).weigh(weights)[1]

    def fitting_rows(self, sentences: Sequence[Sentence]) -> Array:
        """The rows of the grammar whose source sides fit any of some sentences."""
        return rows_at(self.model.grammar, self._parse(sentences)[1]).values

    def explain(self, nbest: Nbest, rank: int) -> list[Step]:
        search: _ChartSearch = nbest.notes
        return derivation(nbest, rank, search.describe(_placements(nbest, rank)))

    def _parse(self, sentences: Sequence[Sentence]) -> tuple[list[Hypergraph], Array, list[str]]:
        model = self.model
        encoded = (self.source_vocabulary.lookup(words, NO_SYMBOL) for words in sentences)
        graphs = [parse(model.grammar, words, model.max_span, model.swap_rule) for words in encoded]
        return graphs, *_number_sides(graphs, sentences)

    def _all_lm_ids(self) -> Array:
        ids = self._lm_ids  # read once, as threads call this
        if len(ids) < len(self.vocabulary):
            new = self.model.lm.ids(self.vocabulary.words[len(ids) :])
            self._lm_ids = ids = np.concatenate([ids, new])
        return ids


def _number_sides(
    graphs: list[Hypergraph], sentences: Sequence[Sentence]
) -> tuple[Array, list[str]]:
    """Number the `side` of each match from 0.

    First come the tree nodes that this returns, then the SENTENCE_KINDS, then the returned words,
    and last the swap rule.
    """
    matches = np.concatenate([np.empty(0, MATCH), *(graph.matches for graph in graphs)])
    ends = offsets_of([len(graph.matches) for graph in graphs])
    kind, side = matches["kind"], matches["side"]
    nodes, side[kind == Kind.EXTRACTED] = np.unique(
        side[kind == Kind.EXTRACTED], return_inverse=True
    )
    for number, special in enumerate(SENTENCE_KINDS):
        side[kind == special] = len(nodes) + number
    passing = np.flatnonzero(kind == Kind.PASS_THROUGH)
    places = zip(np.searchsorted(ends, passing, side="right") - 1, side[passing], strict=True)
    passed = [sentences[sentence][position] for sentence, position in places]
    side[passing] = len(nodes) + len(SENTENCE_KINDS) + np.arange(len(passing))
    side[kind == Kind.SWAP] = len(nodes) + len(SENTENCE_KINDS) + len(passing)
    for graph, start, end in zip(graphs, ends, ends[1:], strict=False):
        graph.matches["side"] = side[start:end]
    return nodes, passed


def _placements(nbest: Nbest, rank: int) -> list[Placement]:
    placements: list[Placement] = []
    open_gaps: list[tuple[int, int]] = []  # the one that the next step fills comes last
    for step, option in enumerate(nbest.steps.row(rank)["option"].tolist()):
        placements.append(Placement(option, *(open_gaps.pop() if open_gaps else (NONE, NONE))))
        symbols = nbest.options.targets.row(option).tolist()
        open_gaps += [(step, gap_number(symbol)) for symbol in symbols[::-1] if is_gap(symbol)]
    return placements


class _Workspace(NamedTuple):
    scorer: Scorer
    chart: Chart
    agenda: Agenda
    callbacks: list[Callback]  # the scorer has only their addresses


class _ChartSearch:
    def __init__(
        self, model: ChartModel, found: _Candidates, weights: Array, beam: Beam, threads: int
    ) -> None:
        values, lm_targets = found.scored
        self._stateless = len(values)
        self._graphs, self._pop_limit = found.graphs, beam.pop_limit or NO_LIMIT
        scores, estimates = found.scored.weigh(weights)
        groups = found.categories.groups
        kept, first_option = best_of_groups(estimates, groups.first_option, beam.table_limit)
        self._categories = found.categories._replace(
            heads=found.categories.heads[kept], groups=groups._replace(first_option=first_option)
        )
        rules = found.rules.take(kept)
        self.options = Options(rules.targets, rules.links, values.take(kept, axis=1).T.copy())
        self._features = model.all_stateful()
        self._tables = [feature.tables(rules) for feature in self._features]
        self._scores, self._weights = scores[kept], weights
        self._lm_table, self._lm_targets = model.lm.table, lm_targets.take(kept)

    def workspace(self, room: int) -> Callable[[int], Forest]:
        chart, agenda = make_room(room, self._pop_limit, widths_of(self._features))
        weights, stateless = self._weights, self._stateless
        callbacks = plug_in(self._features, self._tables, weights, stateless, chart, agenda)
        scorer = Scorer(
            self._scores,
            self._categories.heads,
            weights,
            weights[stateless:],
            lm_feature.Scorer.of(self._lm_table, self._lm_targets),
            np.array([callback.addresses for callback in callbacks], ADDRESSES),
        )
        return partial(self._forest_of, _Workspace(scorer, chart, agenda, callbacks))

    def _forest_of(self, workspace: _Workspace, sentence: int) -> Forest:
        graph = self._graphs[sentence]
        best_node = np.full((len(graph.cells), len(self._categories.names)), NONE, np.int32)
        cubes = Cubes(graph, self._categories.groups, self._pop_limit, best_node)
        fill_chart(cubes, workspace.scorer, workspace.chart, workspace.agenda)
        return workspace.chart.forest

    def describe(self, steps: Sequence[Placement]) -> list[str]:
        """For each step, its label under strict matching and what the features have to say."""
        columns = [[self._categories.names[self._categories.heads[step.option]] for step in steps]]
        for feature, tables in zip(self._features[::-1], self._tables[::-1], strict=True):
            if feature.describe:
                columns.append(feature.describe(tables, steps))
        return [" ".join(filter(None, words)) for words in zip(*columns, strict=True)]
