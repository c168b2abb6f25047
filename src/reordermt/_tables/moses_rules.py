"""Moses's rule, phrase and reordering tables."""

import math
import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reordermt._alignment.links import LINK, parse_links
from reordermt._core.arrays import Array, Ragged, offsets_of
from reordermt._core.errors import InputError
from reordermt._core.limits import check_fits
from reordermt._corpus.reading import normalize, raw_lines
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._tables.grammar import MAX_SYMBOLS, Grammar, rules_of
from reordermt._tables.orientation import DIRECTIONS, ORIENTATIONS
from reordermt._tables.prefix_tree import build_tree
from reordermt._tables.symbols import MAX_GAPS, gap_symbol

_FLOOR = -100.0  # Moses's log of 0
GAP, LEFT_SIDE = "[X][X]", "[X]"
_LABELLED = re.compile(r"\[[^\]]+\]\[[^\]]+\]")
_ORIENTATION = re.compile(r"\{\{Orientation ([^}]*)\}\}")
_OLDEST_FIELDS = 5  # source, target, links each way such as `(0) (1,2)`, and only then scores
_REMEDY = "Give a text table as Moses's train-model.perl writes it."

_Side = tuple[int, ...]
_Links = list[tuple[int, int]]


class TableLine(NamedTuple):
    number: int
    source: str
    target: str
    scores: list[float]  # logarithms
    links: str
    rest: str


class ReorderingTable(NamedTuple):
    path: Path
    by_target: bool  # or by the source phrase alone
    columns: Sequence[int | None]  # which of its scores each direction and orientation has, if any


def table_lines(path: Path, scores: int, min_fields: int = 4) -> Iterator[TableLine]:
    for number, line in enumerate(raw_lines(path), 1):
        fields = line.split("|||", 4)
        if len(fields) == 1 and not line.strip():
            continue
        if len(fields) < min_fields:
            cause = "expected `source ||| target ||| scores ||| links`"
            raise InputError(cause, _REMEDY, path, number)
        if len(fields) == _OLDEST_FIELDS and fields[2].startswith(" ("):
            fields = [*fields[:2], fields[-1]]
        logs = _logs(fields[2], scores, path, number)
        source, target = fields[0].strip(" \ufeff"), fields[1].strip(" ")
        yield TableLine(number, source, target, logs, "".join(fields[3:4]), "".join(fields[4:]))


def _logs(text: str, expected: int, path: Path, line: int) -> list[float]:
    probabilities = _numbers(text, expected, path, line)
    return [max(math.log(p), _FLOOR) if p > 0 else _FLOOR for p in probabilities]


def _numbers(text: str, expected: int, path: Path, line: int) -> list[float]:
    try:
        numbers = [float(item) for item in text.split()]
    except ValueError:
        numbers = []
    if len(numbers) != expected or not math.isfinite(sum(numbers)):
        cause = f"expected {expected} numbers, found '{text.strip()[:80]}'"
        raise InputError(cause, _REMEDY, path, line)
    return numbers


def read_rule_table(path: Path, scores: int, orientation: bool) -> Grammar:
    """A grammar from a table with one non-terminal, X.

    Its orientation "counts" are the table's probabilities, to be used without smoothing.
    """
    orientations = array("f")

    def lines() -> Iterator[TableLine]:
        for line in table_lines(path, scores):
            if orientation:
                orientations.extend(_read_orientation(line, path))
            yield line

    grammar, line_of_row = _read_table(path, lines(), _read_source, _read_target)
    if not orientation:
        return grammar
    grammar.rules["orientation"] = line_of_row
    counts = np.array(orientations).reshape(-1, DIRECTIONS, ORIENTATIONS)
    return grammar._replace(orientation_counts=counts)


def read_phrase_table(
    path: Path,
    scores: int,
    reordering_tables: Sequence[ReorderingTable],
    max_words: int = MAX_SYMBOLS,
) -> tuple[Grammar, list[Array]]:
    """A phrase table, and its rows' log probabilities in each reordering table; 0 where absent."""
    numbers: dict[tuple[str, str], int] = {}

    def lines() -> Iterator[TableLine]:
        every = table_lines(path, scores, min_fields=3)
        for number, line in enumerate(x for x in every if _is_within(x.source, max_words)):
            numbers[line.source, line.target] = number
            yield line

    table, line_of_row = _read_table(path, lines(), _read_phrase_source, _read_phrase_target)
    reordering = (_read_reordering(other, numbers, len(line_of_row)) for other in reordering_tables)
    return table, [part[line_of_row].reshape(-1, DIRECTIONS, ORIENTATIONS) for part in reordering]


def _is_within(phrase: str, max_words: int) -> bool:
    return phrase.count(" ") < max_words or len(phrase.split()) <= max_words


def _read_reordering(
    table: ReorderingTable, numbers: dict[tuple[str, str], int], phrases: int
) -> Array:
    """For each line of the phrase table."""
    count = len(set(table.columns) - {None})
    logprobs = np.zeros((phrases, count + 1), np.float32)  # the last column stays 0
    if table.by_target:
        for line in table_lines(table.path, count, min_fields=3):
            if (number := numbers.get((line.source, line.target))) is not None:
                logprobs[number, :count] = line.scores
    else:
        by_source = dict(_source_lines(table.path, count))
        for (source, _), number in numbers.items():
            logprobs[number, :count] = by_source.get(source, 0)
    return logprobs[:, [count if column is None else column for column in table.columns]]


def _source_lines(path: Path, scores: int) -> Iterator[tuple[str, list[float]]]:
    for number, line in enumerate(raw_lines(path), 1):
        if line.strip():
            fields = line.split("|||")
            yield fields[0].strip(" \ufeff"), _logs(fields[-1], scores, path, number)


def _read_table(
    path: Path,
    lines: Iterable[TableLine],
    source_reader: Callable[[Vocabulary, str], _Side],
    target_reader: Callable[[Vocabulary, str, _Side, _Links], _Side],
) -> tuple[Grammar, Array]:
    """The table, and which of the lines each of its rows came from."""
    source_vocabulary, target_vocabulary = Vocabulary(), Vocabulary()
    read_source = lru_cache(1)(partial(source_reader, source_vocabulary))  # tables are sorted
    link_patterns: dict[str, tuple[int, _Links]] = {}
    sources: dict[_Side, int] = {}
    targets: dict[_Side, int] = {}
    ids, logs = array("i"), array("f")
    for line in lines:
        if line.links not in link_patterns:
            links = parse_links(line.links, path, line.number)
            link_patterns[line.links] = len(link_patterns), links
        pattern, links = link_patterns[line.links]
        try:
            source = read_source(line.source)
            target = target_reader(target_vocabulary, line.target, source, links)
        except InputError as error:
            raise InputError(error.cause, error.remedy, path, line.number) from None
        except ValueError as error:
            raise InputError(str(error), _REMEDY, path, line.number) from None
        ids.append(sources.setdefault(source, len(sources)))
        ids.extend((targets.setdefault(target, len(targets)), pattern))
        logs.extend(line.scores)
    if not sources:
        raise InputError("holds no rules", _REMEDY, path)
    check_fits(len(ids) // 3, f"rules in {path}", "Filter or prune the table first.")

    source_sides, target_sides = Ragged.of(sources), Ragged.of(targets)
    tree, node_of_source = build_tree(source_sides)
    table = np.array(ids).reshape(-1, 3)
    order = np.argsort(node_of_source[table[:, 0]], kind="stable")
    source_of, target_of, links_of = table[order].T
    rules = rules_of(source_sides, source_of, target_sides, target_of)
    rules["links"] = links_of
    none = np.zeros((1, DIRECTIONS, ORIENTATIONS), np.float32)
    grammar = Grammar(
        source_vocabulary,
        target_vocabulary,
        tree,
        offsets_of(np.bincount(node_of_source[source_of], minlength=len(tree.symbol))),
        rules,
        np.array(logs).reshape(len(rules), -1)[order],
        target_sides,
        Ragged.of((links for _, links in link_patterns.values()), LINK),
        none,
        none[0].astype(np.float64),
    )
    return grammar, order


def _as_input(word: str) -> str:
    """Input is normalised, so a source word can only match if it is too."""
    normal = word if word.isascii() else normalize(word)
    return normal if normal and " " not in normal else word


def _read_phrase_source(vocabulary: Vocabulary, side: str) -> _Side:
    return _read_words(vocabulary, " ".join(map(_as_input, side.split(" "))))


def _read_words(vocabulary: Vocabulary, side: str) -> _Side:
    words = tuple(vocabulary.add(word) for word in side.split(" ") if word)
    if not 0 < len(words) <= MAX_SYMBOLS:
        raise ValueError(f"a phrase is empty, or has over {MAX_SYMBOLS} words")
    return words


def _read_phrase_target(vocabulary: Vocabulary, side: str, source: _Side, links: _Links) -> _Side:
    target = _read_words(vocabulary, side) if side else ()
    _require_inside(links, len(source), len(target))
    return target


def _require_inside(links: _Links, source_length: int, target_length: int) -> None:
    for i, j in links:
        if i >= source_length or j >= target_length:
            raise ValueError(f"the link {i}-{j} lies outside the rule")


def _symbols(side: str) -> list[str]:
    *symbols, left_side = [symbol for symbol in side.split(" ") if symbol] or [""]
    if left_side != LEFT_SIDE:
        raise ValueError(f"a side ends in '{left_side}', not in the non-terminal {LEFT_SIDE}")
    if len(symbols) > MAX_SYMBOLS:
        raise ValueError(f"a side has over {MAX_SYMBOLS} symbols")
    for symbol in symbols:
        if symbol[0] == "[" and symbol != GAP and _LABELLED.fullmatch(symbol):
            raise ValueError(f"the labelled non-terminal {symbol} is not supported")
    return symbols


def _read_source(vocabulary: Vocabulary, side: str) -> _Side:
    symbols = list(map(_as_input, _symbols(side)))
    if symbols.count(GAP) > MAX_GAPS or symbols in ([], [GAP]):
        raise ValueError(f"a source side is empty, is one gap alone, or has over {MAX_GAPS} gaps")
    gaps = map(gap_symbol, range(MAX_GAPS))
    return tuple(next(gaps) if symbol == GAP else vocabulary.add(symbol) for symbol in symbols)


def _read_target(vocabulary: Vocabulary, side: str, source: _Side, links: _Links) -> _Side:
    symbols = _symbols(side)
    target = [None if symbol == GAP else vocabulary.add(symbol) for symbol in symbols]
    gaps = []
    _require_inside(links, len(source), len(target))
    for i, j in links:
        if (source[i] < 0) != (symbols[j] == GAP):
            raise ValueError(f"the link {i}-{j} joins a word and a gap")
        if source[i] < 0:
            target[j] = source[i]
            gaps.append(source[i])
    if None in target or gaps != [s for s in source if s < 0] or len(gaps) != symbols.count(GAP):
        raise ValueError("the links do not pair the gaps one to one")
    return tuple(target)  # type: ignore[arg-type]


def _read_orientation(line: TableLine, path: Path) -> list[float]:
    """Moses splits the discontinuous class into left and right, and scores their sum."""
    found = _ORIENTATION.search(line.rest)
    if not found:
        remedy = "Train with -phrase-orientation, or take PhraseOrientationFeature out."
        raise InputError("has no {{Orientation ...}} property", remedy, path, line.number)
    m1, s1, left1, right1, m2, s2, left2, right2 = _numbers(found[1], 8, path, line.number)
    return [max(p, 1e-37) for p in (m1, s1, left1 + right1, m2, s2, left2 + right2)]
