"""Whether pre-ordering by syntax is held back by its parser or by its method.

    python benchmarks/preordering.py SOURCE_TREES TARGET_TREES PARSER ... --more SOURCE TARGET

The trees are a parallel treebank's. A PARSER is `spacy:NAME`, or the folder `parser` of a system
with `preorder: sbr`. `--more` is a tokenised corpus, which helps to align the treebank and is
measured too. A fifth of the sentences is reordered by rules from the others: each fifth of the
treebank, and the first of the corpus.
"""

import argparse
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory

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
from reordermt._syntax.choices import Tool
from reordermt._syntax.fitting import fit_trees
from reordermt._syntax.parsing import Parser, load_parser, make_parser
from reordermt._syntax.trees import read_trees

FOLDS = 5
MOST_CHILDREN = 7  # that the ceiling permutes
RULES = {
    "frequency": Settings(selection="frequency", folds=0),
    "pruned": Settings(selection="frequency", folds=0, min_lexical_count=3),
    "crossings": Settings(folds=0),
}


def links_of(sides: list[list[list[str]]]) -> list[list[Links]]:
    """The intersection, to learn from, and grow-diag-final-and, to measure on."""
    source, target = (Vocabulary().encode(side) for side in sides)
    ways = [align(source, target, reverse=way, aligner="eflomal") for way in (False, True)]
    return [symmetrize(*ways, how).lists() for how in ("intersect", "grow-diag-final-and")]


def parser_of(name: str) -> Parser:
    if not name.startswith("spacy:"):
        return load_parser(Path(name))
    with TemporaryDirectory() as folder:
        make_parser(Path(folder), Tool(*name.split(":")), "xx", None, None)
        return load_parser(Path(folder))


def held_out_orders(
    trees: list[Tree], links: list[Links], settings: Settings, fold: int
) -> list[list[int]]:
    others = [number for number in range(len(trees)) if number % FOLDS != fold]
    own_links = Ragged.of((links[n] for n in others), LINK)
    return learn([trees[n] for n in others], own_links, settings).table.orders(trees[fold::FOLDS])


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


def show(name: str, trees: list[Tree], sure: list[Links], links: list[Links], folds: int) -> None:
    held = [number for fold in range(folds) for number in range(fold, len(trees), FOLDS)]
    orders = [
        [order for fold in range(folds) for order in held_out_orders(trees, sure, settings, fold)]
        for settings in RULES.values()
    ]
    orders.append([best_order(Node.of(trees[number]), links[number]) for number in held])
    removed = (before_and_after([links[n] for n in held], own)["% removed"] for own in orders)
    print(name, *(f"{share:.1f}" for share in removed), sep="\t", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    for name in ("source", "target"):
        parser.add_argument(name, type=Path)
    parser.add_argument("parsers", nargs="+")
    parser.add_argument("--more", type=Path, nargs=2, required=True)
    args = parser.parse_args()
    gold = read_trees(args.source)
    source = [list(map(simplify, tree.leaves())) for tree in gold]
    target = [[word.lower() for word in tree.leaves()] for tree in read_trees(args.target)]
    more_source, more_target = map(read_tokens, args.more)
    both = links_of([source + more_source, target + more_target])
    of_bank, of_more = [own[: len(gold)] for own in both], [own[len(gold) :] for own in both]
    print("% of crossings removed", *RULES, "ceiling", sep="\t")
    show("treebank, its own trees", fit_trees(gold, source), *of_bank, FOLDS)
    for name in args.parsers:
        parse = parser_of(name).parse
        show(f"treebank, {name}", parse(source), *of_bank, FOLDS)
        show(f"corpus, {name}", parse(more_source), *of_more, 1)


if __name__ == "__main__":
    main()
