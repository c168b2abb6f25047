"""Soft matching: the label-substitution features of Wenniger and Sima'an (2016, section 4).

Any block may fill any gap, and features tell which label went where. The state is a block's label.
"""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, offsets_of, record
from reordermt._core.jit import inline
from reordermt._search.features import Placement
from reordermt._tables.features import Weights
from reordermt._tables.labels import Labelling, Labels
from reordermt._tables.rules import Kind
from reordermt._tables.symbols import MAX_GAPS
from reordermt.plugin import Feature, Rules, SearchFeature, Use, child, gap_count

_MATCHES, _PAIRS = "label_match", "label_substitution"
_TAKES = "<-"  # in the name of a pair: GAP<-BLOCK
UNLABELLED = "NONE"  # a word that passes through, and the swap rule and its gaps
GLUE = "GLUE"  # the gap where the initial or glue rule takes a block

_MATCH, _NO_MATCH = range(2)
_SIGNATURE_SLOT = MAX_GAPS  # in `fired`, after a pair for each gap
_STATE = record(label="i4")
_RULE = record(
    head="i4",
    gaps=("i4", MAX_GAPS),  # NONE where no block goes
    first_signature="i4",  # the place of its sparse features, or NONE
)


class _Tables(NamedTuple):
    rules: Array
    labels: int  # of the scheme; UNLABELLED and GLUE follow them


def _gap_and_block_names(labels: Sequence[str]) -> tuple[list[str], list[str]]:
    return [*labels, UNLABELLED, GLUE], [*labels, UNLABELLED]


def label_substitution(labelling: Labelling, sparse: bool) -> SearchFeature:
    """The basic features and, if `sparse`, one for each signature and the labels that fill it."""
    labels = labelling.current
    gap_names, block_names = _gap_and_block_names(labels.names)
    pairs = [gap + _TAKES + block for gap in gap_names for block in block_names]
    features = [Feature(_MATCHES, (0.0, 0.0)), Feature.of_names(_PAIRS, pairs)]
    first_signature = np.full(len(labels.signatures), NONE)
    if sparse:
        names = [_signature_names(signature, block_names) for signature in labels.signatures]
        features.append(Feature.of_names("label_signature", [n for own in names for n in own]))
        sizes = np.array([len(own) for own in names])
        first_signature = np.where(sizes > 0, len(pairs) + offsets_of(sizes)[:-1], NONE)
    return SearchFeature(
        features,
        lambda rules: _tables(labelling.current, first_signature, rules),
        _apply,
        _STATE,
        most_fired=MAX_GAPS + sparse,
        describe=partial(_describe, labels.names),
    )


def substitution_table(weights: Weights) -> tuple[list[str], list[str], Array] | None:
    """Labels of gaps, labels of blocks, and what the basic features add for each such pair.

    A label that tuning gave no weight is left out. None if that leaves nothing.
    """
    own = {tuple(name.split(_TAKES)): weight for name, weight in weights.get(_PAIRS, {}).items()}
    if not own:
        return None
    seen = dict.fromkeys([*(gap for gap, _ in own), *(block for _, block in own)])
    labels = [name for name in seen if name not in (UNLABELLED, GLUE)]
    gaps, blocks = _gap_and_block_names(labels)
    table = np.array([[own.get((gap, block), 0.0) for block in blocks] for gap in gaps])
    match, no_match = weights[_MATCHES]
    table[: len(labels), : len(labels)] += np.where(np.eye(len(labels)), match, no_match)
    return gaps, blocks, table


def _signature_names(signature: np.void, names: Sequence[str]) -> list[str]:
    gaps = [names[label] for label in signature["gaps"] if label != NONE]
    rule = (
        f"{names[signature['head']]} -> {' '.join(gaps)}{' inverted' * int(signature['inverted'])}"
    )
    fillings = product(names, repeat=len(gaps)) if gaps else ()
    return [f"{rule} <- {' '.join(blocks)}" for blocks in fillings]


def _tables(labels: Labels, first_signature: Array, rules: Rules) -> _Tables:
    unlabelled, glue = len(labels.names), len(labels.names) + 1
    extracted, prepared = rules.kind == Kind.EXTRACTED, np.empty(len(rules.kind), _RULE)
    signature = labels.signature[labels.first_variant[rules.rows[extracted]]]
    prepared[:] = (unlabelled, NONE, NONE)
    prepared["head"][extracted] = labels.signatures["head"][signature]
    prepared["gaps"][extracted] = labels.signatures["gaps"][signature]
    prepared["first_signature"][extracted] = first_signature[signature]
    prepared["gaps"][rules.kind == Kind.SWAP] = unlabelled
    prepared["gaps"][rules.kind == Kind.INITIAL] = (glue, NONE)
    prepared["gaps"][rules.kind == Kind.GLUE] = (NONE, glue)
    return _Tables(prepared, len(labels.names))


@inline
def _apply(tables: _Tables, use: Use) -> float:
    rule, block_labels = tables.rules[use.rule], tables.labels + 1
    use.state.label, filling = rule.head, 0
    for gap in range(gap_count(use)):
        wanted, found = rule.gaps[gap], child(use, gap).label
        if wanted == NONE:
            continue
        use.fired[gap] = wanted * block_labels + found
        if max(wanted, found) < tables.labels:
            use.values[_MATCH if wanted == found else _NO_MATCH] += 1
        filling = filling * block_labels + found
    if rule.first_signature != NONE:
        use.fired[_SIGNATURE_SLOT] = rule.first_signature + filling
    return 0.0


def _describe(names: Sequence[str], tables: _Tables, steps: Sequence[Placement]) -> list[str]:
    heads = [tables.rules["head"][step.option] for step in steps]
    return [names[head] if head < len(names) else "" for head in heads]
