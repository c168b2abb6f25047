"""Between the product's arrays and plain Python values."""

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._models.extraction import Limits
from reordermt._models.training import Text, train_grammar

MOSES_LIMITS = Limits(10, 5, 10, 5, 10, 2, 1, tight_phrases=False, tight_gaps=False)


def grammar_of(corpus, limits=MOSES_LIMITS, threads=1):
    source, target, links = zip(*corpus, strict=True)
    return train_grammar(Text.of(source, target, Ragged.of(links, LINK)), limits, threads=threads)[
        0
    ]


def spelt(symbols, vocabulary):
    """Words as strings, and gaps as 0 and 1."""
    return tuple(vocabulary.words[symbol] if symbol >= 0 else -1 - symbol for symbol in symbols)


def rows_by_sides(grammar):
    """{(source, target): row} for every rule."""
    children = np.diff(grammar.tree.first_child)
    sides = [()]
    parents = np.repeat(np.arange(len(children)), children).tolist()
    for parent, symbol in zip(parents, grammar.tree.symbol[1:].tolist(), strict=True):
        sides.append(sides[parent] + spelt([symbol], grammar.source_vocabulary))
    targets = [spelt(symbols, grammar.target_vocabulary) for symbols in grammar.targets.lists()]
    nodes = np.repeat(np.arange(len(sides)), np.diff(grammar.first_rule)).tolist()
    pairs = zip(nodes, grammar.rules["target"].tolist(), strict=True)
    return {(sides[node], targets[target]): row for row, (node, target) in enumerate(pairs)}
