"""N-gram language models."""

import math
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from reordermt._core.arrays import Ragged
from reordermt._core.checks import require_at_least, require_texts
from reordermt._core.errors import InputError
from reordermt._corpus.reading import normalize
from reordermt._lm import arpa, files, kneser_ney, table
from reordermt._lm.ngrams import NgramLists
from reordermt._lm.query import score_sentences

_HIGHEST_ORDER = 100


class LanguageModel:
    """A back-off model. A sentence is a string with spaces between its tokens."""

    def __init__(self, ngrams: NgramLists) -> None:
        self._model = table.LanguageModel.of(ngrams)

    @staticmethod
    def estimate(sentences: Iterable[str], order: int = 4) -> "LanguageModel":
        """By interpolated modified Kneser-Ney smoothing."""
        require_at_least(1, order=order)
        if order > _HIGHEST_ORDER:
            raise InputError(f"order is {order}", f"Give at most {_HIGHEST_ORDER}.")
        return LanguageModel(kneser_ney.estimate(_tokens(sentences), order))

    @staticmethod
    def read_arpa(path: str | os.PathLike[str]) -> "LanguageModel":
        """The file may also be a KenLM binary."""
        return LanguageModel(files.read_model(Path(path)))

    def write_arpa(self, path: str | os.PathLike[str]) -> None:
        """The file is gzipped."""
        arpa.write_arpa(Path(path), self._model.lists())

    def score(self, sentence: str) -> float:
        """The log probability to base 10, that of the sentence's end included."""
        return self._score(list(_tokens([sentence])))

    def perplexity(self, sentences: Iterable[str]) -> float:
        """Unknown words and the sentences' ends count as tokens."""
        tokens = list(_tokens(sentences))
        return 10 ** (-self._score(tokens) / sum(len(sentence) + 1 for sentence in tokens))

    def _score(self, sentences: list[list[str]]) -> float:
        ids = Ragged.of(map(self._model.ids, sentences))
        return float(score_sentences(self._model.table, ids).sum()) / math.log(10)


def _tokens(sentences: Iterable[str]) -> Iterator[list[str]]:
    require_texts(sentences, "sentences")
    tokens = None
    for sentence in sentences:
        yield (tokens := normalize(sentence).split())
    if tokens is None:
        raise InputError("there are no sentences", "Give at least one.")
