"""A loaded system: sentences in, the search's translations out."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from reordermt._core.arrays import Array
from reordermt._core.errors import InputError
from reordermt._corpus.factors import UNKNOWN_MARK
from reordermt._corpus.reading import as_written
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.word_pieces import CONTINUES, join_pieces
from reordermt._search.beam import Beam
from reordermt._search.decoder import Batch, Decoder
from reordermt._search.derivation import Step, with_whole_words, word_links
from reordermt._search.nbest import Nbest
from reordermt._system.confidence import Confidence
from reordermt._system.corrections import Corrections
from reordermt._system.front_end import FrontEnd, Source
from reordermt._tables.features import by_name


class Translation(NamedTuple):
    """What search found for a sentence."""

    tokens: list[str]  # as the models have them, but with the pieces of words joined
    source: Source
    nbest: Nbest
    rank: int
    decoder: Decoder
    joined_into: list[int] | None = None  # if there were pieces, each one's place in `tokens`

    @property
    def score(self) -> float:
        return float(self.nbest.scores[self.rank])

    @property
    def values(self) -> list[float]:
        """Of the dense features."""
        return self.nbest.values[self.rank].round(4).tolist()

    def word(self, number: int) -> str:
        """A word of one of the `steps`."""
        return _words(self.decoder, [number])[0]

    def steps(self) -> list[Step]:
        """Their spans count the source's words after any pre-ordering."""
        steps = self._explained()
        return steps if self.source.split_from is None else list(map(self._over_words, steps))

    def _explained(self) -> list[Step]:
        steps = self.decoder.explain(self.nbest, self.rank)
        if self.joined_into is None:
            return steps
        words = list(map(self.decoder.vocabulary.add, self.tokens))
        return with_whole_words(steps, words, self.joined_into)

    def _over_words(self, step: Step) -> Step:
        start, last = map(self.source.place_of, (step.start, step.end - 1))
        target = [self._over_words(p) if isinstance(p, Step) else p for p in step.target]
        links = [(self.source.place_of(token), place) for token, place in step.links]
        return Step(start, last + 1, target, links, step.label)

    def links(self) -> list[tuple[int, int]]:
        """From the source's words, in their original order."""
        order, place_of = self.source.order, self.source.place_of
        links = word_links(self.decoder.explain(self.nbest, self.rank))
        word_of = self.joined_into or range(len(self.tokens))
        return sorted({(order[place_of(token)], word_of[target]) for token, target in links})


@dataclass(frozen=True)
class Translator:
    decoder: Decoder
    weights: Array
    beam: Beam
    source: TextProcessor
    target: TextProcessor
    front_end: FrontEnd = field(default_factory=FrontEnd)
    corrections: Corrections = field(default_factory=Corrections)
    folder: Path | None = None  # of one of our own systems
    taught: Sequence[str] = ()  # the source words of added pairs

    @cached_property
    def confidence(self) -> Confidence:
        if self.folder is None:
            raise InputError(
                "a Moses model has no confidence", "Leave that out, or train a system."
            )
        stored = Confidence.load(self.folder)
        return stored._replace(counts=Counter(stored.counts) + Counter(self.taught))

    def tokenize(self, lines: Iterable[str]) -> list[list[str]]:
        return [self.source.to_tokens(as_written(line)) for line in lines]

    def translate(
        self, lines: Iterable[str], nbest: int = 1, threads: int = 1
    ) -> Iterator[list[Translation]]:
        """For each line, between one and `nbest` translations, best first."""
        return self.decode(self.front_end.prepare(self.tokenize(lines)), nbest, threads)

    def decode(
        self, sources: Iterable[Source], nbest: int = 1, threads: int = 1
    ) -> Iterator[list[Translation]]:
        sources = list(sources)
        batch = Batch(self.decoder, [source.for_search() for source in sources])
        return map(self._translations, sources, batch.each(self.weights, self.beam, nbest, threads))

    def _translations(self, source: Source, nbest: Nbest) -> list[Translation]:
        translations = []
        for rank, numbers in enumerate(nbest.words.lists()):
            tokens, places = _words(self.decoder, numbers), None
            if CONTINUES in "".join(tokens):
                tokens, places = join_pieces(tokens)
            translations.append(Translation(tokens, source, nbest, rank, self.decoder, places))
        return translations

    def feature_values(self, translation: Translation) -> dict[str, list[float]]:
        features = self.decoder.features
        values = by_name(features, translation.nbest.values[translation.rank])
        return {feature.name: values[feature.name] for feature in features if feature.listed}


def _words(decoder: Decoder, numbers: list[int]) -> list[str]:
    words = decoder.vocabulary.words
    return [words[number].removeprefix(UNKNOWN_MARK) for number in numbers]
