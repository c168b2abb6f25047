"""Learning rules from parsed, aligned sentences, and reordering those same sentences."""

import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from nltk import Tree

from reordermt._core.errors import InputError
from reordermt._preordering.crossings import learn_crossings
from reordermt._preordering.extraction import main_rules, secondary_rules
from reordermt._preordering.frequency import select_rules
from reordermt._preordering.matching import FrequencySelection
from reordermt._preordering.nodes import Node
from reordermt._preordering.projection import Links, Projection
from reordermt._preordering.rules import KINDS, Applied, Rule, kind_of
from reordermt._preordering.settings import Settings
from reordermt._preordering.table import RuleTable, with_failures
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


def learn(
    source_trees: Sequence[Tree],
    links: Sequence[Links],
    settings: Settings,
    target_trees: Sequence[Tree] | None = None,
) -> Learnt:
    """`links` holds each sentence's pairs of a source and a target position."""
    _require_fitting(source_trees, links, settings, target_trees)
    pairs = []
    for number, tree in enumerate(source_trees):
        if not is_failed(tree):
            source, target = Node.of(tree), target_trees[number] if target_trees else None
            _require_inside(links[number], source, number + 1)
            pairs.append(_Pair(source, links[number], target, _fold(source, settings.folds)))
    method = _by_crossings if settings.selection == "crossings" else _by_frequency
    table, counts, training = method(pairs, settings)
    return Learnt(table, counts, with_failures(source_trees, training))


def _require_fitting(
    trees: Sequence[Tree], links: Sequence[Links], settings: Settings, target: Sequence[Tree] | None
) -> None:
    for name, others in (("lines of links", links), ("target trees", target)):
        if others is not None and len(others) != len(trees):
            cause = f"there are {len(trees)} source trees, but {len(others)} {name}"
            raise InputError(cause, "Give one of each for every sentence pair.")
    if settings.target_filter and target is None:
        raise InputError("`target_filter` needs the target's trees", "Give them, or turn it off.")


def _require_inside(links: Links, source: Node, number: int) -> None:
    for position, target in links:
        if not 0 <= position < source.end or target < 0:
            cause = f"the link {position}-{target} lies outside tree {number} of {source.end} words"
            raise InputError(cause, "Give links as source-target, counted from 0.")


def _fold(tree: Node, folds: int) -> int:
    """By the words, so that a sentence's other translations cannot give its order away."""
    return zlib.crc32(" ".join(tree.words).encode()) % max(folds, 1)


def _by_crossings(pairs: list[_Pair], settings: Settings) -> Learnt:
    trees, links = [pair.source for pair in pairs], [pair.links for pair in pairs]
    selection, training = learn_crossings(trees, links, [pair.fold for pair in pairs], settings)
    counts = {"classifier weights": int(np.count_nonzero(selection.weights))}
    return Learnt(RuleTable(selection), counts, training)


def _by_frequency(pairs: list[_Pair], settings: Settings) -> Learnt:
    selection, counts = _most_frequent(pairs, settings)

    def by_other_folds() -> Iterator[Applied]:
        results = []
        for fold in range(settings.folds):
            others, _ = _most_frequent([pair for pair in pairs if pair.fold != fold], settings)
            own = [pair.source for pair in pairs if pair.fold == fold]
            results.append(iter(list(others.reorder(own))))
        yield from (next(results[pair.fold]) for pair in pairs)

    by_all = selection.reorder([pair.source for pair in pairs])
    return Learnt(RuleTable(selection), counts, by_other_folds() if settings.folds else by_all)


def _most_frequent(
    pairs: list[_Pair], settings: Settings
) -> tuple[FrequencySelection, dict[str, int]]:
    extractors = {"": main_rules}
    if settings.secondary_rules:
        extractors["secondary "] = secondary_rules
    tables: list[list[Rule]] = []
    counts = {}
    for prefix, extract in extractors.items():
        found = (rule for pair in pairs for rule in extract(pair.source, _project(pair), settings))
        kept, extracted = select_rules(found, settings)
        tables.append(kept)
        for kind in KINDS:
            counts[f"{prefix}{kind}"] = extracted[kind]
            counts[f"{prefix}{kind}, kept"] = sum(kind_of(rule.lexicon) == kind for rule in kept)
    return FrequencySelection(*tables), counts


def _project(pair: _Pair) -> Projection:
    target = None if pair.target is None or is_failed(pair.target) else Node.of(pair.target)
    return Projection(pair.links, pair.source, target)
