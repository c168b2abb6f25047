"""Phrase-level word lexicons (Huck et al. 2013): two stored scores for each rule of a grammar."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Protocol

import numpy as np

from reordermt._core.arrays import Array, Ragged, offsets_of
from reordermt._core.formats import Format
from reordermt._core.interner import numbered
from reordermt._core.spilling import Budget, Spool, release, take_mapped
from reordermt._core.store import Stored, save
from reordermt._core.threads import map_threads
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.training_set import SIDES
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._methods.lexicons.dwl import train_discriminative
from reordermt._methods.lexicons.triplets import train_triplets
from reordermt._tables.grammar import Grammar
from reordermt.plugin import Job

_FORMAT = Format("word-lexicon", 1)
_DIRECTIONS = 2
_BYTES_PER_RULE = 800  # while a piece of them is scored

_Sentences = Iterable[Sequence[str]]


class _Lexicon(Protocol):
    def logprobs(self, given: Ragged, words: Ragged, budget: Budget) -> Array:
        """The log probability of each word, given the same row of the other side's words."""


_TRAINERS: dict[str, Callable[[Ragged, Ragged, int, int, Budget], _Lexicon]] = {
    "dwl": train_discriminative,
    "triplets": train_triplets,
}


def lexicon_scores(
    kind: str,
    grammar: Grammar,
    source: _Sentences,
    target: _Sentences,
    budget: Budget,
    threads: int = 1,
) -> Array:
    """For each rule, the log score of its target words given its source words, and the reverse."""
    source_words = Vocabulary(grammar.source_vocabulary.words)  # copies, as they may grow
    target_words = Vocabulary(grammar.target_vocabulary.words)
    sources, targets = source_words.encode(source), target_words.encode(target)
    each = budget.shared_by(_DIRECTIONS)
    directions = [
        (sources, targets, len(source_words), len(target_words), each),
        (targets, sources, len(target_words), len(source_words), each),
    ]
    forward, backward = map_threads(lambda own: _TRAINERS[kind](*own), directions, threads)
    scores, piece = Spool(("f4", _DIRECTIONS), budget), budget.most(_BYTES_PER_RULE)
    for start in range(0, len(grammar.rules), piece):
        f, e = _words_of(grammar, np.arange(start, min(start + piece, len(grammar.rules))), budget)
        jobs = (forward, f, e, each), (backward, e, f, each)
        scores.add(np.column_stack(map_threads(lambda job: _score(*job), jobs, threads)))
    return scores.whole()


def save_scores(folder: Path, scores: Array) -> None:
    save(folder, _FORMAT, {"scores": scores})


def load_scores(folder: Path) -> Array:
    return Stored(folder, _FORMAT).array("scores", np.float32)


def _words_of(grammar: Grammar, rows: Array, budget: Budget) -> tuple[Ragged, Ragged]:
    """The source and the target sides of some rules, without their gaps."""
    source = grammar.source_sides(rows)
    target = take_mapped(grammar.targets, grammar.rules["target"][rows], budget)
    release(grammar.rules, grammar.first_rule, *grammar.tree)
    return source.where(source.values >= 0), target.where(target.values >= 0)


def _score(lexicon: _Lexicon, given: Ragged, predicted: Ragged, budget: Budget) -> Array:
    """Rules with the same given words share the look-up of their triggers."""
    phrases, phrase_of_rule = numbered(given)
    order = np.argsort(phrase_of_rule, kind="stable")
    words = predicted.take(order)
    by_phrase = Ragged(words.values, words.offsets[offsets_of(np.bincount(phrase_of_rule))])
    logprobs = lexicon.logprobs(phrases, by_phrase, budget)
    return np.bincount(np.repeat(order, words.lengths()), logprobs, len(order))


def word_lexicon(job: Job) -> str:
    source, target = (each_sentence(job.path(side)) for side in SIDES)
    grammar, kind = Grammar.load(job.path("grammar") / "model"), job.settings["kind"]
    scores = lexicon_scores(kind, grammar, source, target, job.budget, job.threads)
    save_scores(job.output / "model", scores)
    job.write_statistics({"rules scored": len(scores)})
    return f"{len(scores):,} rules scored"
