"""Putting each pair of marks around the translation of what it held."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reordermt._corpus.text.cut import Cut
from reordermt._system.lines.markup import Pair

_NESTED_WEIGHT = 3  # so that a pair makes room for those within it


class Translated(NamedTuple):
    """A sentence: its source words and its target words, as places in their lines."""

    source: range
    target: range


class Placer:
    def __init__(
        self,
        source: Cut,
        target: Cut,
        sentences: Sequence[Translated],
        links: Sequence[tuple[int, int]],
    ) -> None:
        self._target, self._sentences = target, sentences
        spans = list(source.spans())
        self._starts, self._ends = [start for start, _ in spans], [end for _, end in spans]
        self._sentence_starts = [sentence.source.start for sentence in sentences]
        self._sources, self._targets = (
            defaultdict[int, set[int]](set),
            defaultdict[int, set[int]](set),
        )
        for word, place in links:
            self._sources[place].add(word)
            self._targets[word].add(place)
        # What stands before the gap in front of each target word, and after that gap.
        self._closings, self._openings = defaultdict[int, str](str), defaultdict[int, str](str)

    def text(self, pairs: Sequence[Pair]) -> str:
        words, gaps = self._target
        self._place(pairs, range(len(words)))
        parts = (
            self._closings[place] + gap + self._openings[place] + word
            for place, (word, gap) in enumerate(zip([*words, ""], [*gaps, ""], strict=True))
        )
        return "".join(parts)

    def _words_of(self, pair: Pair) -> range:
        return range(bisect_right(self._ends, pair.start), bisect_left(self._starts, pair.end))

    def _place(self, siblings: Sequence[Pair], room: range) -> None:
        """Short pairs choose first, and those without links last."""
        held = list(map(self._words_of, siblings))
        free = [_common(room, self._reach(words)) for words in held]
        order, taken = sorted(range(len(siblings)), key=lambda n: len(held[n])), set[int]()
        places = dict.fromkeys(order, range(0))
        for find in (self._best_stretch, self._nearest_word):
            for number in (number for number in order if not places[number]):
                found = find(siblings[number], free[number], taken)
                places[number] = _widened(found, _leaves(siblings[number]), free[number], taken)
                taken.update(places[number])
        for number, own in sorted(places.items(), key=lambda item: (item[1].start, len(item[1]))):
            self._write(siblings[number], own, room)

    def _write(self, pair: Pair, own: range, room: range) -> None:
        if not own:  # it goes inside its parent, and outside its siblings
            at_end = own.start == room.stop and room
            (self._closings if at_end else self._openings)[own.start] += _empty(pair)
            return
        self._openings[own.start] += pair.opening
        self._place(pair.children, own)
        self._closings[own.stop] += pair.closing

    def _touched(self, words: range) -> Sequence[Translated]:
        first, last = (
            bisect_right(self._sentence_starts, w) - 1 for w in (words.start, words.stop - 1)
        )
        return self._sentences[max(first, 0) : max(first, last, 0) + 1]

    def _reach(self, words: range) -> range:
        """The translations of the sentences that hold some words."""
        touched = self._touched(words)
        return range(touched[0].target.start, touched[-1].target.stop)

    def _best_stretch(self, pair: Pair, free: range, taken: set[int]) -> range:
        """The one with most words that come from within the pair, less those from outside it."""
        words = self._words_of(pair)
        nested = {word for child in pair.children for word in self._words_of(child)}
        whole = {
            place
            for sentence in self._touched(words)
            if _common(sentence.source, words) == sentence.source
            for place in sentence.target
        }

        def gain(place: int) -> float:
            sources = self._sources[place]
            if place in whole:
                return len(free)
            if not any(word in words for word in sources):
                return -1 if sources else 0
            is_nested = not nested.isdisjoint(sources)
            return _NESTED_WEIGHT if is_nested else sum(w in words for w in sources) / len(sources)

        own = whole.union(*(self._targets[word] for word in words))
        best, most, start, total = range(free.start, free.start), 0.0, free.start, 0.0
        for place in _common(free, range(min(own, default=0), max(own, default=-1) + 1)):
            if total <= 0:
                start, total = place, 0.0
            total = 0.0 if place in taken else total + gain(place)
            if total > most:
                best, most = range(start, place + 1), total
        return best

    def _nearest_word(self, pair: Pair, free: range, taken: set[int]) -> range:
        """For dropped words: one near their neighbours' translations, at best an unlinked one."""
        words, spare = self._words_of(pair), [place for place in free if place not in taken]
        if not spare:
            return range(start := _edge_of(free, taken), start)
        near = next(
            (own for word in _outwards(words) if (own := self._targets.get(word))), {spare[0]}
        )

        def cost(place: int) -> float:
            is_word = any(map(str.isalnum, self._target.words[place]))
            distance = min(abs(place - other) for other in near)
            return distance + 1.5 * bool(self._sources[place]) + 3 * (not is_word)

        return range(place := min(spare, key=cost), place + 1)


def _common(first: range, second: range) -> range:
    """If that is nothing, it lies at an edge of the first."""
    start = min(max(first.start, second.start), first.stop)
    return range(start, max(start, min(first.stop, second.stop)))


def _leaves(pair: Pair) -> int:
    return sum(map(_leaves, pair.children)) or 1


def _widened(own: range, size: int, free: range, taken: set[int]) -> range:
    """So that each pair within it can have a word."""
    while 0 < len(own) < size and own.start - 1 in free and own.start - 1 not in taken:
        own = range(own.start - 1, own.stop)
    while 0 < len(own) < size and own.stop in free and own.stop not in taken:
        own = range(own.start, own.stop + 1)
    return own


def _edge_of(free: range, taken: set[int]) -> int:
    """A place that lies within no sibling."""
    place = free.stop
    while place in taken and place - 1 in taken:
        place += 1
    return place


def _outwards(words: range, distance: int = 10) -> Iterator[int]:
    yield from words
    for step in range(distance):
        yield from (words.stop + step, words.start - 1 - step)


def _empty(pair: Pair) -> str:
    return pair.opening + "".join(map(_empty, pair.children)) + pair.closing
