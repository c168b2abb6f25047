"""Chart search from end to end: parse, look up and rank rules, and prune cubes."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, offsets_of, ranges
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._decoding.chart import lm_feature, orientation_feature
from reordermt._decoding.chart.cube_pruning import Cubes, fill_chart, make_room
from reordermt._decoding.chart.parsing import MATCH, UNKNOWN_WORD, Hypergraph, parse
from reordermt._decoding.chart.scoring import Scorer
from reordermt._decoding.decoder import Beam, Search, Sentence
from reordermt._decoding.forest import Forest, Options
from reordermt._decoding.selection import best_of_groups, weighted_sum
from reordermt._lm.table import LanguageModel
from reordermt._models.features import Feature, RuleFeature, feature_table
from reordermt._models.grammar import Grammar
from reordermt._models.orientation import ORIENTATIONS, smooth
from reordermt._models.rules import SENTENCE_KINDS, Kind, Rules, extracted_rules, special_rules

_NO_LIMIT = np.iinfo(np.int32).max


class ChartModel(NamedTuple):
    grammar: Grammar
    lm: LanguageModel
    max_span: int  # source words under an X
    rule_features: Sequence[RuleFeature]
    lm_feature: Feature
    orientation_feature: Feature | None = None  # three values a direction, left to right first
    orientation_smoothing: float = 0.0


class _Candidates(NamedTuple):
    """All rules that fit some sentences, in groups that share a source side."""

    graphs: list[Hypergraph]  # each match's `side` is a group
    group_offsets: Array
    rules: Rules
    values: Array
    lm_targets: Array


class ChartDecoder:
    def __init__(self, model: ChartModel) -> None:
        self._model = model
        stateful = [model.lm_feature, *filter(None, [model.orientation_feature])]
        self.features = [*(feature for feature, _ in model.rule_features), *stateful]
        self.source_vocabulary = model.grammar.source_vocabulary
        self.vocabulary = Vocabulary(model.grammar.target_vocabulary.words)
        self._lm_ids = np.empty(0, np.int32)

    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[Array, Beam], Search]:
        grammar, max_span = self._model.grammar, self._model.max_span
        encoded = (self.source_vocabulary.lookup(words, UNKNOWN_WORD) for words in sentences)
        graphs = [parse(grammar, words, max_span) for words in encoded]
        nodes, passed = _group_sides(graphs, sentences)
        starts = grammar.first_rule[nodes]
        sizes = grammar.first_rule[nodes + 1] - starts
        specials = special_rules(grammar, [self.vocabulary.add(word) for word in passed])
        rules = extracted_rules(grammar, ranges(starts, sizes)).followed_by(specials)
        candidates = _Candidates(
            graphs,
            offsets_of(np.concatenate([sizes, np.ones(len(specials.kind), int)])),
            rules,
            feature_table(self._model.rule_features, rules),
            lm_feature.score_targets(self._model.lm.table, self._all_lm_ids(), rules.targets),
        )
        return partial(_ChartSearch, self._model, candidates)

    def _all_lm_ids(self) -> Array:
        if len(self._lm_ids) < len(self.vocabulary):
            new = self._model.lm.ids(self.vocabulary.words[len(self._lm_ids) :])
            self._lm_ids = np.concatenate([self._lm_ids, new])
        return self._lm_ids


def _group_sides(
    graphs: list[Hypergraph], sentences: Sequence[Sentence]
) -> tuple[Array, list[str]]:
    """Turn each match's `side` into the number of a group.

    Groups are the tree nodes that this returns, then the SENTENCE_KINDS, then the returned words.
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
    for graph, start, end in zip(graphs, ends, ends[1:], strict=False):
        graph.matches["side"] = side[start:end]
    return nodes, passed


class _ChartSearch:
    def __init__(self, model: ChartModel, found: _Candidates, weights: Array, beam: Beam) -> None:
        stateless, stateful = np.split(weights, [len(found.values)])
        scores = weighted_sum(found.values, stateless)
        estimates = scores + stateful[0] * found.lm_targets["logprob"]
        kept, self._first_option = best_of_groups(estimates, found.group_offsets, beam.table_limit)
        rules = found.rules.take(kept)
        self.options = Options(rules.targets, rules.links, found.values.T[kept].copy())
        lm = lm_feature.Scorer(model.lm.table, found.lm_targets[kept])
        self._scorer = Scorer(scores[kept], stateful, lm, _orientation_scorer(model, rules))
        self._graphs, self._pop_limit = found.graphs, beam.pop_limit or _NO_LIMIT

    def workspace(self, room: int) -> Callable[[int], Forest]:
        chart, agenda = make_room(room, self._pop_limit, len(self._scorer.weights))

        def forest_of(sentence: int) -> Forest:
            cubes = Cubes(self._graphs[sentence], self._first_option, self._pop_limit)
            fill_chart(cubes, self._scorer, chart, agenda)
            return chart.forest

        return forest_of


def _orientation_scorer(model: ChartModel, rules: Rules) -> orientation_feature.Scorer:
    if model.orientation_feature is None:
        return orientation_feature.Scorer.off()
    prior, sigma = model.grammar.orientation_prior, model.orientation_smoothing
    directions = len(model.orientation_feature.initial) // ORIENTATIONS
    probabilities = smooth(rules.orientation_counts, prior, sigma)
    return orientation_feature.Scorer.of(directions, rules, probabilities)
