"""KenLM's trie: each n-gram points to the run of those that extend it to the left."""

from typing import NamedTuple

import numpy as np

from reordermt._core.arrays import Array
from reordermt._lm.kenlm.layout import WORD_BYTES, Binary, Header, Level, Structure

_UNIGRAM = np.dtype([("logprob", "<f4"), ("backoff", "<f4"), ("pointer", "<u8")])
_SPARE_UNIGRAMS = 2
_QUANTIZED = Structure.QUANTIZED_TRIE, Structure.QUANTIZED_ARRAY_TRIE
_COMPRESSED = Structure.ARRAY_TRIE, Structure.QUANTIZED_ARRAY_TRIE
_QUANTIZER_VERSION, _COMPRESSION_VERSION = 2, 0
_MOST_QUANTIZED_BITS, _MOST_FIELD_BITS = 25, 57
_FLOAT_BITS, _UNSIGNED_FLOAT_BITS = 32, 31


class _Code(NamedTuple):
    """How a number is stored: as an index into some values, or else as a float's own bits."""

    bits: int
    values: Array | None = None

    def decode(self, codes: Array) -> Array:
        if self.values is not None:
            return self.values[codes]
        return codes.astype(np.uint32).view(np.float32)


class _Codes(NamedTuple):
    logprob: _Code
    backoff: _Code


_NO_BACKOFF = _Code(0)


def read_trie(binary: Binary, header: Header) -> list[Level]:
    words, *counts = header.counts
    binary.skip(WORD_BYTES * (1 + words))  # the words' hashes, after their number
    codes = _codes(binary, header)
    unigrams = binary.take(_UNIGRAM, words + _SPARE_UNIGRAMS)
    levels = [Level.of_unigrams(unigrams["logprob"][:words], unigrams["backoff"][:words])]
    pointers = unigrams["pointer"][: words + 1].astype(np.int64)
    for count, longer, code in zip(counts, [*counts[1:], None], codes, strict=True):
        fields = _packed_fields(binary, header, count, longer, code)
        first_word, suffix = fields["word"][:count], _owners(binary, pointers, count)
        context = _contexts(binary, levels[-1], first_word, suffix, words)
        logprob = -np.abs(code.logprob.decode(fields["logprob"][:count]))
        backoff = code.backoff.decode(fields["backoff"][:count])
        levels.append(Level(first_word, context, suffix, logprob, backoff))
        pointers = fields["pointer"]
    return levels


def _codes(binary: Binary, header: Header) -> list[_Codes]:
    """Those of each order above the first."""
    middle = range(len(header.counts) - 2)
    if header.structure not in _QUANTIZED:
        plain = _Codes(_Code(_UNSIGNED_FLOAT_BITS), _Code(_FLOAT_BITS))
        return [*(plain for _ in middle), plain._replace(backoff=_NO_BACKOFF)]
    version, logprob_bits, backoff_bits, *_ = binary.take("u1", WORD_BYTES).tolist()
    binary.require_version("quantisation", version, _QUANTIZER_VERSION)

    def table(bits: int) -> _Code:
        binary.require(0 < bits <= _MOST_QUANTIZED_BITS, f"it is quantised to {bits} bits")
        return _Code(bits, binary.take("<f4", 1 << bits))

    codes = [_Codes(table(logprob_bits), table(backoff_bits)) for _ in middle]
    return [*codes, _Codes(table(logprob_bits), _NO_BACKOFF)]


def _packed_fields(
    binary: Binary, header: Header, count: int, longer: int | None, code: _Codes
) -> dict[str, Array]:
    """One order's columns. They have one more row, whose pointer ends the last run."""
    rows, pointer_bits, steps = count + 1, (longer or 0).bit_length(), None
    if longer is not None and header.structure in _COMPRESSED:
        pointer_bits, steps = _pointer_steps(binary, rows, longer)
    numbers = [("logprob", code.logprob.bits), ("backoff", code.backoff.bits)]
    if header.structure in _QUANTIZED:
        numbers.reverse()
    widths = {"word": header.counts[0].bit_length(), **dict(numbers), "pointer": pointer_bits}
    fields = _unpacked(binary, rows, widths)
    if steps is not None:
        high = np.searchsorted(steps, np.arange(rows), side="right") - 1
        fields["pointer"] |= high << pointer_bits
    return fields


def _pointer_steps(binary: Binary, rows: int, highest: int) -> tuple[int, Array]:
    """How many low bits of a pointer each row holds, and the rows at which the high bits step up.

    The file does not state the split: it is the smallest, within a limit that the file gives.
    """
    start, bits = binary.position, highest.bit_length()
    version, limit = binary.take("u1", 2).tolist()
    binary.require_version("pointer compression", version, _COMPRESSION_VERSION)
    splits = range(bits, max(bits - limit, 0) - 1, -1)
    low_bits = min(splits, key=lambda low: 8 * WORD_BYTES * (highest >> low) + rows * low)
    padding = -start % WORD_BYTES
    binary.position = start + padding + WORD_BYTES
    steps = binary.take("<i8", (highest >> low_bits) + 1)
    binary.skip(WORD_BYTES - 1 - padding)  # room was left for the worst alignment
    return low_bits, steps


def _unpacked(binary: Binary, rows: int, widths: dict[str, int]) -> dict[str, Array]:
    """The columns of rows that are packed bit by bit."""
    binary.require(max(widths.values()) <= _MOST_FIELD_BITS, "its counts are impossible")
    row_bits = sum(widths.values())
    packed = binary.take("u1", -(-rows * row_bits // 8) + WORD_BYTES)
    word_at_byte: Array = np.ndarray(len(packed) - WORD_BYTES + 1, "<i8", packed, strides=(1,))
    fields, first_bits = {}, np.arange(rows) * row_bits
    for name, width in widths.items():
        fields[name] = word_at_byte[first_bits >> 3] >> (first_bits & 7) & (1 << width) - 1
        first_bits += width
    return fields


def _owners(binary: Binary, pointers: Array, count: int) -> Array:
    """The row of the level below whose run each n-gram is in."""
    is_sorted = (pointers[:-1] <= pointers[1:]).all()
    binary.require(is_sorted and pointers[0] == 0 and pointers[-1] == count, "a pointer is wrong")
    return np.repeat(np.arange(len(pointers) - 1), np.diff(pointers))


def _contexts(binary: Binary, below: Level, first_word: Array, suffix: Array, words: int) -> Array:
    """A level is sorted by suffix and first word, and a context's suffix is a suffix's context."""
    is_sorted = (np.diff(suffix * words + first_word) > 0).all()
    binary.require(is_sorted and (first_word < words).all(), "an n-gram has a wrong word")
    listed = below.suffix * words + below.first_word
    wanted = below.context[suffix] * words + first_word
    rows: Array = np.searchsorted(listed, wanted).clip(max=len(listed) - 1)
    binary.require((listed[rows] == wanted).all(), "an n-gram's context is missing")
    return rows
