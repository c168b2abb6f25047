"""Aligners and a pre-orderer, against links that people made.

    python benchmarks/links.py PAIRS LINKS --more SOURCE TARGET [--system FOLDER] [--reverse]

PAIRS has lines of `source ||| target`, in tokens. LINKS has their `source-target` positions,
counted from 1. `--more` is tokenised text to align them with. A system with a `preorder` reads the
source, or with `--reverse` the target; it takes those tokens as they are, and must not have
been trained on these pairs.
"""

import argparse
import time
from collections.abc import Sequence
from pathlib import Path

from reordermt._alignment.aligners import align, align_both_ways
from reordermt._alignment.monotonicity import before_and_after
from reordermt._alignment.symmetrize import symmetrize
from reordermt._corpus.reading import as_written, read_lines, read_tokens
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._system.folder import open_system
from reordermt._system.front_end import FrontEnd

Links = list[tuple[int, int]]


def compare_aligners(sides: Sequence[list[list[str]]], wanted: list[Links]) -> None:
    words = Vocabulary(), Vocabulary()
    source, target = (own.encode(side) for own, side in zip(words, sides, strict=True))
    for aligner in ("eflomal", "agreement"):
        start = time.process_time()
        ways = (
            align_both_ways(source, target, words)
            if aligner == "agreement"
            else [
                align(source, target, reverse=r, aligner=aligner, vocabularies=words)
                for r in (False, True)
            ]
        )
        print(f"{aligner}: {time.process_time() - start:.0f} CPU seconds")
        for heuristic in ("intersect", "grow-diag-final-and"):
            found = symmetrize(*ways, heuristic).lists()[: len(wanted)]
            right = 100 * sum(len({*a} & {*b}) for a, b in zip(found, wanted, strict=True))
            own, all_wanted = sum(map(len, found)), sum(map(len, wanted))
            scores = right / own, right / all_wanted, 2 * right / (own + all_wanted)
            print("  {}: precision {:.1f}, recall {:.1f}, F {:.1f}".format(heuristic, *scores))


def measure_order(folder: Path, sentences: list[list[str]], links: list[Links]) -> None:
    stored = open_system(folder)
    tokens = [stored.source.for_tokens().to_tokens(as_written(" ".join(s))) for s in sentences]
    found = FrontEnd(stored.system, only_order=True).prepare(tokens)
    print(before_and_after(links, [source.order for source in found]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    for name in ("pairs", "links", "--system"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--more", type=Path, nargs=2)
    parser.add_argument("--reverse", action="store_true")
    args = parser.parse_args()
    pairs = [list(map(str.split, line.split(" ||| "))) for line in read_lines(args.pairs)]
    sides = [list(side) for side in zip(*pairs, strict=True)]
    places = ([link.split("-") for link in line.split()] for line in read_lines(args.links))
    links = [sorted((int(s) - 1, int(t) - 1) for s, t in own) for own in places]
    if args.more:
        compare_aligners(
            [own + read_tokens(p) for own, p in zip(sides, args.more, strict=True)], links
        )
    if args.system:
        turned = [sorted((t, s) for s, t in own) for own in links]
        measure_order(args.system, sides[args.reverse], turned if args.reverse else links)


if __name__ == "__main__":
    main()
