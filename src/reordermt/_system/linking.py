"""Tokens and links for pairs that are added to a system, without its aligner.

They are aligned as held-out pairs are, from the links of those training pairs that share words with
them. So the time does not grow with the corpus.
"""

from collections.abc import Sequence

import numpy as np

from reordermt._alignment.held_out import align_held_out
from reordermt._alignment.links import LINK
from reordermt._core.arrays import NONE, Array, Ragged, offsets_of, ranges
from reordermt._corpus.reading import as_written
from reordermt._corpus.text.processor import TextProcessor
from reordermt._search.decoder import MAX_WORDS
from reordermt._system.added import AddedPair
from reordermt._system.front_end import FrontEnd
from reordermt._system.loaded import Loaded
from reordermt._tables.on_demand.index import Index, IndexedCorpus

_PAIRS_PER_WORD = 50


def link_pairs(
    system: Loaded, source: TextProcessor, target: TextProcessor, pairs: Sequence[tuple[str, str]]
) -> list[AddedPair]:
    """A pair that is too long for search gets no links, and so gives no rules."""
    texts = [(as_written(one), other.strip()) for one, other in pairs]
    words = [source.to_tokens(one) for one, _ in texts]
    sources = [each.tokens for each in FrontEnd(system, only_order=True).prepare(words)]
    targets = [target.to_tokens(as_written(other)) for _, other in texts]
    links: list[list[tuple[int, int]]] = [[] for _ in texts]
    fit = [n for n in range(len(texts)) if max(len(sources[n]), len(targets[n])) <= MAX_WORDS]
    if fit and system._is_on_demand:
        corpus = IndexedCorpus.load(system._table_folder)
        found = _align(corpus, [sources[n] for n in fit], [targets[n] for n in fit])
        for number, own in zip(fit, found.lists(), strict=True):
            links[number] = own
    columns = zip(*zip(*texts, strict=True), sources, targets, links, strict=True)
    return list(map(AddedPair._make, columns))


def _align(corpus: IndexedCorpus, sources: list[list[str]], targets: list[list[str]]) -> Ragged:
    index, vocabularies = corpus.arrays, corpus[:2]
    words = np.unique(corpus.source_vocabulary.lookup((w for s in sources for w in s), NONE))
    pairs = _pairs_with(index, words[words != NONE])
    sides = Ragged(index.source, index.source_offsets), Ragged(index.target, index.target_offsets)
    source, target = (
        [[vocabulary.words[word] for word in row] for row in side.take(pairs).lists()]
        for vocabulary, side in zip(vocabularies, sides, strict=True)
    )
    return align_held_out((source, target), _links_of(index, pairs), sources, targets)


def _pairs_with(index: Index, words: Array) -> Array:
    """Some for each word, spread over its places, and the corpus's first."""
    starts = index.suffixes.offsets[words]
    sizes = index.suffixes.offsets[words + 1] - starts
    turns = starts[:, None] + sizes[:, None] * np.arange(_PAIRS_PER_WORD) // _PAIRS_PER_WORD
    return np.unique(np.append(index.pair_at(index.suffixes.values[turns.ravel()]), 0))


def _links_of(index: Index, pairs: Array) -> Ragged:
    starts = index.target_offsets[pairs]
    lengths = index.target_offsets[pairs + 1] - starts
    words = ranges(starts, lengths)
    linked = index.links.take(words)
    word = linked.row_of_value()
    pair = np.repeat(pairs, lengths)[word]
    links = np.empty(len(word), LINK)
    links["source"] = linked.values - index.source_offsets[pair]
    links["target"] = words[word] - index.target_offsets[pair]
    return Ragged(links, linked.offsets[offsets_of(lengths)])
