"""How many of the moves that a corpus needs lie within the reach of Hiero's rules.

    python benchmarks/reach.py LINKS

LINKS are a corpus's, best the intersected ones. Two linked words need a move if the target has them
the other way round. A rule can make it only if its span holds a whole block with both words.
"""

import argparse
from collections import Counter
from itertools import combinations, islice
from pathlib import Path

from reordermt._alignment.links import link_batches

SPANS = (5, 10, 15, 20, 25, 30, 40)
PAIRS = 3000


def span_around(links: list[tuple[int, int]], first: int, last: int) -> int:
    """The words of the smallest block that holds two source words."""
    while True:
        targets = [target for source, target in links if first <= source <= last]
        low, high = min(targets), max(targets)
        sources = [source for source, target in links if low <= target <= high]
        if (min(sources), max(sources)) == (first, last):
            return last - first + 1
        first, last = min(sources), max(sources)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    parser.add_argument("links", type=Path)
    pairs = (own for batch in link_batches(parser.parse_args().links) for own in batch.lists())
    words: Counter[int] = Counter()
    neighbours: Counter[int] = Counter()
    for links in islice(pairs, PAIRS):
        for (one, goal), (other, own) in combinations(links, 2):
            if one < other and goal > own:
                span = span_around(links, one, other)
                words[span] += 1
                neighbours[span] += not any(one < source < other for source, _ in links)
    print("span", "pairs of words", "neighbours", sep="\t")
    for most in SPANS:
        shares = (
            sum(n for span, n in c.items() if span <= most) / c.total() for c in (words, neighbours)
        )
        print(most, *(f"{share:.0%}" for share in shares), sep="\t")


if __name__ == "__main__":
    main()
