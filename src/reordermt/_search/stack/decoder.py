"""Stack search from end to end: look up phrases, choose options, and fill the stacks."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import chain

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Array, Ragged, offsets_of
from reordermt._corpus.doubts import respelt
from reordermt._corpus.factors import word_of
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._search.decoder import MAX_WORDS, NO_LIMIT, Beam, Search, Sentence
from reordermt._search.derivation import Step
from reordermt._search.forest import Forest, Options
from reordermt._search.nbest import Nbest
from reordermt._search.plugging import Plugs, listed
from reordermt._search.selection import weighted_sum
from reordermt._search.shortlists import Shortlists
from reordermt._search.stack import plugged, reordering_feature
from reordermt._search.stack.model import Respelling, StackModel
from reordermt._search.stack.ngram_feature import Models
from reordermt._search.stack.phrases import (
    Candidates,
    OptionMaker,
    PhraseOptions,
    estimate_rows,
    gather,
)
from reordermt._search.stack.scoring import EMPTY_OPTION, FIRST_NGRAM, Scorer
from reordermt._search.stack.search import Space, fill_stacks, make_room
from reordermt._search.stack.spans import Found, find_sides, look_up
from reordermt._tables.features import dense_width
from reordermt._tables.grammar import Grammar
from reordermt._tables.lookup import Lookup
from reordermt._tables.prefix_tree import NO_SYMBOL, ROOT
from reordermt._tables.symbols import FIRST_GAP


class StackDecoder:
    def __init__(self, model: StackModel) -> None:
        self.model = model
        stateless = [feature for feature, _ in model.rule_features]
        stateless += model.composer.features if model.composer else ()
        self._stateless = dense_width(stateless)
        stateful = [part.feature for part in model.ngrams] + [r.feature for r in model.reordering]
        self.features = [*stateless, model.distortion, *stateful, *listed(model.search_features)]
        self.source_vocabulary = model.table.source_vocabulary
        self._tokens = Vocabulary(model.table.target_vocabulary.words)
        self.vocabulary = Vocabulary(map(word_of, self._tokens.words))
        self._words = Respelling(
            lambda used: self.vocabulary.encode([[*map(word_of, used)]]).values
        )
        self.shortlists = Shortlists(model.table, self._estimate)

    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[Array, Beam, int], Search]:
        model = self.model
        sentences = [respelt(own, list(map(self._known, own))) for own in sentences]
        found = self._look_up(sentences, 1)
        gathered = partial(self._gather, sentences=sentences)
        if model.composer:
            maker = model.composer.options(model, found, sentences, gathered, self._tokens)
        else:
            maker = PhraseOptions(model, gathered(found))
        return self._searcher(maker, sentences)

    def _searcher(
        self, maker: OptionMaker, sentences: Sequence[Sentence]
    ) -> Callable[[Array, Beam, int], Search]:
        ends, model = offsets_of(list(map(len, sentences))), self.model
        plugs = Plugs(model.search_features, sentences)
        return partial(_StackSearch, model, maker, plugs, ends, self._stateless)

    def search(
        self, sentences: Sequence[Sentence], weights: Array, beam: Beam, threads: int
    ) -> Search:
        model = self.model
        if model.composer:  # a phrase's rank then depends on its sentence
            return self.prepare(sentences)(weights, beam, threads)
        sentences = [respelt(own, list(map(self._known, own))) for own in sentences]
        encoded = self._encode(sentences)
        with model.table.looking_up(encoded, Lookup(MAX_WORDS, threads)) as sides:
            groups, numbers = find_sides(sides, encoded)
            rows = self.shortlists.rows_at(numbers, weights, beam.table_limit, threads)
            maker = PhraseOptions(model, self._gather(Found(groups, rows), sentences))
            return self._searcher(maker, sentences)(weights, beam, threads)

    def _look_up(self, sentences: Sequence[Sentence], threads: int) -> Found:
        table, encoded = self.model.table, self._encode(sentences)
        with table.looking_up(encoded, Lookup(MAX_WORDS, threads, lasting=True)) as sides:
            return look_up(table, sides, encoded)

    def _gather(self, found: Found, sentences: Sequence[Sentence]) -> Candidates:
        source = list(chain.from_iterable(sentences))
        return gather(self.model, found, source, self._tokens, self._words)

    def _estimate(self, rows: Array, weights: Array) -> Array:
        stateless, _, of_ngrams = _split(self.model, weights, self._stateless)
        return estimate_rows(self.model, self._tokens, rows, stateless, of_ngrams)

    def fitting_rows(self, sentences: Sequence[Sentence], threads: int = 1) -> Array:
        return self._look_up(sentences, threads).rows.values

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
        if not isinstance(table, Grammar):  # phrases with tags are never drawn on demand
            return {}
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


def _split(model: StackModel, weights: Array, width: int) -> tuple[Array, Array, Array]:
    """The weights of the stateless features, of the stateful ones, and of the n-gram models."""
    stateless, stateful = np.split(weights, [width])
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
        maker: OptionMaker,
        plugs: Plugs,
        ends: Array,
        stateless_width: int,
        weights: Array,
        beam: Beam,
        threads: int,
    ) -> None:
        ngrams = Models.of([ngram.lm.table for ngram in model.ngrams])
        stateless, stateful, of_ngrams = _split(model, weights, stateless_width)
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
        self._plugs, self._parts, self._tables = plugs, Ragged.of([], plugged.PART), []
        if plugs.features:
            used, self._parts = self._used_phrases()
            self._tables = plugs.tables(self._found.rules.take(used))

    def _used_phrases(self) -> tuple[Array, Ragged]:
        """The phrases of any option, and each option's parts, which point into those."""
        phrases, parts = self._chosen.parts, np.empty(len(self._chosen.part_starts), plugged.PART)
        used, parts["rule"] = np.unique(phrases.values, return_inverse=True)
        parts["start"] = self._chosen.part_starts
        parts["end"] = parts["start"] + self._found.rules.records["source_length"][phrases.values]
        return used, Ragged(parts, _after_empty(phrases.offsets))

    def _targets(self) -> Ragged:
        """To the forest, an option is a rule whose one gap takes the translation so far."""
        words = self._found.words.take(self._chosen.parts.values)
        joined = Ragged(words.values, words.offsets[self._chosen.parts.offsets])
        rules = joined.prefixed(np.full(joined.size, FIRST_GAP))
        return Ragged(rules.values, _after_empty(rules.offsets))

    def workspace(self, room: int) -> Callable[[int], Forest]:
        longest = int(np.diff(self._ends).max(initial=0))
        weights, widths = self._scorer.weights, self._plugs.widths
        sockets = plugged.make_sockets(room + 1, len(self._parts.values), widths)
        connection = self._plugs.connect(
            self._tables, weights, len(weights) - widths.values, sockets
        )
        plugs = plugged.Scorer(self._parts, sockets, connection.addresses)
        stacks, agenda = make_room(room, self._pop_limit, self._scorer, plugs, longest)

        def forest_of(sentence: int) -> Forest:
            start, end = self._ends[sentence : sentence + 2]
            groups = np.ascontiguousarray(self._chosen.groups[start:end, : end - start + 1])
            space = Space(groups, self._first_option, self._model.limits, self._pop_limit)
            with connection.searching(sentence):
                fill_stacks(space, self._scorer, stacks, agenda)
            return stacks.forest

        return forest_of

    def step(self, option: int, start: int, end: int) -> Step:
        chosen, number = self._chosen, option - 1
        places = range(*chosen.parts.offsets[number : number + 2])
        parts = [
            self._phrase(chosen.parts.values[i], start + chosen.part_starts[i]) for i in places
        ]
        label = chosen.label(number)
        return parts[0] if label is None else Step(start, end, list(parts), [], label)

    def _phrase(self, phrase: int, start: int) -> Step:
        rules, start = self._found.rules, int(start)
        links = [(start + i, j) for i, j in rules.links.row(phrase).tolist()]
        end = start + int(rules.records["source_length"][phrase])
        return Step(start, end, self._found.words.row(phrase).tolist(), links)
