"""Cuts, which are blocks with up to two blocks cut out of them, and the rules that they spell."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Bitext
from reordermt._alignment.links import LINK
from reordermt._core.arena import Arena, claim, collect, size
from reordermt._core.arrays import NONE, Array, Ragged, Record, record
from reordermt._core.hashing import mix
from reordermt._core.interner import Interner
from reordermt._core.jit import as_int, inline, kernel
from reordermt._core.spilling import in_pieces
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._tables.symbols import FIRST_GAP, MAX_GAPS, gap_number, gap_symbol
from reordermt._tables.training.text import Text

# One occurrence of a rule, as indices of blocks. Gaps are in source order; a missing one is NONE.
CUT = record(block="i4", gaps=("i4", MAX_GAPS))


class Spelling(NamedTuple):
    sources: Ragged
    targets: Ragged
    links: Ragged  # by target position, then source position


def whole_blocks(blocks: Array) -> Array:
    """A cut of each block, with no gaps."""
    cuts = np.empty(len(blocks), CUT)
    cuts["block"], cuts["gaps"] = np.arange(len(blocks)), NONE
    return cuts


def spell_rules(bitext: Bitext, blocks: Array, cuts: Array) -> Spelling:
    """The symbols and links of each cut."""
    ends = np.zeros((len(Spelling._fields), len(cuts) + 1), np.int64)
    spell = partial(_spell_rules, bitext, blocks, cuts, ends)
    values = collect(spell, 12 * len(cuts), np.int32, np.int32, LINK)
    return Spelling(*map(Ragged, values, ends))


@kernel
def _spell_rules(
    bitext: Bitext,
    blocks: Array,
    cuts: Array,
    ends: Array,
    sources: Arena,
    targets: Arena,
    links: Arena,
) -> None:
    for i in range(len(cuts)):
        _spell_source(bitext, blocks, cuts[i], sources)
        _spell_target(bitext, blocks, cuts[i], targets, links)
        ends[0, i + 1], ends[1, i + 1], ends[2, i + 1] = size(sources), size(targets), size(links)


def number_pairs(text: Text, blocks: Array, factor: Callable[[str], str]) -> Array:
    """An id for each block, shared by those whose sides are equal in a factor."""

    def projected(tokens: Vocabulary, ids: Array) -> Array:
        return Vocabulary().encode([[factor(token) for token in tokens.words]]).values[ids]

    bitext = text.bitext._replace(
        source=projected(text.source_vocabulary, text.bitext.source),
        target=projected(text.target_vocabulary, text.bitext.target),
    )
    sources, targets, pairs = Interner(), Interner(), Interner()
    ids = [np.empty(0, np.int32)]
    for cuts in in_pieces(whole_blocks(blocks)):
        spelt = spell_rules(bitext, blocks, cuts)
        sides = np.column_stack([sources.add(spelt.sources), targets.add(spelt.targets)])
        ids.append(pairs.add(Ragged.of_matrix(sides)))
    return np.concatenate(ids)


def spell_sources(bitext: Bitext, blocks: Array, cuts: Array) -> Ragged:
    ends = np.zeros(len(cuts) + 1, np.int64)
    spell = partial(_spell_sources, bitext, blocks, cuts, ends)
    return Ragged(collect(spell, 12 * len(cuts), np.int32)[0], ends)


@kernel
def _spell_sources(bitext: Bitext, blocks: Array, cuts: Array, ends: Array, sources: Arena) -> None:
    for i in range(len(cuts)):
        _spell_source(bitext, blocks, cuts[i], sources)
        ends[i + 1] = size(sources)


def hash_targets(words: Array, blocks: Array, cuts: Array) -> Array:
    """Of each cut's target side, whatever the order of its gaps: that belongs to the source."""
    hashes = np.empty(len(cuts), np.int64)
    _hash_targets(words, blocks, cuts, hashes)
    return hashes


@kernel
def _hash_targets(words: Array, blocks: Array, cuts: Array, hashes: Array) -> None:
    for i in range(len(cuts)):
        word, state = as_int(blocks[cuts[i].block].target_start), mix(0, 1)
        while word < blocks[cuts[i].block].target_end:
            symbol, word = _target_symbol(words, blocks, cuts[i], word)
            state = mix(state, max(symbol, FIRST_GAP) - FIRST_GAP)
        hashes[i] = mix(state, 0)


@inline
def _target_symbol(words: Array, blocks: Array, cut: Record, word: int) -> tuple[int, int]:
    """The word or the gap that begins at a place, and the place after it."""
    for gap in range(MAX_GAPS):
        if cut.gaps[gap] != NONE and blocks[cut.gaps[gap]].target_start == word:
            return gap_symbol(gap), as_int(blocks[cut.gaps[gap]].target_end)
    return as_int(words[word]), word + 1


@inline
def _spell_source(bitext: Bitext, blocks: Array, cut: Record, sources: Arena) -> None:
    word = blocks[cut.block].source_start
    while word < blocks[cut.block].source_end:
        symbol, after = bitext.source[word], word + 1
        for gap in range(MAX_GAPS):
            if cut.gaps[gap] != NONE and blocks[cut.gaps[gap]].source_start == word:
                symbol, after = gap_symbol(gap), blocks[cut.gaps[gap]].source_end
        sources.items[claim(sources)] = symbol
        word = after


@inline
def _spell_target(bitext: Bitext, blocks: Array, cut: Record, targets: Arena, links: Arena) -> None:
    linked = bitext.alignment.sources
    block = blocks[cut.block]
    word, position = block.target_start, 0
    while word < block.target_end:
        symbol, after = _target_symbol(bitext.target, blocks, cut, as_int(word))
        if symbol < 0:
            inner = blocks[cut.gaps[gap_number(symbol)]]
            _add_link(links, _source_position(blocks, cut, inner.source_start), position)
        else:
            for source in linked.values[linked.offsets[word] : linked.offsets[word + 1]]:
                # An embedded word's tuple is the one block that links can leave.
                if block.source_start <= source < block.source_end:
                    _add_link(links, _source_position(blocks, cut, source), position)
        targets.items[claim(targets)] = symbol
        word, position = after, position + 1


@inline
def _source_position(blocks: Array, cut: Record, word: int) -> int:
    """Where a word of the corpus stands among the rule's source symbols."""
    position = word - blocks[cut.block].source_start
    for gap in cut.gaps:
        if gap != NONE and blocks[gap].source_end <= word:
            position -= blocks[gap].source_end - blocks[gap].source_start - 1
    return position


@inline
def _add_link(links: Arena, source: int, target: int) -> None:
    link = links.items[claim(links)]
    link.source, link.target = source, target
