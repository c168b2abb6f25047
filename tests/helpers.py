"""Between the product's arrays and plain Python values."""

import re
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from reordermt._alignment.links import LINK
from reordermt._config.methods import methods_of
from reordermt._config.system import system_class
from reordermt._core.arrays import Ragged
from reordermt._core.spilling import Budget
from reordermt._corpus.reading import read_lines
from reordermt._methods.phrases.train import cut_phrases
from reordermt._system.decoders import load_decoder
from reordermt._system.loaded import Loaded
from reordermt._tables.training.counting import count
from reordermt._tables.training.extracting import extract
from reordermt._tables.training.gaps import Limits, cut_rules
from reordermt._tables.training.packing import pack
from reordermt._tables.training.scoring import score
from reordermt._tables.training.text import Text

MOSES_LIMITS = Limits(10, 5, 10, 5, 10, 2, 1, tight_phrases=False, tight_gaps=False)


def text_of(corpus):
    source, target, links = zip(*corpus, strict=True)
    return Text.of(source, target, Ragged.of(links, LINK))


def train_grammar(text, limits, threads=1):
    found = extract(text, partial(cut_rules, limits), Budget())
    return pack(score(found, [count(found, threads)]))


def train_phrases(text, max_length, model="word"):
    found = extract(text, partial(cut_phrases, max_length, model), Budget())
    return pack(score(found, [count(found)]))


def recipe_of(keys):
    """Of a system with these keys of a config."""
    methods = methods_of(system_class().model_validate(keys))
    return {"methods": {name: method._stored() for name, method in methods.items()}}


def decoder_of(parts, keys):
    return load_decoder(Loaded(parts, recipe_of(keys)))


def hiero_decoder(grammar, lm, keys, parts=None):
    """Orientation is not smoothed."""
    with TemporaryDirectory() as folder:
        lm.save(Path(folder))
        system = Loaded((parts or {}) | {"lm": Path(folder)}, recipe_of(keys | {"model": "hiero"}))
        system._table = grammar
        if own := system._methods.get("orientation"):
            system._methods["orientation"] = own.model_copy(update={"orientation_smoothing": 0.0})
        return load_decoder(system)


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
