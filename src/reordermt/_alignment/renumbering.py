"""Links that count a file's tokens as they were saved, where reading drops or splits some."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from reordermt._corpus.reading import normalize

_Links = list[tuple[int, int]]


def _places(saved: str) -> list[range]:
    """For each token of a line as saved, the tokens that it is read as."""
    counts = (len(normalize(token).split()) for token in saved.split())
    return [range(*ends) for ends in pairwise(accumulate(counts, initial=0))]


def renumbered(links: list[_Links], sources: Sequence[str], targets: Sequence[str]) -> list[_Links]:
    """The links over the tokens as read.

    Another aligner counts a lone invisible character as a word. Links are taken to do so only if
    all of them fit the lines as saved, and some fit in no other way.
    """
    changed = {
        number: (_places(source), _places(target))
        for number, (source, target) in enumerate(zip(sources, targets, strict=True))
        if any(len(line.split()) != len(normalize(line).split()) for line in (source, target))
    }

    def fit(number: int, source_length: int, target_length: int) -> bool:
        return all(s < source_length and t < target_length for s, t in links[number])

    as_saved = all(fit(n, *map(len, sides)) for n, sides in changed.items())
    as_read = all(fit(n, *(sum(map(len, s)) for s in sides)) for n, sides in changed.items())
    if as_read or not as_saved:
        return links
    moved = {
        number: [(i, j) for s, t in links[number] for i in source[s] for j in target[t]]
        for number, (source, target) in changed.items()
    }
    return [sorted(moved.get(number, own)) for number, own in enumerate(links)]
