"""Links that count a file's tokens as they were saved, where reading drops or splits some."""

from collections.abc import Iterable
from itertools import accumulate, pairwise

import numpy as np

from reordermt._alignment.links import LINK, joined_links
from reordermt._core.arrays import Ragged
from reordermt._corpus.reading import has_odd_tokens, normalize


def _places(saved: str) -> list[range]:
    """For each token of a line as saved, the tokens that it is read as."""
    counts = (len(normalize(token).split()) for token in saved.split())
    return [range(*ends) for ends in pairwise(accumulate(counts, initial=0))]


def renumbered(links: Ragged, sources: Iterable[str], targets: Iterable[str]) -> Ragged:
    """The links over the tokens as read.

    Another aligner counts a lone invisible character as a word. Links are taken to do so only if
    all of them fit the lines as saved, and some fit in no other way.
    """
    changed = {
        number: (_places(source), _places(target))
        for number, (source, target) in enumerate(zip(sources, targets, strict=True))
        if has_odd_tokens(source) or has_odd_tokens(target)
    }

    def fit(number: int, source_length: int, target_length: int) -> bool:
        return all(s < source_length and t < target_length for s, t in links.row(number).tolist())

    as_saved = all(fit(n, *map(len, sides)) for n, sides in changed.items())
    as_read = all(fit(n, *(sum(map(len, s)) for s in sides)) for n, sides in changed.items())
    if as_read or not as_saved:
        return links
    moved = (
        sorted((i, j) for s, t in links.row(number).tolist() for i in source[s] for j in target[t])
        for number, (source, target) in changed.items()
    )
    rows = np.arange(links.size)
    rows[list(changed)] = links.size + np.arange(len(changed))
    return joined_links([links, Ragged.of(moved, LINK)]).take(rows)
