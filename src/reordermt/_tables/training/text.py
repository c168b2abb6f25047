"""What tables are learnt from."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reordermt._alignment.bitext import Bitext
from reordermt._core.arrays import Ragged
from reordermt._corpus.vocabulary import Vocabulary


class Text(NamedTuple):
    """Aligned pairs, and the words behind their numbers."""

    source_vocabulary: Vocabulary
    target_vocabulary: Vocabulary
    bitext: Bitext

    @staticmethod
    def of(
        source: Iterable[Sequence[str]], target: Iterable[Sequence[str]], links: Ragged
    ) -> "Text":
        source_vocabulary, target_vocabulary = Vocabulary(), Vocabulary()
        sides = source_vocabulary.encode(source), target_vocabulary.encode(target)
        return Text(source_vocabulary, target_vocabulary, Bitext.of(*sides, links))
