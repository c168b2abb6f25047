"""What tuning and translation need of a search, and what all searches do alike."""

import threading
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from reordermt._core.arena import NoRoomError
from reordermt._core.arrays import Array, offsets_of
from reordermt._core.limits import check_fits
from reordermt._core.threads import map_threads
from reordermt._corpus.long_sentences import cut_points
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._search.derivation import Step
from reordermt._search.forest import Forest, Options
from reordermt._search.nbest import Nbest, Reader
from reordermt._search.probing import Probes
from reordermt._search.rescoring import Rescoring
from reordermt._search.shortlists import Shortlists
from reordermt._tables.features import Feature, dense_width

MAX_WORDS = 200  # a longer sentence is translated in pieces
_FIRST_ROOM = 1 << 16
_DERIVATIONS_PER_EDGE = 4  # of room
_NARROWER = "Lower `pop_limit` or `table_limit`, where 0 means no limit, or ask for shorter lists."
_GROUP_WORDS = 1000  # sentences of a group share the look-up of rules, which takes memory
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

    @property
    def shortlists(self) -> Shortlists: ...

    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[Array, Beam, int], Search]:
        """Do all that does not depend on the weights. No sentence is empty.

        The function that this returns takes the weights, the beam and a number of threads.
        """

    def search(
        self, sentences: Sequence[Sentence], weights: Array, beam: Beam, threads: int
    ) -> Search:
        """Like `prepare` and its function in one, but faster, as the weights are known."""

    def fitting_rows(self, sentences: Sequence[Sentence], threads: int = 1) -> Array:
        """The rows of the table whose source sides fit any of some sentences."""

    def explain(self, nbest: Nbest, rank: int) -> list[Step]:
        """The top steps of a translation, in target order."""


class Batch:
    """Sentences to decode.

    A batch that is `reused`, as in tuning, looks up and scores all its rules once, for any weights.
    """

    def __init__(
        self, decoder: Decoder, sentences: Sequence[Sentence], reused: bool = False
    ) -> None:
        self._decoder, self._sentences = decoder, sentences
        self._cuts = [cut_points(sentence, MAX_WORDS) for sentence in sentences]
        self._first_piece = offsets_of([len(cuts) - 1 for cuts in self._cuts]).tolist()
        self._all = range(len(sentences))
        self._prepared = decoder.prepare(self._pieces(self._all)) if reused else None

    def decode(
        self,
        weights: Array,
        beam: Beam,
        nbest: int,
        threads: int,
        shifts: Array | None = None,
        only: Sequence[int] | None = None,
    ) -> list[Nbest]:
        """A list for each sentence, or `only` for some.

        For each row of `shifts`, a list also has the forest's best under dense weights so changed.
        """
        decoder, chosen = self._decoder, self._all if only is None else only
        shifts = np.empty((0, dense_width(decoder.features))) if shifts is None else shifts
        if not isinstance(decoder, Rescoring):
            return self._lists(chosen, weights, beam, nbest, threads, shifts)
        own, depth = decoder.width, max(nbest, decoder.depth)
        lists = self._lists(chosen, weights[own:], beam, depth, threads, shifts[:, own:])
        return [
            decoder.rescored(self._sentences[sentence], found, weights, nbest, len(shifts))
            for sentence, found in zip(chosen, lists, strict=True)
        ]

    def _lists(
        self,
        chosen: Sequence[int],
        weights: Array,
        beam: Beam,
        nbest: int,
        threads: int,
        shifts: Array,
    ) -> list[Nbest]:
        worker, width, search_of = _Worker(nbest, shifts), shifts.shape[1], []

        def tasks() -> Iterator[tuple[Search, int]]:
            """Threads begin on these while the next group is being set up."""
            for search, group, pieces in self._searches(chosen, weights, beam, threads):
                search_of.extend([search] * len(group))
                yield from ((search, piece) for piece in pieces)

        pieces = iter(map_threads(lambda task: worker.decode(*task), tasks(), threads))
        results = []
        for sentence, search in zip(chosen, search_of, strict=True):
            cuts = self._cuts[sentence]
            result = next(pieces) if cuts[1:] else Nbest.of_nothing(width, search.options)
            for start in cuts[1:-1]:
                result = result.followed_by(next(pieces), start, nbest + len(shifts))
            results.append(result._replace(notes=search))
        return results

    def _searches(
        self, chosen: Sequence[int], weights: Array, beam: Beam, threads: int
    ) -> Iterator[tuple[Search, Sequence[int], Sequence[int]]]:
        """Each search, with its sentences, and its numbers for their pieces."""
        if self._prepared:
            numbers = [piece for i in chosen for piece in range(*self._first_piece[i : i + 2])]
            yield self._prepared(weights, beam, threads), chosen, numbers
            return
        start = words = 0
        for end, sentence in enumerate(chosen, 1):
            words += len(self._sentences[sentence])
            if words >= _GROUP_WORDS or end == len(chosen):
                group, start, words = chosen[start:end], end, 0
                pieces = self._pieces(group)
                search = self._decoder.search(pieces, weights, beam, threads)
                yield search, group, range(len(pieces))

    def _pieces(self, group: Sequence[int]) -> list[Sentence]:
        return [self._sentences[i][a:b] for i in group for a, b in pairwise(self._cuts[i])]


class _Worker(threading.local):
    """Each thread's arrays. They are reused between sentences, and grow when one needs more."""

    def __init__(self, nbest: int, shifts: Array) -> None:
        self._nbest, self._shifts = nbest, shifts
        self._make_room(_FIRST_ROOM)

    def _make_room(self, room: int) -> None:
        (probes, width), derivations = self._shifts.shape, _DERIVATIONS_PER_EDGE * room
        check_fits(derivations, "derivations to make room for in one sentence", _NARROWER)
        self._room, self._reader = room, Reader.with_room(derivations, self._nbest, width, probes)
        self._probes = Probes.with_room(room, self._shifts)
        self._search: Search | None = None

    def decode(self, search: Search, sentence: int) -> Nbest:
        while True:
            if search is not self._search:
                check_fits(search.options.targets.size, "rules to search with", _NARROWER)
                self._search, self._forest_of = search, search.workspace(self._room)
            try:
                return self._reader.read(self._forest_of(sentence), search.options, self._probes)
            except NoRoomError:
                self._make_room(4 * self._room)
