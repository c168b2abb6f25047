"""The ARPA format of back-off language models."""

import gzip
import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from reordermt._core.errors import InputError
from reordermt._core.spilling import in_pieces
from reordermt._corpus.reading import raw_lines
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.ngrams import END, MARKERS, START, UNKNOWN, NgramLists, Ngrams

LN_10 = math.log(10)
NEVER = -100.0  # log10 probability of the unknown word in a closed-vocabulary model, as in KenLM
SPELT_MARKERS = ("<unk>", "<s>", "</s>")
_CAPITAL_UNKNOWN = "<UNK>"  # as some toolkits spell it
# A word spelt like a marker gets one more backslash in front, which reading takes off again.
_LIKE_MARKER = re.compile(r"\\*(<unk>|<UNK>|<s>|</s>)")
_COUNT = re.compile(r"ngram\s+([0-9]+)\s*=\s*([0-9]{1,18})")
_SECTION = re.compile(r"\\([0-9]{1,9})-grams:")
_FIELD = re.compile(r"[^ \t\r]+")
_REMEDY = "Give a whole ARPA text file, as lmplz or ngram-count writes it."

_Order = dict[tuple[int, ...], tuple[float, float]]  # log10 probability and back-off


def write_arpa(path: Path, model: NgramLists) -> None:
    """Write the model, gzipped."""
    words = model.vocabulary.words[len(MARKERS) :]
    spelt = [*SPELT_MARKERS, *(f"\\{w}" if _LIKE_MARKER.fullmatch(w) else w for w in words)]
    with path.open("wb") as raw, gzip.GzipFile("", "wb", 1, raw, mtime=0) as file:
        counts = (f"ngram {n}={len(ngrams.words)}\n" for n, ngrams in enumerate(model.orders, 1))
        file.write(f"\\data\\\n{''.join(counts)}".encode())
        for order, ngrams in enumerate(model.orders, 1):
            file.write(f"\n\\{order}-grams:\n".encode())
            for piece in map(Ngrams, *map(in_pieces, ngrams)):
                file.write("".join(_section(piece, spelt, order < len(model.orders))).encode())
        file.write(b"\n\\end\\\n")


def _section(ngrams: Ngrams, spelt: list[str], backoffs: bool) -> Iterator[str]:
    columns = ngrams.words, ngrams.logprob / LN_10, ngrams.backoff / LN_10
    for words, logprob, backoff in zip(*(column.tolist() for column in columns), strict=True):
        entry = f"{logprob:.7g}\t{' '.join([spelt[word] for word in words])}"
        yield f"{entry}\t{backoff:.7g}\n" if backoffs else f"{entry}\n"


def read_arpa(path: Path) -> NgramLists:
    spelt = Vocabulary(SPELT_MARKERS)
    orders = _read_orders(path, spelt)
    for marker in (START, END):
        if (marker,) not in orders[0]:
            raise InputError(f"has no unigram {SPELT_MARKERS[marker]}", _REMEDY, path)
    orders[0].setdefault((UNKNOWN,), (NEVER, 0.0))
    _restore_pruned(orders)
    arrays = [_as_arrays(order, n) for n, order in enumerate(orders, 1)]
    return NgramLists(vocabulary_of(spelt), arrays)


def vocabulary_of(spelt: Vocabulary) -> Vocabulary:
    """Our words, from a file's. Those begin with SPELT_MARKERS."""
    words = spelt.words[len(MARKERS) :]
    return Vocabulary([*MARKERS, *(w[1:] if _LIKE_MARKER.fullmatch(w) else w for w in words)])


def _read_orders(path: Path, spelt: Vocabulary) -> list[_Order]:
    declared: list[int] = []
    found: list[int] = []  # lines, not n-grams: a model may list both <unk> and <UNK>
    orders: list[_Order] = []
    for number, raw in enumerate(raw_lines(path), 1):
        line = raw.strip(" \t\r\ufeff")
        if line == "\\end\\":
            break
        if section := _SECTION.fullmatch(line):
            orders.append({})
            found.append(0)
            if int(section[1]) != len(orders):
                raise InputError(f"expected the {len(orders)}-grams", _REMEDY, path, number)
        elif not orders:
            if count := _COUNT.fullmatch(line):
                declared.append(int(count[2]))
        elif line:
            found[-1] += 1
            try:
                _read_entry(_FIELD.findall(line), orders[-1], len(orders), spelt)
            except ValueError as error:
                raise InputError(str(error), _REMEDY, path, number) from None
    if not found or found != declared:
        raise InputError(f"declares {declared} n-grams but holds {found}", _REMEDY, path)
    return orders


def _read_entry(fields: list[str], ngrams: _Order, order: int, spelt: Vocabulary) -> None:
    if len(fields) - order not in (1, 2):
        raise ValueError(f"expected a probability, {order} words and perhaps a back-off weight")
    words = fields[1 : order + 1]
    if _CAPITAL_UNKNOWN in words:
        words = [SPELT_MARKERS[UNKNOWN] if word == _CAPITAL_UNKNOWN else word for word in words]
    if order > 1 and (missing := [word for word in words if word not in spelt]):
        raise ValueError(f"'{missing[0]}' is not among the unigrams")
    numbers = [float(field) for field in (fields[0], *fields[order + 1 :], "0")]
    logprob, backoff = (max(number, NEVER) for number in numbers[:2])
    if not math.isfinite(logprob + backoff):
        raise ValueError("a number is not finite")
    ngrams[tuple(map(spelt.add, words))] = logprob, backoff


def _restore_pruned(orders: list[_Order]) -> None:
    """List the prefixes and suffixes that pruning took out, at their backed-off probability."""

    def logprob(words: tuple[int, ...]) -> float:
        if entry := orders[len(words) - 1].get(words):
            return entry[0]
        return orders[len(words) - 2].get(words[:-1], (0.0, 0.0))[1] + logprob(words[1:])

    for upper, lower in zip(orders[:0:-1], orders[-2::-1], strict=True):
        for words in upper:
            for part in (words[:-1], words[1:]):
                if part not in lower:
                    lower[part] = logprob(part), 0.0


def _as_arrays(ngrams: _Order, order: int) -> Ngrams:
    words = np.array(list(ngrams), np.int32).reshape(-1, order)
    logprob, backoff = np.array(list(ngrams.values())).reshape(-1, 2).T * LN_10
    return Ngrams(words, logprob.astype(np.float32), backoff.astype(np.float32))
