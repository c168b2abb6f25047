"""Phrase-level word lexicons (Huck et al. 2013): two stored scores for each rule of a grammar."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged
from reordermt._core.formats import Format
from reordermt._core.store import Stored, save
from reordermt._core.threads import map_threads
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._models.discriminative_lexicon import train_discriminative
from reordermt._models.features import Feature, RuleFeature
from reordermt._models.grammar import Grammar
from reordermt._models.rules import Rules
from reordermt._models.triplet_lexicon import train_triplets

_FORMAT = Format("word-lexicon", 1)
_INITIAL_WEIGHTS = (0.0, 0.0)
_CHUNK = 1 << 18  # rules that are scored at a time

_Sentences = Iterable[Sequence[str]]


class _Lexicon(Protocol):
    def logprobs(self, given: Ragged, words: Array, row: Array) -> Array:
        """The log probability of each word, given one row of the other side's words."""


_TRAINERS: dict[str, Callable[[Ragged, Ragged, int, int], _Lexicon]] = {
    "dwl": train_discriminative,
    "triplets": train_triplets,
}


class _Side(NamedTuple):
    """One language of the corpus and of the grammar."""

    sentences: Ragged
    vocabulary_size: int
    phrases: Ragged  # the words of the distinct sides of rules
    phrase_of_rule: Array

    @staticmethod
    def of(text: _Sentences, known: Vocabulary, symbols: Ragged, of_rule: Array) -> "_Side":
        vocabulary = Vocabulary(known.words)  # a copy, as it may grow
        sentences = vocabulary.encode(text)
        return _Side(sentences, len(vocabulary), symbols.where(symbols.values >= 0), of_rule)


def lexicon_scores(
    kind: str, grammar: Grammar, source: _Sentences, target: _Sentences, threads: int = 1
) -> Array:
    """For each rule, the log score of its target words given its source words, and the reverse."""
    sides = (
        _Side.of(source, grammar.source_vocabulary, *_source_sides(grammar)),
        _Side.of(target, grammar.target_vocabulary, grammar.targets, grammar.rules["target"]),
    )

    def one_direction(direction: tuple[_Side, ...]) -> Array:
        given, predicted = direction
        sizes = given.vocabulary_size, predicted.vocabulary_size
        lexicon = _TRAINERS[kind](given.sentences, predicted.sentences, *sizes)
        return _score_rules(lexicon, given, predicted)

    return np.column_stack(map_threads(one_direction, [sides, sides[::-1]], threads))


def save_scores(folder: Path, scores: Array) -> None:
    save(folder, _FORMAT, {"scores": scores})


def lexicon_feature(name: str, folder: Path) -> RuleFeature:
    """The scores that were saved for a grammar. Special rules score 0."""
    scores = Stored(folder, _FORMAT).array("scores", np.float32)

    def values(rules: Rules) -> Array:
        return np.where((rules.rows != NONE)[:, None], scores[rules.rows], 0)

    return RuleFeature(Feature(name, _INITIAL_WEIGHTS), values)


def _source_sides(grammar: Grammar) -> tuple[Ragged, Array]:
    """The distinct source sides, and each rule's."""
    rule_counts = np.diff(grammar.first_rule)
    nodes = np.flatnonzero(rule_counts)
    side_of_rule = np.repeat(np.arange(len(nodes), dtype=np.int32), rule_counts[nodes])
    return grammar.source_sides(grammar.first_rule[nodes]), side_of_rule


def _score_rules(lexicon: _Lexicon, given: _Side, predicted: _Side) -> Array:
    scores = np.empty(len(given.phrase_of_rule), np.float32)
    order = np.argsort(given.phrase_of_rule, kind="stable")  # so that a chunk has few phrases
    for rules in np.split(order, range(_CHUNK, len(order), _CHUNK)):
        phrases, row = np.unique(given.phrase_of_rule[rules], return_inverse=True)
        words = predicted.phrases.take(predicted.phrase_of_rule[rules])
        rule = words.row_of_value()
        logprobs = lexicon.logprobs(given.phrases.take(phrases), words.values, row[rule])
        scores[rules] = np.bincount(rule, logprobs, len(rules))
    return scores
