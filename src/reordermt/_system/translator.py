"""Lines of text in, translations out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reordermt._core.arrays import Array
from reordermt._corpus.processing import Processor
from reordermt._corpus.reading import normalize
from reordermt._decoding.decoder import Batch, Beam, Decoder
from reordermt._decoding.derivation import Step, derivation, word_links
from reordermt._decoding.nbest import Nbest
from reordermt._models.features import by_name

_BATCH_WORDS = 4000  # sentences of a batch share the look-up of rules, which takes memory


class Translation(NamedTuple):
    text: str
    source: list[str]  # tokens
    nbest: Nbest
    rank: int
    decoder: Decoder

    @property
    def score(self) -> float:
        return float(self.nbest.scores[self.rank])

    def steps(self) -> list[Step]:
        return self.decoder.explain(self.nbest, self.rank)

    def links(self) -> list[tuple[int, int]]:
        return word_links(self.steps())


@dataclass(frozen=True)
class Translator:
    decoder: Decoder
    weights: Array
    beam: Beam
    source: Processor
    target: Processor

    def translate(
        self, lines: Iterable[str], nbest: int = 1, threads: int = 1
    ) -> Iterator[list[Translation]]:
        """For each line, between one and `nbest` translations, best first."""
        for sentences in _batches(self.source.to_tokens(normalize(line)) for line in lines):
            results = Batch(self.decoder, sentences).decode(self.weights, self.beam, nbest, threads)
            words = self.decoder.vocabulary.words
            for sentence, result in zip(sentences, results, strict=True):
                yield [
                    Translation(
                        self.target.to_text([words[i] for i in ids]), sentence, result, rank, self.decoder
                    )
                    for rank, ids in enumerate(result.words.lists())
                ]

    def feature_values(self, translation: Translation) -> dict[str, list[float]]:
        features = self.decoder.features
        values = by_name(features, translation.nbest.values[translation.rank])
        return {feature.name: values[feature.name] for feature in features if feature.listed}


def _batches(sentences: Iterable[list[str]]) -> Iterator[Sequence[list[str]]]:
    batch: list[list[str]] = []
    words = 0
    for sentence in sentences:
        batch.append(sentence)
        words += len(sentence)
        if words >= _BATCH_WORDS:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch
