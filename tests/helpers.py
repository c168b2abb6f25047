"""Between the product's arrays and plain Python values."""

import re

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._corpus.reading import read_lines
from reordermt._models.extraction import Limits
from reordermt._models.training import Text, train_grammar

MOSES_LIMITS = Limits(10, 5, 10, 5, 10, 2, 1, tight_phrases=False, tight_gaps=False)


def text_of(corpus):
    source, target, links = zip(*corpus, strict=True)
    return Text.of(source, target, Ragged.of(links, LINK))


def grammar_of(corpus, limits=MOSES_LIMITS, threads=1):
    return train_grammar(text_of(corpus), limits, threads=threads)[0]


def moses_best(path):
    """The text, the features and the total of each line of an n-best list."""
    for line in read_lines(path):
        _, text, features, total = (field.strip() for field in line.split("|||"))
        named = re.findall(r"(\w+)= ([^A-Z]+)", features)
        yield text, {name: list(map(float, values.split())) for name, values in named}, float(total)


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
