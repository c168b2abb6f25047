"""What aligning in parts costs: the agreement of forward links with a reference's.

    python benchmarks/parts.py SOURCE TARGET LINKS [--parts 2 6] [--samplers 1]

LINKS are the forward links of an unparted run with another seed or more samplers. Only the first
part is aligned, and it is set beside an unparted run on the same pairs.
"""

import argparse
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from reordermt._alignment.aligners import align
from reordermt._alignment.links import read_links
from reordermt._alignment.parts import Parts
from reordermt._core.arrays import Ragged
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.vocabulary import Vocabulary


def agreement(ours: Ragged, theirs: Ragged) -> float:
    """The F-measure of the links, in percent."""
    both: Iterable = zip(ours.lists(), theirs.lists(), strict=True)
    shared = sum(len(set(one).intersection(other)) for one, other in both)
    return 200 * shared / (len(ours.values) + len(theirs.values))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    for name in ("source", "target", "links"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--parts", type=int, nargs="+", default=[2, 6])
    parser.add_argument("--samplers", type=int, default=1)
    args = parser.parse_args()
    sides = [Vocabulary().encode(each_sentence(path)) for path in (args.source, args.target)]
    reference = read_links(args.links)
    settings = {"reverse": False, "aligner": "eflomal", "seed": 2, "samplers": args.samplers}
    whole, size = align(*sides, **settings), reference.size
    for number in args.parts:
        rows = np.fromiter(Parts.of(size, -(-size // number)).dealt(range(size), 0), int)
        part = align(*(side.take(rows) for side in sides), corpus_size=size, **settings)
        parted, unparted = (agreement(x, reference.take(rows)) for x in (part, whole.take(rows)))
        print(f"1 of {number} parts, {len(rows):,} pairs: {parted:.1f}; unparted: {unparted:.1f}")


if __name__ == "__main__":
    main()
