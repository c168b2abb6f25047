"""What tuning and translation need of a search, and what all searches do alike."""

import threading
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

from reordermt._core.arena import NoRoomError
from reordermt._core.arrays import Array
from reordermt._core.threads import map_threads
from reordermt._corpus.factors import word_of
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._decoding.derivation import Step
from reordermt._decoding.forest import Forest, Options
from reordermt._decoding.kbest import Ranking
from reordermt._decoding.nbest import Nbest, read_nbest
from reordermt._models.features import Feature, dense_width

MAX_WORDS = 200  # a longer sentence is translated in pieces
_BREAKS = (set(".!?。！？؟।"), set(";:；："), set(",，、،"))  # where to cut, best first
_FIRST_ROOM = 1 << 16
NO_LIMIT = 2**31 - 1  # what kernels take for a limit of 0

Sentence = Sequence[str]


class Beam(NamedTuple):
    """How much to prune. 0 means no limit."""

    pop_limit: int
    table_limit: int


class Search(Protocol):
    """Some sentences, ready to be searched under one set of weights."""

    @property
    def options(self) -> Options: ...

    def workspace(self, room: int) -> Callable[[int], Forest]:
        """A function for one thread, from a sentence's number to its forest.

        It raises NoRoomError if the forest would have over `room` edges.
        """


class Decoder(Protocol):
    @property
    def features(self) -> Sequence[Feature]: ...

    @property
    def source_vocabulary(self) -> Vocabulary: ...

    @property
    def vocabulary(self) -> Vocabulary:
        """Numbers the words of translations. It grows as words pass through."""

    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[Array, Beam, int], Search]:
        """Do all that does not depend on the weights. No sentence is empty.

        The function that this returns takes the weights, the beam and a number of threads.
        """

    def explain(self, nbest: Nbest, rank: int) -> list[Step]:
        """The top steps of a translation, in target order."""


class Batch:
    """Sentences that can be decoded many times, as in tuning, for the price of preparing once."""

    def __init__(self, decoder: Decoder, sentences: Sequence[Sentence]) -> None:
        self._cuts = [_cut_points(sentence) for sentence in sentences]
        pieces = [
            sentence[start:end]
            for sentence, cuts in zip(sentences, self._cuts, strict=True)
            for start, end in pairwise(cuts)
        ]
        self._pieces, self._width = len(pieces), dense_width(decoder.features)
        self._search_with = decoder.prepare(pieces)

    def decode(self, weights: Array, beam: Beam, nbest: int, threads: int) -> list[Nbest]:
        search = self._search_with(weights, beam, threads)
        worker = _Worker(search, nbest)
        pieces = iter(map_threads(worker.decode, range(self._pieces), threads))
        results = []
        for cuts in self._cuts:
            result = next(pieces) if cuts[1:] else Nbest.of_nothing(self._width, search.options)
            for start in cuts[1:-1]:
                result = result.followed_by(next(pieces), start, nbest)
            results.append(result._replace(notes=search))
        return results


class _Worker(threading.local):
    """Each thread's arrays. They are reused between sentences, and grow when one needs more."""

    def __init__(self, search: Search, nbest: int) -> None:
        self._search, self._nbest = search, nbest
        self._make_room(_FIRST_ROOM)

    def _make_room(self, room: int) -> None:
        self._room = room
        self._forest_of = self._search.workspace(room)
        self._ranking = Ranking.with_room(4 * room)

    def decode(self, sentence: int) -> Nbest:
        while True:
            try:
                forest = self._forest_of(sentence)
                return read_nbest(forest, self._search.options, self._ranking, self._nbest)
            except NoRoomError:
                self._make_room(4 * self._room)


def _cut_points(sentence: Sentence) -> list[int]:
    """Where pieces begin and end: after the last strong punctuation that fits, if there is any."""
    cuts = [0]
    while len(sentence) - cuts[-1] > MAX_WORDS:
        ends = range(cuts[-1] + MAX_WORDS, cuts[-1], -1)
        marked = (end for marks in _BREAKS for end in ends if word_of(sentence[end - 1]) in marks)
        cuts.append(next(marked, ends[0]))
    return [*cuts, len(sentence)] if sentence else cuts
