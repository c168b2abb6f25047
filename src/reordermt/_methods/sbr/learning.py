"""Learning rules from parsed, aligned sentences, and reordering those same sentences."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import repeat, tee
from typing import NamedTuple, Protocol

import numpy as np
from nltk import Tree

from reordermt._core.arrays import NONE, Ragged
from reordermt._core.errors import InputError
from reordermt._core.spilling import Budget
from reordermt._methods.sbr.crossings import learn_crossings
from reordermt._methods.sbr.examples import Example, Examples
from reordermt._methods.sbr.extraction import main_rules, secondary_rules
from reordermt._methods.sbr.frequency import select_rules
from reordermt._methods.sbr.matching import FrequencySelection
from reordermt._methods.sbr.nodes import Node
from reordermt._methods.sbr.projection import Links, Projection
from reordermt._methods.sbr.rules import KINDS, Applied, Rule, kind_of
from reordermt._methods.sbr.settings import Settings
from reordermt._methods.sbr.table import RuleTable, with_failures
from reordermt._syntax.nodes import is_failed


class Learnt(NamedTuple):
    table: RuleTable
    counts: dict[str, int]  # the paper's table 2
    training: Iterator[Applied]  # for each training sentence, worked out when asked for


class _Pair(NamedTuple):
    source: Node
    links: Links
    target: Tree | None
    fold: int


_Pairs = Callable[[], Iterator[_Pair]]  # read anew each time: as objects, trees take gigabytes


class Trees(Protocol):
    """They are gone through several times, and need not be in memory."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Tree]: ...


def learn(
    source_trees: Trees,
    links: Ragged,
    settings: Settings,
    target_trees: Trees | None = None,
    budget: Budget = Budget(),  # noqa: B008 - a tuple
) -> Learnt:
    """`links` has a row for each sentence. Only selection by crossings keeps to the budget."""
    _require_fitting(source_trees, links, settings, target_trees)
    pairs = partial(_pairs, source_trees, links, target_trees or repeat(None), settings.folds)
    again, with_failed = tee(source_trees)
    parsed = (Node.of(tree) for tree in again if not is_failed(tree))
    if settings.selection == "crossings":
        table, counts, training = _by_crossings(pairs(), parsed, settings, budget)
    else:
        table, counts, training = _by_frequency(pairs, parsed, settings)
    return Learnt(table, counts, with_failures(with_failed, training))


def _pairs(
    trees: Trees, links: Ragged, targets: Iterable[Tree | None], folds: int
) -> Iterator[_Pair]:
    for number, (tree, target) in enumerate(zip(trees, targets, strict=False)):
        if not is_failed(tree):
            source, own = Node.of(tree), links.row(number).tolist()
            _require_inside(own, source, number + 1)
            yield _Pair(source, own, target, _fold(source, folds))


def _require_fitting(trees: Trees, links: Ragged, settings: Settings, target: Trees | None) -> None:
    count = len(trees)
    sizes = {"lines of links": links.size, "target trees": count if target is None else len(target)}
    for name, size in sizes.items():
        if size != count:
            cause = f"there are {count} source trees, but {size} {name}"
            raise InputError(cause, "Give one of each for every sentence pair.")
    if settings.target_filter and target is None:
        raise InputError("`target_filter` needs the target's trees", "Give them, or turn it off.")


def _require_inside(links: Links, source: Node, number: int) -> None:
    for position, target in links:
        if not 0 <= position < source.end or target < 0:
            cause = f"the link {position}-{target} lies outside tree {number} of {source.end} words"
            raise InputError(cause, "Give links as source-target, counted from 0.")


def _fold(tree: Node, folds: int) -> int:
    """By the words, so that a sentence's other translations cannot give its order away.

    Without folds it is NONE, which is left out of no model, and picks the last.
    """
    return zlib.crc32(" ".join(tree.words).encode()) % folds if folds else NONE


def _by_crossings(
    pairs: Iterable[_Pair], trees: Iterator[Node], settings: Settings, budget: Budget
) -> Learnt:
    examples = Examples((Example(pair.source, pair.links, pair.fold) for pair in pairs), budget)
    selection, training = learn_crossings(examples, trees, settings)
    counts = {"classifier weights": int(np.count_nonzero(selection.weights))}
    return Learnt(RuleTable(selection), counts, training)


def _by_frequency(pairs: _Pairs, trees: Iterator[Node], settings: Settings) -> Learnt:
    selection, counts = _most_frequent(pairs, settings)

    def by_others(fold: int) -> list[Applied]:
        others, _ = _most_frequent(lambda: (p for p in pairs() if p.fold != fold), settings)
        return list(others.reorder(pair.source for pair in pairs() if pair.fold == fold))

    def by_other_folds() -> Iterator[Applied]:
        results = [iter(by_others(fold)) for fold in range(settings.folds)]
        yield from (next(results[_fold(tree, settings.folds)]) for tree in trees)

    training = by_other_folds() if settings.folds else selection.reorder(trees)
    return Learnt(RuleTable(selection), counts, training)


def _most_frequent(pairs: _Pairs, settings: Settings) -> tuple[FrequencySelection, dict[str, int]]:
    extractors = {"": main_rules}
    if settings.secondary_rules:
        extractors["secondary "] = secondary_rules
    tables: list[list[Rule]] = []
    counts = {}
    for prefix, extract in extractors.items():
        found = (list(extract(pair.source, _project(pair), settings)) for pair in pairs())
        kept, extracted = select_rules(found, settings)
        tables.append(kept)
        for kind in KINDS:
            counts[f"{prefix}{kind}"] = extracted[kind]
            counts[f"{prefix}{kind}, kept"] = sum(kind_of(rule.lexicon) == kind for rule in kept)
    return FrequencySelection(*tables), counts


def _project(pair: _Pair) -> Projection:
    target = None if pair.target is None or is_failed(pair.target) else Node.of(pair.target)
    return Projection(pair.links, pair.source, target)
