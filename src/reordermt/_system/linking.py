"""Tokens and links for pairs that are added to a system, without its aligner.

They are aligned as held-out pairs are, from the links of those training pairs that share words with
them. So the time does not grow with the corpus.
"""

from collections.abc import Sequence
from itertools import chain, islice, product

import numpy as np

from reordermt._alignment.held_out import align_held_out
from reordermt._alignment.links import LINK
from reordermt._core.arrays import NONE, Array, Ragged, offsets_of, ranges
from reordermt._core.errors import InputError
from reordermt._corpus.reading import as_written
from reordermt._corpus.text.processor import TextProcessor
from reordermt._search.decoder import MAX_WORDS
from reordermt._system.added import AddedPair, Linked
from reordermt._system.front_end import FrontEnd
from reordermt._system.lines.sentence import read_paragraph, read_plain
from reordermt._system.loaded import Loaded
from reordermt._tables.on_demand.index import Index, IndexedCorpus

_PAIRS_PER_WORD, _OTHER_PAIRS = 50, 2000


def link_pairs(
    system: Loaded, source: TextProcessor, target: TextProcessor, pairs: Sequence[tuple[str, str]]
) -> list[AddedPair]:
    texts = [(as_written(one), " ".join(other.strip().splitlines())) for one, other in pairs]
    units = [
        _in_sentences(_sentences(one, source), _sentences(other, target)) for one, other in texts
    ]
    linked = iter(_linked(system, list(chain.from_iterable(units))))
    return [
        AddedPair(*own, list(islice(linked, len(u)))) for own, u in zip(texts, units, strict=True)
    ]


def _sentences(line: str, side: TextProcessor) -> list[list[str]]:
    """Without markup, as `translate` reads a line."""
    paragraph = (read_plain if side.tokenized else read_paragraph)(line, side, None)
    return [sentence.tokens for sentence in paragraph.sentences if sentence.tokens]


def _in_sentences(sources: list[list[str]], targets: list[list[str]]) -> list[Linked]:
    """One by one if both sides have as many, and else as a whole."""
    if len(sources) != len(targets):
        sources, targets = [[*chain(*sources)]], [[*chain(*targets)]]
    return [Linked(f, [*range(len(f))], e, []) for f, e in zip(sources, targets, strict=True)]


def _linked(system: Loaded, sentences: list[Linked]) -> list[Linked]:
    """Those that are too long for search stay without links."""
    fit = [
        n
        for n, own in enumerate(sentences)
        if all(0 < len(s) <= MAX_WORDS for s in (own.words, own.target))
    ]
    if not (fit and system._is_on_demand):
        return sentences
    try:
        prepared = FrontEnd(system, only_order=True).prepare([sentences[n].words for n in fit])
    except InputError:  # it needs the user's own tags or trees
        return sentences
    corpus, linked = IndexedCorpus.load(system._table_folder), list(sentences)
    found = _align(corpus, [own.tokens for own in prepared], [sentences[n].target for n in fit])
    for number, source, links in zip(fit, prepared, found.lists(), strict=True):
        own = sentences[number]
        if not links or 1 in (len(own.words), len(own.target)):  # a term, which is one rule
            links = list(product(range(len(own.words)), range(len(own.target))))
        linked[number] = own._replace(order=list(source.order), links=links)
    return linked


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
    """Some for each word, spread over its places, and some from all over the corpus."""
    starts = index.suffixes.offsets[words]
    sizes = index.suffixes.offsets[words + 1] - starts
    turns = starts[:, None] + sizes[:, None] * np.arange(_PAIRS_PER_WORD) // _PAIRS_PER_WORD
    others = (len(index.source_offsets) - 1) * np.arange(_OTHER_PAIRS) // _OTHER_PAIRS
    return np.union1d(index.pair_at(index.suffixes.values[turns.ravel()]), others)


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
