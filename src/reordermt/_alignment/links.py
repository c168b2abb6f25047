"""Word links, and their Pharaoh format: `source-target` pairs counted from 0, a sentence a line."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from reordermt._core.arrays import Array, Ragged, record
from reordermt._core.errors import InputError
from reordermt._corpus.reading import normalize, raw_lines, write_lines

LINK = record(source="i2", target="i2")
_LINK_TEXT = re.compile(r"([0-9]{1,4})-([0-9]{1,4})")
_BATCH = 10_000  # lines whose links are Python objects at a time


def parse_links(text: str, file: Path, line: int) -> list[tuple[int, int]]:
    """The distinct links of one line, sorted."""
    links = set()
    for item in text.split():
        match = _LINK_TEXT.fullmatch(item)
        if not match:
            remedy = "Write links as `source-target`, counted from 0, such as `0-0 2-1`."
            raise InputError(f"'{item[:40]}' is not a link", remedy, file, line)
        links.add((int(match[1]), int(match[2])))
    return sorted(links)


def format_links(links: Iterable[tuple[int, int]]) -> str:
    return " ".join(f"{source}-{target}" for source, target in links)


def read_links(path: Path) -> Ragged:
    lines, batches = enumerate(raw_lines(path), 1), [Ragged.of([], LINK)]
    while batch := list(islice(lines, _BATCH)):
        batches.append(Ragged.of((parse_links(normalize(t), path, n) for n, t in batch), LINK))
    return Ragged.concatenate(batches)


def write_links(path: Path, links: Ragged) -> None:
    write_lines(path, (format_links(links.row(pair).tolist()) for pair in range(links.size)))


def permute_links(links: Ragged, orders: Ragged) -> Ragged:
    """The links of reordered sources. An order lists the old positions in their new order."""
    sentence = orders.row_of_value()
    new_place = np.empty(len(orders.values), np.int64)
    new_place[orders.offsets[sentence] + orders.values] = (
        np.arange(len(sentence)) - orders.offsets[sentence]
    )
    moved, pair = links.values.copy(), links.row_of_value()
    moved["source"] = new_place[orders.offsets[pair] + moved["source"]]
    return Ragged(moved[np.lexsort((moved["target"], moved["source"], pair))], links.offsets)


def require_inside(
    links: Ragged,
    source_lengths: Array,
    target_lengths: Array,
    file: Path,
    line_numbers: Sequence[int],
) -> None:
    """Refuse a link that points outside its sentence, with a guess at the reason."""
    pair = links.row_of_value()
    source, target = links.values["source"], links.values["target"]

    def outside(source: Array, target: Array) -> Array:
        return (source >= source_lengths[pair]) | (target >= target_lengths[pair])

    wrong = np.flatnonzero(outside(source, target))
    if not len(wrong):
        return
    if not outside(target, source).any():
        remedy = "Every link would fit the other way round: swap them to `source-target`."
    elif min(source.min(), target.min()) > 0 and not outside(source - 1, target - 1).any():
        remedy = "The links seem to count from 1: count from 0."
    else:
        remedy = "Check that the links were made for this text, with these tokens."
    first = wrong[0]
    raise InputError(
        f"the link {source[first]}-{target[first]} lies outside a pair of "
        f"{source_lengths[pair[first]]} source and {target_lengths[pair[first]]} target words",
        remedy,
        file,
        line_numbers[pair[first]],
    )


def links_between_words(
    links: Iterable[tuple[int, int]], are_words: Iterable[bool]
) -> list[tuple[int, int]]:
    """The links once the target has lost the tokens that are no words."""
    kept = (place for place, is_word in enumerate(are_words) if is_word)
    places = {old: new for new, old in enumerate(kept)}
    return [(source, places[target]) for source, target in links if target in places]
