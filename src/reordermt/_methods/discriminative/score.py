"""The discriminative reordering model as a stateful feature of chart search.

A rule is scored at each boundary between a gap and its aligned neighbour in the target, be that a
word or another gap. The state is what a block's first and last aligned words add to the logit.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Alignment, is_aligned
from reordermt._core.arena import Arena, claim, collect, size
from reordermt._core.arrays import NONE, Array, Ragged, offsets_of, record
from reordermt._core.jit import inline, kernel
from reordermt._methods.discriminative.train import WEIGHTS, ReorderingClassifier
from reordermt._tables.lookup import Table
from reordermt._tables.rules import Kind
from reordermt._tables.symbols import gap_number, is_gap
from reordermt.plugin import Feature, Rules, SearchFeature, Use, child

# A gap, or a run of words between gaps. `swapped` is with the part before it in the target.
_PART = record(gap="i4", edges=WEIGHTS, swapped="?")


class _Tables(NamedTuple):
    parts: Ragged  # of each rule
    place_sentence: Array
    bias: float


def discriminative_reordering(model: ReorderingClassifier, grammar: Table) -> SearchFeature:
    source = model.source.of(grammar.source_vocabulary)
    target = model.target.of(grammar.target_vocabulary)

    def tables(rules: Rules) -> _Tables:
        source_offsets = offsets_of(rules.records["source_length"])
        alignment = Alignment.of(rules.links, source_offsets, rules.targets.offsets)
        weights = _weights_of_symbols(rules, grammar, source, target)
        ends = np.zeros(len(rules.kind) + 1, np.int64)
        fill = partial(_find_parts, alignment, rules.targets.values, *weights, ends)
        (parts,) = collect(fill, len(rules.targets.values), _PART)
        return _Tables(Ragged(parts, ends), rules.place_sentence, model.bias)

    return SearchFeature([Feature("discriminative_reordering", (0.1,))], tables, _apply, WEIGHTS)


def _weights_of_symbols(
    rules: Rules, grammar: Table, source: Array, target: Array
) -> tuple[Array, Array]:
    """For both sides. Gaps, markers and words that pass through weigh nothing."""
    extracted = rules.kind == Kind.EXTRACTED
    in_source = np.repeat(extracted, rules.records["source_length"])
    source_symbols = np.full(len(in_source), NONE)
    source_symbols[in_source] = grammar.source_sides(rules.rows[extracted]).values
    in_target = np.repeat(extracted, rules.targets.lengths())
    target_symbols = np.where(in_target, rules.targets.values, NONE)
    return source[np.maximum(source_symbols, NONE)], target[np.maximum(target_symbols, NONE)]


@kernel
def _find_parts(
    alignment: Alignment, symbols: Array, source: Array, target: Array, ends: Array, parts: Arena
) -> None:
    """`source` and `target` have the weights of each symbol of the rules."""
    for rule in range(len(ends) - 1):
        last = NONE
        for at in range(alignment.target_offsets[rule], alignment.target_offsets[rule + 1]):
            reach = alignment.target_reach[at]
            if not is_aligned(reach):
                continue
            if last == NONE or is_gap(symbols[at]) or is_gap(symbols[last]):
                part = parts.items[claim(parts)]
                part.gap = gap_number(symbols[at]) if is_gap(symbols[at]) else NONE
                part.swapped = last != NONE and reach.start < alignment.target_reach[last].end - 1
                part.edges.after = source[reach.start].after + target[at].after
            run = parts.items[size(parts) - 1]
            run.edges.before, last = source[reach.end - 1].before + target[at].before, at
        ends[rule + 1] = size(parts)


@inline
def _apply(tables: _Tables, use: Use) -> float:
    first = tables.parts.offsets[use.rule]
    for i in range(first, tables.parts.offsets[use.rule + 1]):
        part = tables.parts.values[i]
        edges = part.edges if part.gap == NONE else child(use, part.gap)
        if i > first:
            logit = tables.bias + use.state.before + edges.after
            use.values[0] -= np.log1p(np.exp(-logit if part.swapped else logit))
        elif not tables.place_sentence[use.rule]:  # nothing will come before an S
            use.state.after = edges.after
        use.state.before = edges.before
    return 0.0
