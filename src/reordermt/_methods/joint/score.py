"""The joint model as a feature of both searches (Devlin et al. 2014, section 3)."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import NONE, Array, Ragged, Record, offsets_of
from reordermt._core.jit import as_int, inline
from reordermt._methods.joint.affiliation import affiliations
from reordermt._methods.joint.guessing import guessed_gains
from reordermt._methods.joint.network import BEGIN, END, HISTORY, UNSEEN, Layers, Network, gain
from reordermt._tables.symbols import SENTENCE_END, SENTENCE_START, gap_number, is_gap
from reordermt.plugin import Feature, Loaded, Rules, SearchFeature, Use, child, record

# A target word's row, or a marker of `symbols`. Its source word is `offset` words after the end of
# a gap, or else after the start of the rule.
_SYMBOL = record(row="i4", gap="i2", offset="i2")
_History = tuple[int, int, int]

_AFTER_PHRASE = record(history=("i4", HISTORY))
# The first words of a block wait for their history. Till then, `guess` stands for their gains.
_OF_BLOCK = record(
    history=("i4", HISTORY),
    waiting="i4",
    rows=("i4", HISTORY),
    centres=("i4", HISTORY),
    guess="f4",
    end="i4",
)


class Tables(NamedTuple):
    layers: Layers
    symbols: Ragged
    logprobs: Array  # of each rule's words, by frequency alone
    end_logprob: float


def joint_feature(system: Loaded) -> SearchFeature:
    network = Network.load(system.part("joint_model"))
    numbers = np.r_[network.target.numbers(system.words("target")), len(network.target.vocabulary)]

    source_rows = network.source.rows[np.r_[network.source.numbers(system.words("source")), -1]]

    def read(targets: Ragged) -> tuple[Ragged, Array]:
        """The symbols as rows, and each rule's score by frequency alone."""
        is_word, words = targets.values >= 0, numbers[np.clip(targets.values, 0, len(numbers) - 1)]
        rows = np.where(is_word, network.target.rows[words], targets.values)
        logprobs = np.where(is_word, network.target.logprobs[words], 0)
        of_rules = np.bincount(targets.row_of_value(), logprobs, targets.size).astype(np.float64)
        return Ragged(rows, targets.offsets), of_rules

    def tables(rules: Rules) -> Tables:
        (rows, logprobs), symbols = read(rules.targets), _placed(system, rules)
        symbols["row"] = rows.values
        return Tables(network.layers, Ragged(symbols, rows.offsets), logprobs, network.end_logprob)

    def hints(rules: Rules) -> Array:
        (rows, logprobs), sources = read(rules.targets), _sources(system, rules)
        known = source_rows[np.clip(sources.values, 0, len(source_rows) - 1)]
        sources = Ragged(np.where(sources.values >= 0, known, UNSEEN), sources.offsets)
        return (logprobs + guessed_gains(network.layers, sources, rows, _affiliated(rules)))[None]

    apply, state = (
        (over_blocks, _OF_BLOCK) if system.search == "chart" else (after_phrase, _AFTER_PHRASE)
    )
    feature = Feature("joint_model", (0.2,))
    return SearchFeature([feature], tables, apply, state, network.contexts, hints=hints)


def _sources(system: Loaded, rules: Rules) -> Ragged:
    """The source symbols of each rule. Only extracted rules have any."""
    sides = system._table.source_sides(rules.rows[rules.extracted])
    lengths = np.zeros(len(rules.kind), np.int64)
    lengths[rules.extracted] = sides.lengths()
    return Ragged(sides.values, offsets_of(lengths))


def _affiliated(rules: Rules) -> Array:
    """The place in its rule of each target symbol's source word. The rule's own links decide."""
    targets, links = rules.targets, rules.links
    of_words = targets.values[targets.offsets[links.row_of_value()] + links.values["target"]] >= 0
    return affiliations(links.where(of_words), targets.offsets)


def _placed(system: Loaded, rules: Rules) -> Array:
    """The same places, as search can find them in a sentence."""
    targets = rules.targets
    symbols = np.zeros(len(targets.values), _SYMBOL)
    symbols["gap"], symbols["offset"] = NONE, _affiliated(rules)
    gapped = np.flatnonzero(rules.extracted & (rules.gaps > 0))
    if len(gapped):
        sources = system._table.source_sides(rules.rows[gapped])
        own = Ragged(np.arange(len(symbols)), targets.offsets).take(gapped)
        first = sources.offsets[own.row_of_value()]
        place, is_a_gap = first + symbols["offset"][own.values], sources.values < 0
        before = offsets_of(is_a_gap)
        gaps, ends = before[place] - before[first], np.r_[0, np.flatnonzero(is_a_gap) + 1]
        symbols["gap"][own.values] = gaps - 1
        symbols["offset"][own.values] = place - np.where(gaps > 0, ends[before[place]], first)
    return symbols


@inline
def _history_of(state: Record) -> _History:
    return as_int(state.history[0]), as_int(state.history[1]), as_int(state.history[2])


@inline
def _remember(state: Record, history: _History) -> None:
    state.history[0], state.history[1], state.history[2] = history


@inline
def _end_gain(tables: Tables, use: Use, history: _History) -> float:
    return tables.end_logprob + gain(tables.layers, use.source[len(use.source) - 1], history, END)


@inline
def after_phrase(tables: Tables, use: Use) -> float:
    history, total = _history_of(child(use, 0)), tables.logprobs[use.rule]  # all BEGIN at first
    for number in range(tables.symbols.offsets[use.rule], tables.symbols.offsets[use.rule + 1]):
        symbol = tables.symbols.values[number]
        row = as_int(symbol.row)
        total += gain(tables.layers, use.source[use.start + symbol.offset], history, row)
        history = row, history[0], history[1]
    use.values[0] = total + (_end_gain(tables, use, history) if use.is_last else 0.0)
    _remember(use.state, history)
    return 0.0


@inline
def _add_word(tables: Tables, use: Use, row: int, centre: int) -> None:
    state, history = use.state, _history_of(use.state)
    own = gain(tables.layers, use.source[centre], history, row)
    if history[HISTORY - 1] == UNSEEN:
        state.rows[state.waiting], state.centres[state.waiting] = row, centre
        state.waiting += 1
        state.guess += own
    else:
        use.values[0] += own
    _remember(state, (row, history[0], history[1]))


@inline
def _add_block(tables: Tables, use: Use, block: Record) -> None:
    state = use.state
    if state.history[0] == UNSEEN:  # nothing comes before it, so its guess still holds
        state.waiting, state.guess = block.waiting, block.guess
        for k in range(HISTORY):
            state.rows[k], state.centres[k] = block.rows[k], block.centres[k]
        _remember(state, _history_of(block))
        return
    for k in range(block.waiting):
        _add_word(tables, use, as_int(block.rows[k]), as_int(block.centres[k]))
    if block.history[HISTORY - 1] != UNSEEN:
        _remember(state, _history_of(block))


@inline
def over_blocks(tables: Tables, use: Use) -> float:
    state = use.state
    _remember(state, (UNSEEN, UNSEEN, UNSEEN))
    state.end, use.values[0] = use.end, tables.logprobs[use.rule]
    for number in range(tables.symbols.offsets[use.rule], tables.symbols.offsets[use.rule + 1]):
        symbol = tables.symbols.values[number]
        if is_gap(symbol.row):
            _add_block(tables, use, child(use, gap_number(symbol.row)))
        elif symbol.row == SENTENCE_START:
            _remember(state, (BEGIN, BEGIN, BEGIN))
        elif symbol.row == SENTENCE_END:
            use.values[0] += _end_gain(tables, use, _history_of(state))
        else:
            start = use.start if symbol.gap == NONE else as_int(child(use, as_int(symbol.gap)).end)
            _add_word(tables, use, as_int(symbol.row), start + symbol.offset)
    return use.weights[0] * state.guess
