"""Whether pre-ordering is held back by its parser or by its method, on a parallel treebank.

    python benchmarks/preordering.py SOURCE_TREES TARGET_TREES PARSER --more SOURCE TARGET

PARSER is the folder `parser` of a system with `preorder: sbr`. `--more` is tokenised text that
helps to align the treebank. Each fifth of the sentences is reordered by rules from the other four.
"""

import argparse
from itertools import permutations
from pathlib import Path

from nltk import Tree

from reordermt._alignment.aligners import align
from reordermt._alignment.links import LINK
from reordermt._alignment.monotonicity import before_and_after
from reordermt._alignment.symmetrize import symmetrize
from reordermt._core.arrays import Ragged
from reordermt._corpus.reading import read_tokens
from reordermt._corpus.text.segmenting import simplify
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._methods.sbr.learning import learn
from reordermt._methods.sbr.nodes import Node
from reordermt._methods.sbr.projection import Links
from reordermt._methods.sbr.settings import Settings
from reordermt._syntax.fitting import fit_trees
from reordermt._syntax.parsing import load_parser
from reordermt._syntax.trees import read_trees

FOLDS = 5
MOST_CHILDREN = 7  # that the ceiling permutes


def links_of(sides: list[list[list[str]]], count: int) -> list[list[Links]]:
    """The intersection, to learn from, and grow-diag-final-and, to measure on."""
    source, target = (Vocabulary().encode(side) for side in sides)
    ways = [align(source, target, reverse=way, aligner="eflomal") for way in (False, True)]
    return [symmetrize(*ways, how).lists()[:count] for how in ("intersect", "grow-diag-final-and")]


def held_out_orders(trees: list[Tree], links: list[Links], settings: Settings) -> list[list[int]]:
    orders: list[list[int]] = [[] for _ in trees]
    for fold in range(FOLDS):
        others = [number for number in range(len(trees)) if number % FOLDS != fold]
        own_links = Ragged.of((links[n] for n in others), LINK)
        table = learn([trees[n] for n in others], own_links, settings).table
        orders[fold::FOLDS] = table.orders(trees[fold::FOLDS])
    return orders


def best_order(node: Node, links: Links) -> list[int]:
    """The fewest crossings that permuting each node's children can reach, given the links."""
    if not node.children:
        return [node.start]
    under = [[t for s, t in links if child.start <= s < child.end] for child in node.children]
    crossed = [[sum(a > b for a in left for b in right) for right in under] for left in under]
    places = range(len(under))
    best = min(
        permutations(places) if len(under) <= MOST_CHILDREN else [tuple(places)],
        key=lambda order: sum(crossed[a][b] for i, a in enumerate(order) for b in order[i + 1 :]),
    )
    return [word for child in best for word in best_order(node.children[child], links)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    for name in ("source", "target", "parser"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--more", type=Path, nargs=2, required=True)
    args = parser.parse_args()
    gold = read_trees(args.source)
    source = [list(map(simplify, tree.leaves())) for tree in gold]
    target = [[word.lower() for word in tree.leaves()] for tree in read_trees(args.target)]
    sides = [own + read_tokens(path) for own, path in zip((source, target), args.more, strict=True)]
    sure, links = links_of(sides, len(source))
    kinds = {"gold": fit_trees(gold, source), "parsed": load_parser(args.parser).parse(source)}
    for kind, trees in kinds.items():
        orders = {
            selection: held_out_orders(trees, sure, Settings(selection=selection, folds=0))
            for selection in ("frequency", "crossings")
        }
        orders["ceiling"] = list(map(best_order, map(Node.of, trees), links))
        for name, own in orders.items():
            print(f"{kind:8}{name:12}{before_and_after(links, own)['% removed']:6.1f}% removed")


if __name__ == "__main__":
    main()
