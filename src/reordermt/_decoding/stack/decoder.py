"""Stack search from end to end: look up phrases, choose options, and fill the stacks."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import chain
from typing import Protocol

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import NONE, Array, Ragged, offsets_of
from reordermt._corpus.factors import word_of
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._decoding.decoder import NO_LIMIT, Beam, Search, Sentence
from reordermt._decoding.derivation import Step
from reordermt._decoding.forest import Forest, Options
from reordermt._decoding.nbest import Nbest
from reordermt._decoding.selection import weighted_sum
from reordermt._decoding.shortlists import Shortlists
from reordermt._decoding.stack import reordering_feature, templates
from reordermt._decoding.stack.model import Respelling, StackModel
from reordermt._decoding.stack.ngram_feature import Models
from reordermt._decoding.stack.phrases import (
    Candidates,
    Choices,
    PhraseOptions,
    estimate_rows,
    gather,
)
from reordermt._decoding.stack.scoring import EMPTY_OPTION, FIRST_NGRAM, Scorer
from reordermt._decoding.stack.search import Space, fill_stacks, make_room
from reordermt._decoding.stack.spans import Found, find_sides, look_up
from reordermt._models.prefix_tree import NO_SYMBOL, ROOT
from reordermt._models.symbols import FIRST_GAP


class _OptionMaker(Protocol):
    @property
    def candidates(self) -> Candidates: ...

    def choose(
        self, stateless: Array, ngram_weights: Array, limit: int, threads: int
    ) -> Choices: ...


class StackDecoder:
    def __init__(self, model: StackModel) -> None:
        self.model = model
        stateless = [feature for feature, _ in model.rule_features]
        if model.templates:
            stateless += [feature for feature, _ in model.templates.rule_features]
            stateless.append(model.templates.inner_distortion)
        stateful = [part.feature for part in model.ngrams] + [
            part.feature for part in model.reordering
        ]
        self.features = [*stateless, model.distortion, *stateful]
        self.source_vocabulary = model.table.source_vocabulary
        self._tokens = Vocabulary(model.table.target_vocabulary.words)
        self.vocabulary = Vocabulary(map(word_of, self._tokens.words))
        self._words = Respelling(
            lambda used: self.vocabulary.encode([[*map(word_of, used)]]).values
        )
        self.shortlists = Shortlists(model.table, self._estimate)

    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[Array, Beam, int], Search]:
        model = self.model
        sentences = [[self._known(token) for token in sentence] for sentence in sentences]
        encoded = self._encode(sentences)
        found = look_up(model.table, encoded)
        maker: _OptionMaker
        if model.templates:
            matched = templates.match(model, found, sentences)
            candidates = self._gather(matched.phrases, sentences)
            text = Vocabulary().encode(sentences)
            maker = templates.TemplateOptions(model, matched, candidates, text, self._tokens)
        else:
            maker = PhraseOptions(model, self._gather(found, sentences))
        return partial(_StackSearch, model, maker, encoded.offsets)

    def search(
        self, sentences: Sequence[Sentence], weights: Array, beam: Beam, threads: int
    ) -> Search:
        model = self.model
        if model.templates:  # a phrase's rank then depends on the templates of its sentence
            return self.prepare(sentences)(weights, beam, threads)
        sentences = [[self._known(token) for token in sentence] for sentence in sentences]
        encoded = self._encode(sentences)
        groups, nodes = find_sides(model.table, encoded)
        rows = self.shortlists.rows_at(nodes, weights, beam.table_limit, threads)
        maker = PhraseOptions(model, self._gather(Found(groups, rows), sentences))
        return _StackSearch(model, maker, encoded.offsets, weights, beam, threads)

    def _gather(self, found: Found, sentences: Sequence[Sentence]) -> Candidates:
        source = list(chain.from_iterable(sentences))
        return gather(self.model, found, source, self._tokens, self._words)

    def _estimate(self, rows: Array, weights: Array) -> Array:
        stateless, _, of_ngrams = _split(self.model, weights)
        return estimate_rows(self.model, self._tokens, rows, stateless, of_ngrams)

    def fitting_rows(self, sentences: Sequence[Sentence]) -> Array:
        """The rows of the table whose source sides fit any of some sentences."""
        return look_up(self.model.table, self._encode(sentences)).rows.values

    def _encode(self, sentences: Sequence[Sentence]) -> Ragged:
        return Ragged.of(self.source_vocabulary.lookup(s, NO_SYMBOL) for s in sentences)

    def _known(self, token: str) -> str:
        """A known word with a tag that it never had in training gets its usual tag instead."""
        if token in self.source_vocabulary or word_of(token) == token:
            return token
        return self._usual_tokens.get(word_of(token), token)

    @cached_property
    def _usual_tokens(self) -> dict[str, str]:
        table = self.model.table
        nodes = np.arange(*table.tree.first_child[ROOT : ROOT + 2])
        ends = table.first_rule[np.append(nodes, nodes[-1] + 1)]
        counts = np.diff(offsets_of(table.rules["occurrences"][: ends[-1]])[ends])
        rising = table.tree.symbol[nodes[np.argsort(counts, kind="stable")]].tolist()
        return {word_of(t): t for t in (self.source_vocabulary.words[i] for i in rising)}

    def explain(self, nbest: Nbest, rank: int) -> list[Step]:
        # Each piece of a sentence lists its steps last first, down to the empty hypothesis.
        steps: list[Step] = []
        piece: list[Step] = []
        for option, start, end in nbest.steps.row(rank).tolist():
            if option == EMPTY_OPTION:
                steps, piece = steps + piece[::-1], []
            else:
                piece.append(nbest.notes.step(option, start, end))
        return steps


def _split(model: StackModel, weights: Array) -> tuple[Array, Array, Array]:
    """The weights of the stateless features, of the stateful ones, and of the n-gram models."""
    width = FIRST_NGRAM + len(model.ngrams) + reordering_feature.VALUES * len(model.reordering)
    stateless, stateful = np.split(weights, [len(weights) - width])
    return stateless, stateful, stateful[FIRST_NGRAM:][: len(model.ngrams)]


def _after_empty(rows: Array) -> Array:
    """Put a row of zeros first, for the EMPTY_OPTION."""
    padded = np.zeros((len(rows) + 1, *rows.shape[1:]), rows.dtype)
    padded[1:] = rows
    return padded


class _StackSearch:
    def __init__(
        self,
        model: StackModel,
        maker: _OptionMaker,
        ends: Array,
        weights: Array,
        beam: Beam,
        threads: int,
    ) -> None:
        ngrams = Models.of([ngram.lm.table for ngram in model.ngrams])
        stateless, stateful, of_ngrams = _split(model, weights)
        chosen = maker.choose(stateless, of_ngrams, beam.table_limit, threads)
        self._model, self._found, self._chosen, self._ends = model, maker.candidates, chosen, ends
        self._first_option, self._pop_limit = chosen.first_option + 1, beam.pop_limit or NO_LIMIT
        no_links = Ragged(np.empty(0, LINK), np.zeros(1, np.int64))
        self.options = Options(self._targets(), no_links, _after_empty(chosen.values.T))
        self._scorer = Scorer(
            _after_empty(weighted_sum(chosen.values, stateless)),
            _after_empty(chosen.estimates),
            stateful,
            ngrams,
            _after_empty(chosen.runs),
            reordering_feature.Scorer.of(
                _after_empty(chosen.reordering), [part.hierarchical for part in model.reordering]
            ),
        )

    def _targets(self) -> Ragged:
        """To the forest, an option is a rule whose one gap takes the translation so far."""
        words = self._found.words.take(self._chosen.parts.values)
        joined = Ragged(words.values, words.offsets[self._chosen.parts.offsets])
        rules = joined.prefixed(np.full(joined.size, FIRST_GAP))
        return Ragged(rules.values, _after_empty(rules.offsets))

    def workspace(self, room: int) -> Callable[[int], Forest]:
        longest = int(np.diff(self._ends).max(initial=0))
        stacks, agenda = make_room(room, self._pop_limit, self._scorer, longest)

        def forest_of(sentence: int) -> Forest:
            start, end = self._ends[sentence : sentence + 2]
            groups = np.ascontiguousarray(self._chosen.groups[start:end, : end - start + 1])
            space = Space(groups, self._first_option, self._model.limits, self._pop_limit)
            fill_stacks(space, self._scorer, stacks, agenda)
            return stacks.forest

        return forest_of

    def step(self, option: int, start: int, end: int) -> Step:
        chosen, number = self._chosen, option - 1
        places = range(*chosen.parts.offsets[number : number + 2])
        parts = [
            self._phrase(chosen.parts.values[i], start + chosen.part_starts[i]) for i in places
        ]
        if not self._model.templates or chosen.template_rows[number] == NONE:
            return parts[0]
        table = self._model.templates.table
        tags = table.targets.row(table.rules[chosen.template_rows[number]]["target"])
        label = " ".join(table.target_vocabulary.words[tag] for tag in tags)
        return Step(start, end, list(parts), [], label)

    def _phrase(self, phrase: int, start: int) -> Step:
        rules, start = self._found.rules, int(start)
        links = [(start + i, j) for i, j in rules.links.row(phrase).tolist()]
        end = start + int(rules.records["source_length"][phrase])
        return Step(start, end, self._found.words.row(phrase).tolist(), links)
