"""Chart search from end to end: parse, look up and rank rules, and prune cubes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, offsets_of
from reordermt._corpus.factors import passed_as
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.table import LanguageModel
from reordermt._search.chart import lm_feature
from reordermt._search.chart.cube_pruning import (
    Agenda,
    Categories,
    Chart,
    Cubes,
    fill_chart,
    make_room,
)
from reordermt._search.chart.ngram_feature import ngram_model
from reordermt._search.chart.parsing import MATCH, Hypergraph, parse
from reordermt._search.chart.scoring import LM_VALUE, Scorer
from reordermt._search.decoder import NO_LIMIT, Beam, Search, Sentence
from reordermt._search.derivation import Step, derivation
from reordermt._search.features import NgramFeature, Placement, SearchFeature, of_kind
from reordermt._search.forest import Forest, Options
from reordermt._search.nbest import Nbest
from reordermt._search.plugging import Connection, Plugs, Sockets, listed
from reordermt._search.selection import best_of_groups, rows_at, weighted_sum
from reordermt._search.shortlists import Shortlists
from reordermt._tables.features import Feature, RuleFeature, feature_table
from reordermt._tables.lookup import Lookup, Table
from reordermt._tables.prefix_tree import NO_SYMBOL
from reordermt._tables.rules import (
    SENTENCE_KINDS,
    Kind,
    Rules,
    extracted_rules,
    special_rules,
    swap_rule,
)
from reordermt._tables.symbols import gap_number, is_gap


class Matching(NamedTuple):
    """Which blocks may fill which gaps. It makes options of rules that come by source side."""

    categorize: Callable[[Rules, Array], tuple[Rules, Categories]]


class ChartModel(NamedTuple):
    grammar: Table
    lm: LanguageModel
    lm_feature: Feature
    max_span: int  # source words under an X
    rule_features: Sequence[RuleFeature]
    search_features: Sequence[SearchFeature] = ()
    matching: Matching | None = None  # by default, any block fills any gap
    swap_rule: bool = False

    def extended(self, pieces: Sequence[object]) -> "ChartModel":
        """With what methods have loaded. `Kind.SWAP` stands for the swap rule."""
        tokens = self.grammar.target_vocabulary
        pieces = [ngram_model(p, tokens) if isinstance(p, NgramFeature) else p for p in pieces]
        return self._replace(
            rule_features=[*self.rule_features, *of_kind(pieces, RuleFeature)],
            search_features=[*self.search_features, *of_kind(pieces, SearchFeature)],
            matching=next(iter(of_kind(pieces, Matching)), self.matching),
            swap_rule=self.swap_rule or Kind.SWAP in of_kind(pieces, Kind),
        )


class _Scored(NamedTuple):
    """What the features make of some rules, out of context."""

    values: Array  # a row per stateless feature value, a column per rule
    lm_targets: Array

    def weigh(self, weights: Array) -> tuple[Array, Array]:
        """Each rule's stateless score, and that with the language model's estimate."""
        stateless = len(self.values)
        scores = weighted_sum(self.values, weights[:stateless])
        return scores, scores + weights[stateless] * self.lm_targets["logprob"]


class _Parsed(NamedTuple):
    graphs: list[Hypergraph]
    sides: Array  # of the table, that fit
    passed: list[str]  # the words that pass through


class _Candidates(NamedTuple):
    """Rules that fit some sentences."""

    graphs: list[Hypergraph]
    plugs: Plugs
    rules: Rules
    categories: Categories
    scored: _Scored


class ChartDecoder:
    def __init__(self, model: ChartModel) -> None:
        self.model = model
        stateless = (feature for feature, _ in model.rule_features)
        self.features = [*stateless, model.lm_feature, *listed(model.search_features)]
        self.source_vocabulary = model.grammar.source_vocabulary
        self.vocabulary = Vocabulary(model.grammar.target_vocabulary.words)
        self._lm_ids = np.empty(0, np.int32)
        self.shortlists = Shortlists(model.grammar, self._estimate)

    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[Array, Beam, int], Search]:
        with self._parsed(sentences, 1, lasting=True) as parsed:
            found = self._gather(sentences, parsed, rows_at(self.model.grammar, parsed.sides))
        return partial(_ChartSearch, self.model, found)

    def search(
        self, sentences: Sequence[Sentence], weights: Array, beam: Beam, threads: int
    ) -> Search:
        # With matching, the table limit holds for each way to fill the gaps.
        limit = 0 if self.model.matching else beam.table_limit
        with self._parsed(sentences, threads) as parsed:
            rows = self.shortlists.rows_at(parsed.sides, weights, limit, threads)
            found = self._gather(sentences, parsed, rows)
            return _ChartSearch(self.model, found, weights, beam, threads)

    def _gather(self, sentences: Sequence[Sentence], parsed: _Parsed, rows: Ragged) -> _Candidates:
        model, grammar, (graphs, _, passed) = self.model, self.model.grammar, parsed
        targets = [list(map(self.vocabulary.add, passed_as(word))) for word in passed]
        specials = special_rules(grammar, targets).followed_by(swap_rule(grammar))
        sizes = np.concatenate([rows.lengths(), np.ones(len(specials.kind), int)])
        rules = extracted_rules(grammar, rows.values).followed_by(specials)
        categorize = model.matching.categorize if model.matching else Categories.of_one_kind
        rules, categories = categorize(rules, offsets_of(sizes))
        plugs = Plugs(model.search_features, sentences, taken=LM_VALUE + 1)
        return _Candidates(graphs, plugs, rules, categories, self._score(rules))

    def _score(self, rules: Rules) -> _Scored:
        lm_targets = lm_feature.score_targets(
            self.model.lm.table, self._all_lm_ids(), rules.targets
        )
        return _Scored(feature_table(self.model.rule_features, rules), lm_targets)

    def _estimate(self, rows: Array, weights: Array) -> Array:
        return self._score(extracted_rules(self.model.grammar, rows)).weigh(weights)[1]

    def fitting_rows(self, sentences: Sequence[Sentence], threads: int = 1) -> Array:
        with self._parsed(sentences, threads, lasting=True) as parsed:
            return rows_at(self.model.grammar, parsed.sides).values

    def explain(self, nbest: Nbest, rank: int) -> list[Step]:
        search: _ChartSearch = nbest.notes
        return derivation(nbest, rank, search.describe(_placements(nbest, rank)))

    @contextmanager
    def _parsed(
        self, sentences: Sequence[Sentence], threads: int, lasting: bool = False
    ) -> Iterator[_Parsed]:
        model = self.model
        encoded = Ragged.of(self.source_vocabulary.lookup(s, NO_SYMBOL) for s in sentences)
        with model.grammar.looking_up(encoded, Lookup(model.max_span, threads, lasting)) as sides:
            each = map(encoded.row, range(encoded.size))
            graphs = [parse(sides, words, model.max_span, model.swap_rule) for words in each]
            nodes, passed = _number_sides(graphs, sentences)
            yield _Parsed(graphs, sides.at(nodes), passed)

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
    connection: Connection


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
        self._plugs, self._tables = found.plugs, found.plugs.tables(rules)
        self._is_last = rules.kind == Kind.FINAL
        self._scores, self._weights = scores[kept], weights
        self._lm_table, self._lm_targets = model.lm.table, lm_targets.take(kept)

    def workspace(self, room: int) -> Callable[[int], Forest]:
        chart, agenda = make_room(room, self._pop_limit, self._plugs.widths)
        weights, stateless, (states, values, fired) = (
            self._weights,
            self._stateless,
            agenda.outcomes,
        )
        edges = agenda.candidates.items["edge"]
        sockets = Sockets(edges, self._is_last, chart.states.plugged, states.plugged, values, fired)
        connection = self._plugs.connect(self._tables, weights, stateless, sockets)
        scorer = Scorer(
            self._scores,
            self._categories.heads,
            weights,
            weights[stateless:],
            lm_feature.Scorer.of(self._lm_table, self._lm_targets),
            connection.addresses,
        )
        return partial(self._forest_of, _Workspace(scorer, chart, agenda, connection))

    def _forest_of(self, workspace: _Workspace, sentence: int) -> Forest:
        graph = self._graphs[sentence]
        best_node = np.full((len(graph.cells), len(self._categories.names)), NONE, np.int32)
        cubes = Cubes(graph, self._categories.groups, self._pop_limit, best_node)
        with workspace.connection.searching(sentence):
            fill_chart(cubes, workspace.scorer, workspace.chart, workspace.agenda)
        return workspace.chart.forest

    def describe(self, steps: Sequence[Placement]) -> list[str]:
        """For each step, its category and what the features have to say."""
        columns = [[self._categories.names[self._categories.heads[step.option]] for step in steps]]
        for feature, tables in zip(self._plugs.features[::-1], self._tables[::-1], strict=True):
            if feature.describe:
                columns.append(feature.describe(tables, steps))
        return [" ".join(filter(None, words)) for words in zip(*columns, strict=True)]
