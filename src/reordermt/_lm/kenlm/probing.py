"""KenLM's hash tables, which hold each n-gram's key but not its words.

A key is `(the suffix's key * A) ^ ((1 + the first word) * B)`, and a unigram's key is its word.
An n-gram's context and suffix are both listed one order down, and they overlap in all but a word.
So the n-grams are found again, order by order, by trying every pair that overlaps in that way.
"""

import logging

import numpy as np

from reordermt._core.arrays import Array
from reordermt._lm.kenlm.key_search import Terms, matching_pairs, pair_count
from reordermt._lm.kenlm.layout import Binary, Header, Level, Structure

_log = logging.getLogger(__name__)

_SUFFIX_FACTOR, _WORD_FACTOR = np.uint64(8978948897894561157), np.uint64(17894857484156487943)
_VOCABULARY = np.dtype([("version", "<u4"), ("words", "<u4")])
_KEY, _LOGPROB, _BACKOFF = ("key", "<u8"), ("logprob", "<f4"), ("backoff", "<f4")
_REST, _WORD = ("rest", "<f4"), ("word", "<u4")  # rest costs only guide KenLM's own search
_FREE = 0  # the key of an empty place
_MANY_PAIRS = 3e10  # about a minute's work
_SLOW = "%s: finding the %d-grams of so large a probing binary takes minutes. A trie is quicker."


def read_probing(binary: Binary, header: Header) -> list[Level]:
    words, unigrams, tables = _tables(binary, header)
    # The sign of a probability is a flag of KenLM's.
    levels = [Level.of_unigrams(-np.abs(unigrams["logprob"][:words]), unigrams["backoff"][:words])]
    keys = np.arange(words, dtype=np.uint64)
    for order, (table, count) in enumerate(zip(tables, header.counts[1:], strict=True), 2):
        entries = table[table["key"] != _FREE]
        binary.require(len(entries) >= count, f"some {order}-grams are missing")
        level, keys = _level_above(binary, order, levels[-1], keys, entries)
        levels.append(level)
    return levels


def _tables(binary: Binary, header: Header) -> tuple[int, Array, list[Array]]:
    """The number of words, the unigrams, and the hash table of each higher order."""
    binary.require(1 <= header.multiplier < 2**32, "the size of its tables is impossible")

    def table(fields: list[tuple[str, str]], entries: int) -> Array:
        places = int(np.float32(header.multiplier) * np.float32(entries))  # rounded as by KenLM
        return binary.take(fields, max(places, entries + 1))

    listed, *middle, longest = header.counts
    version, words = binary.take(_VOCABULARY, 1).item()
    binary.require_version("the vocabulary", version, 0)
    binary.require(abs(words - listed) <= 1, "its counts of words differ")  # but for <unk>
    table([_KEY, _WORD], listed)
    values = [_LOGPROB, _BACKOFF] + [_REST] * (header.structure == Structure.REST_PROBING)
    unigrams = binary.take(values, listed + 1)
    tables = [table([_KEY, *values], count) for count in middle]
    return words, unigrams, [*tables, table([_KEY, _LOGPROB], longest)]


def _level_above(
    binary: Binary, order: int, below: Level, keys_below: Array, entries: Array
) -> tuple[Level, Array]:
    """The n-grams of a table's entries, and their keys."""
    groups = 1 + int(max(below.suffix.max(initial=0), below.context.max(initial=0)))
    word_terms = (1 + below.first_word).astype(np.uint64) * _WORD_FACTOR
    contexts = Terms.of(word_terms, below.suffix, groups)
    suffixes = Terms.of(keys_below * _SUFFIX_FACTOR, below.context, groups)
    if pair_count(contexts, suffixes) > _MANY_PAIRS:
        _log.warning(_SLOW, binary.path, order)
    pairs = matching_pairs(contexts, suffixes, entries["key"])
    found = np.bincount(pairs["key"], minlength=len(entries))
    binary.require(found.all(), f"the key of a {order}-gram fits no words")
    entries = entries[pairs["key"]]
    has_backoff = "backoff" in entries.dtype.names
    backoff = entries["backoff"] if has_backoff else np.zeros(len(entries), np.float32)
    context, suffix = pairs["left"], pairs["right"]
    level = Level(below.first_word[context], context, suffix, -np.abs(entries["logprob"]), backoff)
    return level, entries["key"]
