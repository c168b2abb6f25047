"""A word lexicon in both directions, and the two scores that it gives a rule."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array, Ragged, offsets_of
from reordermt._core.formats import Format
from reordermt._core.interner import numbered
from reordermt._core.spilling import Budget
from reordermt._core.store import Stored, save
from reordermt._core.threads import map_threads
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._methods.lexicons.dwl import DiscriminativeLexicon, train_discriminative
from reordermt._methods.lexicons.triplets import TripletLexicon, train_triplets

DIRECTIONS = ("forward", "backward")
_FORMAT = Format("word-lexicon-model", 1)
_LEAST_STORED = 0.01  # probability of a triplet; all of them would outweigh a table of rules

_Lexicon = DiscriminativeLexicon | TripletLexicon
Sentences = Iterable[Sequence[str]]


class LexiconPair(NamedTuple):
    lexicons: list[_Lexicon]  # of target words given source words, and the reverse
    sizes: list[int]  # of the source's vocabulary, and of the target's

    @staticmethod
    def train(
        kind: str,
        vocabularies: Sequence[Vocabulary],
        texts: Sequence[Sentences],
        budget: Budget,
        threads: int,
        to_store: bool = False,
    ) -> "LexiconPair":
        words = [Vocabulary(each.words) for each in vocabularies]  # copies, as they may grow
        sides = [own.encode(text) for own, text in zip(words, texts, strict=True)]
        sizes, each = list(map(len, words)), budget.shared_by(len(DIRECTIONS))
        trainers: dict[str, Callable[..., _Lexicon]] = {
            "dwl": train_discriminative,
            "triplets": partial(train_triplets, least=_LEAST_STORED * to_store),
        }
        jobs = [(*sides, *sizes, each), (*sides[::-1], *sizes[::-1], each)]
        return LexiconPair(map_threads(lambda job: trainers[kind](*job), jobs, threads), sizes)

    def scores(self, sources: Ragged, targets: Ragged, budget: Budget, threads: int = 1) -> Array:
        """A row for each rule. Gaps play no part, and nor do words that came after training."""
        f, e = (
            side.where((side.values >= 0) & (side.values < size))
            for side, size in zip((sources, targets), self.sizes, strict=True)
        )
        (forward, backward), each = self.lexicons, budget.shared_by(len(DIRECTIONS))
        jobs = (forward, f, e, each), (backward, e, f, each)
        return np.column_stack(map_threads(lambda job: _score(*job), jobs, threads))

    def save(self, folder: Path) -> None:
        for direction, lexicon, size in zip(DIRECTIONS, self.lexicons, self.sizes, strict=True):
            save(folder / direction, _FORMAT, lexicon.arrays(), given_words=size)

    @staticmethod
    def load(folder: Path, kind: str) -> "LexiconPair":
        stored = [Stored(folder / direction, _FORMAT) for direction in DIRECTIONS]
        restore: Callable[[Stored], _Lexicon]
        restore = DiscriminativeLexicon.of if kind == "dwl" else TripletLexicon.of
        lexicons: list[_Lexicon] = [restore(own) for own in stored]
        return LexiconPair(lexicons, [own.facts["given_words"] for own in stored])


def _score(lexicon: _Lexicon, given: Ragged, predicted: Ragged, budget: Budget) -> Array:
    """Rules with the same given words share the look-up of their triggers."""
    phrases, phrase_of_rule = numbered(given)
    order = np.argsort(phrase_of_rule, kind="stable")
    words = predicted.take(order)
    by_phrase = Ragged(words.values, words.offsets[offsets_of(np.bincount(phrase_of_rule))])
    logprobs = lexicon.logprobs(phrases, by_phrase, budget)
    return np.bincount(np.repeat(order, words.lengths()), logprobs, len(order))
