"""What anyone could do without a translator, and the words that training lacks."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from reordermt._core.formats import Format
from reordermt._corpus.word_pieces import is_name, needs_translating

_FORMAT, _FILE = Format("yardsticks", 1), "yardsticks.json"


class Yardsticks(NamedTuple):
    """Of one set. Scores are by metric."""

    copying: Mapping[str, float]
    lookup: Mapping[str, float]
    words: int  # of the source, less names, numbers and punctuation
    unknown: Mapping[str, int]  # how often each occurs

    def save(self, folder: Path) -> None:
        _FORMAT.write(folder / _FILE, self._asdict())

    @staticmethod
    def load(folder: Path) -> "Yardsticks":
        return Yardsticks(**_FORMAT.read(folder / _FILE))


def word_list(
    sources: Iterable[Sequence[str]],
    targets: Iterable[Sequence[str]],
    links: Iterable[Sequence[tuple[int, int]]],
    wanted: Collection[str],
) -> dict[str, tuple[str, ...]]:
    """For each wanted word that the sources have, the words that it is most often linked to."""
    seen = defaultdict[str, Counter[tuple[str, ...]]](Counter)
    for source, target, own in zip(sources, targets, links, strict=True):
        linked: list[tuple[str, ...]] = [()] * len(source)
        for word, place in own:
            linked[word] += (target[place],)
        for text, translation in zip(source, linked, strict=True):
            if text in wanted:
                seen[text][translation] += 1
    return {word: counts.most_common(1)[0][0] for word, counts in seen.items()}


def ordinary_words(sentences: Iterable[Sequence[str]]) -> Counter[str]:
    """Names need no translation."""
    words = Counter(word for sentence in sentences for word in sentence)
    return Counter({w: n for w, n in words.items() if needs_translating(w) and not is_name(w)})
