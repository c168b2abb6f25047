"""Learning a grammar: extract rules, count them, and estimate their scores."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reordermt._alignment.bitext import Bitext
from reordermt._alignment.blocks import find_blocks
from reordermt._alignment.links import LINK
from reordermt._core.arrays import Array, Ragged, offsets_of
from reordermt._core.interner import Interner
from reordermt._core.threads import map_threads
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._models.extraction import Limits, cut_rules, spell_rules
from reordermt._models.grammar import MAX_SYMBOLS, Grammar, rules_of, without_gap_order
from reordermt._models.lexicon import word_weights
from reordermt._models.occurrences import TIE, Occurrences
from reordermt._models.orientation import count_orientations, orient_blocks, prior_of
from reordermt._models.prefix_tree import build_tree
from reordermt._models.smoothing import conditional

_CHUNK = 1 << 19  # cuts that are spelt out at a time

_Sentences = Iterable[Sequence[str]]


class _Numbered(NamedTuple):
    """Distinct sequences, and which of them each cut has."""

    distinct: Ragged
    ids: Array


class Text(NamedTuple):
    """Aligned pairs, and the words behind their numbers."""

    source_vocabulary: Vocabulary
    target_vocabulary: Vocabulary
    bitext: Bitext

    @staticmethod
    def of(source: _Sentences, target: _Sentences, links: Ragged) -> "Text":
        source_vocabulary, target_vocabulary = Vocabulary(), Vocabulary()
        sides = source_vocabulary.encode(source), target_vocabulary.encode(target)
        return Text(source_vocabulary, target_vocabulary, Bitext.of(*sides, links))


def train_grammar(
    text: Text, limits: Limits, smoothing: str = "none", threads: int = 1
) -> tuple[Grammar, Occurrences]:
    alignment = text.bitext.alignment
    longest = max(limits.max_span, limits.max_lexical_source, limits.max_lexical_target)
    blocks = find_blocks(alignment, longest)
    cuts = cut_rules(alignment, blocks, limits)
    return score_rules(text, blocks, cuts, orient_blocks(alignment, blocks), smoothing, threads)


def score_rules(
    text: Text, blocks: Array, cuts: Array, orientations: Array, smoothing: str, threads: int
) -> tuple[Grammar, Occurrences]:
    """The rules that cuts spell, with p(f|e), its lexical weight, p(e|f) and its lexical weight.

    A rule has the `orientations` of the blocks that it was cut from.
    """
    bitext = text.bitext
    sources, targets, patterns = _number_parts(bitext, blocks, cuts, threads)
    patterns = patterns._replace(distinct=_as(patterns.distinct, LINK))

    tree, node_of_source = build_tree(sources.distinct)
    sides = node_of_source[sources.ids] * targets.distinct.size + targets.ids
    rule, example = _group(sides)
    del sides
    source_of, target_of = sources.ids[example], targets.ids[example]
    rules = rules_of(sources.distinct, source_of, targets.distinct, target_of)
    rules["occurrences"] = np.bincount(rule)

    occurrences = Occurrences(blocks, cuts, rule)
    share = occurrences.shares()
    count = np.bincount(rule, share)
    for_source, for_target = _most_frequent_links(rule, share, patterns)
    rules["links"] = patterns.ids[for_target]
    weights = word_weights(bitext)
    scores = np.empty((len(rules), 4), np.float32)
    same_target = without_gap_order(targets.distinct)[target_of]
    scores[:, 0] = np.log(conditional(count, same_target, source_of, smoothing))
    scores[:, 1] = _sum_over_words(weights.source, blocks, cuts[for_source], "source")
    scores[:, 2] = np.log(conditional(count, source_of, same_target, smoothing))
    scores[:, 3] = _sum_over_words(weights.target, blocks, cuts[for_target], "target")

    counts = count_orientations(rule, orientations[cuts["block"]], len(rules))
    rules["orientation"], distinct_counts = _distinct_rows(counts)

    first_rule = offsets_of(np.bincount(node_of_source[source_of], minlength=len(tree.symbol)))
    grammar = Grammar(
        text.source_vocabulary,
        text.target_vocabulary,
        tree,
        first_rule,
        rules,
        scores,
        targets.distinct,
        patterns.distinct,
        distinct_counts.astype(np.float32),
        prior_of(counts),
    )
    return grammar, occurrences


def _as(rows: Ragged, dtype: np.dtype[np.generic]) -> Ragged:
    return Ragged(rows.values.view(dtype), rows.offsets)


def _chunks(items: Array) -> list[Array]:
    return np.split(items, range(_CHUNK, len(items), _CHUNK))


def _number_parts(bitext: Bitext, blocks: Array, cuts: Array, threads: int) -> list[_Numbered]:
    """Number the source sides, the target sides and the link patterns."""
    interners = [Interner(), Interner(), Interner()]

    def add(job: tuple[Interner, Ragged]) -> Array:
        return job[0].add(_as(job[1], np.dtype(np.int32)))

    ids = [
        map_threads(add, zip(interners, spell_rules(bitext, blocks, chunk), strict=True), threads)
        for chunk in _chunks(cuts)
    ]
    columns = map(np.concatenate, zip(*ids, strict=True))
    return [_Numbered(known.sequences, c) for known, c in zip(interners, columns, strict=True)]


def _group(keys: Array) -> tuple[Array, Array]:
    """The rank of each key among the distinct ones, and the first place of each distinct key."""
    _, group = np.unique(keys, return_inverse=True)
    first = np.full(group.max(initial=-1) + 1, len(keys))
    np.minimum.at(first, group, np.arange(len(keys)))
    return group, first


def _most_frequent_links(rule: Array, share: Array, patterns: _Numbered) -> tuple[Array, Array]:
    """A cut of each rule with its most frequent links: for the source weight, and for the target.

    The two differ only where patterns tie, since ties are broken as Moses breaks them.
    """
    variant, cut = _group(rule * patterns.distinct.size + patterns.ids)
    count, rule = np.bincount(variant, share), rule[cut]
    highest = np.zeros(rule.max(initial=-1) + 1)
    np.maximum.at(highest, rule, count)
    tied = count >= highest[rule] * TIE
    cut, rule = cut[tied], rule[tied]

    def winners(side: str, other: str) -> Array:
        rank = _rank_patterns(patterns.distinct, side, other)[patterns.ids[cut]]
        best = np.zeros(len(highest), rank.dtype)
        np.maximum.at(best, rule, rank)
        return cut[rank == best[rule]]

    return winners("source", "target"), winners("target", "source")


def _rank_patterns(patterns: Ragged, side: str, other: str) -> Array:
    """Rank link patterns by the links of one side's first symbol, then of its second, and so on."""
    pattern, links = patterns.row_of_value(), patterns.values
    order = np.lexsort((links[other], links[side], pattern))
    codes = (MAX_SYMBOLS - links[side].astype(np.uint16)) * (MAX_SYMBOLS + 1) + links[other]
    padded = np.zeros((patterns.lengths().max(initial=1), patterns.size), np.uint16)
    padded[np.arange(len(links)) - patterns.offsets[pattern], pattern] = codes[order]
    return np.argsort(np.lexsort(padded[::-1]))


def _sum_over_words(weights: Array, blocks: Array, cuts: Array, side: str) -> Array:
    """For each cut, the sum of a weight over the words that it keeps on one side."""
    running = np.concatenate([[0], np.cumsum(weights)])
    in_block = running[blocks[f"{side}_end"]] - running[blocks[f"{side}_start"]]
    in_block = np.append(in_block, 0)  # where the index NONE leads
    first, second = cuts["gaps"].T
    return in_block[cuts["block"]] - in_block[first] - in_block[second]


def _distinct_rows(table: Array) -> tuple[Array, Array]:
    """The id of each row of an int32 table, and the distinct rows."""
    interner = Interner()
    flat = table.reshape(len(table), int(np.prod(table.shape[1:])))
    ids = np.concatenate([interner.add(Ragged.of_matrix(chunk)) for chunk in _chunks(flat)])
    return ids, interner.sequences.values.reshape(-1, *table.shape[1:])
