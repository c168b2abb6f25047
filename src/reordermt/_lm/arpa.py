"""The ARPA format of back-off language models."""

import gzip
import math
import re
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from reordermt._core.arrays import Array
from reordermt._core.errors import InputError
from reordermt._core.spilling import Budget, Spool, in_pieces
from reordermt._corpus.reading import raw_lines
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.ngrams import END, MARKERS, START, UNKNOWN, NgramLists, Ngrams
from reordermt._lm.pruned import pruned_parts

LN_10 = math.log(10)
NEVER = -100.0  # log10 probability of the unknown word in a closed-vocabulary model, as in KenLM
SPELT_MARKERS = ("<unk>", "<s>", "</s>")
_CAPITAL_UNKNOWN = "<UNK>"  # as some toolkits spell it
# A word spelt like a marker gets one more backslash in front, which reading takes off again.
_LIKE_MARKER = re.compile(r"\\*(<unk>|<UNK>|<s>|</s>)")
_COUNT = re.compile(r"ngram\s+([0-9]+)\s*=\s*([0-9]{1,18})")
_SECTION = re.compile(r"\\([0-9]{1,9})-grams:")
_REMEDY = "Give a whole ARPA text file, as lmplz or ngram-count writes it."
_BATCH = 1 << 15  # entries
_SPOOLED_SHARE = 16  # a file has many lists, and each is read only a few times


def write_arpa(path: Path, model: NgramLists) -> None:
    """Write the model, gzipped."""
    words = model.vocabulary.words[len(MARKERS) :]
    escaped = (f"\\{word}" if _LIKE_MARKER.fullmatch(word) else word for word in words)
    spelt = np.array([*SPELT_MARKERS, *escaped], object)
    with path.open("wb") as raw, gzip.GzipFile("", "wb", 1, raw, mtime=0) as file:
        counts = (f"ngram {n}={len(ngrams.words)}\n" for n, ngrams in enumerate(model.orders, 1))
        file.write(f"\\data\\\n{''.join(counts)}".encode())
        for order, ngrams in enumerate(model.orders, 1):
            file.write(f"\n\\{order}-grams:\n".encode())
            for piece in ngrams.pieces():
                file.write("".join(_entries(piece, spelt, order < len(model.orders))).encode())
        file.write(b"\n\\end\\\n")


def _entries(ngrams: Ngrams, spelt: Array, backoffs: bool) -> Iterator[str]:
    entry = "%.7g\t" + " ".join(["%s"] * ngrams.words.shape[1]) + "\t%.7g" * backoffs + "\n"
    columns = [ngrams.logprob / LN_10, *spelt[ngrams.words.T], *[ngrams.backoff / LN_10] * backoffs]
    return map(entry.__mod__, zip(*(column.tolist() for column in columns), strict=True))


def read_arpa(path: Path, budget: Budget | None = None) -> NgramLists:
    spelt = Vocabulary(SPELT_MARKERS)
    budget = (budget or Budget()).shared_by(_SPOOLED_SHARE)
    sections = _read_sections(path, spelt, budget)
    unigrams = sections[0].ngrams().words
    for marker in (START, END):
        if marker not in unigrams:
            raise InputError(f"has no unigram {SPELT_MARKERS[marker]}", _REMEDY, path)
    if UNKNOWN not in unigrams:
        sections[0].add([UNKNOWN], NEVER, 0.0)
    lacking = pruned_parts([section.ngrams() for section in sections])
    orders = []
    for parts in lacking:
        section = sections.pop(0)  # so that its longer numbers leave the disk
        section.extend(parts)
        words, logprob, backoff = section.ngrams()
        orders.append(Ngrams(words, _natural(logprob, budget), _natural(backoff, budget)))
    return NgramLists(vocabulary_of(spelt), orders)


def _natural(logarithms: Array, budget: Budget) -> Array:
    natural = Spool(np.float32, budget)
    for piece in in_pieces(logarithms):
        natural.add(piece * LN_10)
    return np.asarray(natural.whole())


class _Section:
    """The entries of one order, with the file's own logarithms. They spill."""

    def __init__(self, order: int, budget: Budget) -> None:
        self.order = order
        self._columns = [Spool(kind, budget) for kind in ((np.int32, (order,)), "f8", "f8")]
        self._words, self._numbers = array("i"), array("d")

    def __len__(self) -> int:
        return len(self._columns[0]) + len(self._words) // self.order

    def add(self, words: list[int], logprob: float, backoff: float) -> None:
        self._words.fromlist(words)
        self._numbers.fromlist([logprob, backoff])
        if len(self._words) >= _BATCH * self.order:
            self._flush()

    def extend(self, ngrams: Ngrams) -> None:
        for column, values in zip(self._columns, ngrams, strict=True):
            column.add(values)

    def ngrams(self) -> Ngrams:
        self._flush()
        return Ngrams(*(np.asarray(column.whole()) for column in self._columns))

    def _flush(self) -> None:
        words = np.array(self._words, np.int32).reshape(-1, self.order)
        self.extend(Ngrams(words, *np.array(self._numbers).reshape(-1, 2).T))
        del self._words[:], self._numbers[:]


def vocabulary_of(spelt: Vocabulary) -> Vocabulary:
    """Our words, from a file's. Those begin with SPELT_MARKERS."""
    words = spelt.words[len(MARKERS) :]
    return Vocabulary([*MARKERS, *(w[1:] if _LIKE_MARKER.fullmatch(w) else w for w in words)])


def _read_sections(path: Path, spelt: Vocabulary, budget: Budget) -> list[_Section]:
    declared: list[int] = []
    sections: list[_Section] = []
    ids = {word: spelt.add(word) for word in SPELT_MARKERS} | {_CAPITAL_UNKNOWN: UNKNOWN}
    for number, raw in enumerate(raw_lines(path), 1):
        line = raw.strip(" \t\r\ufeff")
        if line == "\\end\\":
            break
        if line.startswith("\\") and (heading := _SECTION.fullmatch(line)):
            sections.append(_Section(len(sections) + 1, budget))
            if int(heading[1]) != len(sections):
                raise InputError(f"expected the {len(sections)}-grams", _REMEDY, path, number)
        elif not sections:
            if count := _COUNT.fullmatch(line):
                declared.append(int(count[2]))
        elif line:
            try:
                _read_entry(_fields(line), sections[-1], ids, spelt)
            except ValueError as error:
                raise InputError(str(error), _REMEDY, path, number) from None
    found = [len(section) for section in sections]
    if not found or found != declared:
        raise InputError(f"declares {declared} n-grams but holds {found}", _REMEDY, path)
    return sections


def _fields(line: str) -> list[str]:
    """Other white space can be part of a word."""
    fields = line.replace("\t", " ").replace("\r", " ").split(" ")
    return list(filter(None, fields)) if "" in fields else fields


def _read_entry(
    fields: list[str], section: _Section, ids: dict[str, int], spelt: Vocabulary
) -> None:
    order = section.order
    if len(fields) - order not in (1, 2):
        raise ValueError(f"expected a probability, {order} words and perhaps a back-off weight")
    if order == 1 and fields[1] not in ids:
        ids[fields[1]] = spelt.add(fields[1])
    try:
        words = [ids[word] for word in fields[1 : order + 1]]
    except KeyError as error:
        raise ValueError(f"'{error.args[0]}' is not among the unigrams") from None
    logprob = max(float(fields[0]), NEVER)
    backoff = max(float(fields[-1]), NEVER) if len(fields) > order + 1 else 0.0
    if not math.isfinite(logprob + backoff):
        raise ValueError("a number is not finite")
    section.add(words, logprob, backoff)
