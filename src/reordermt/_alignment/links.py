"""Word links, and their Pharaoh format: `source-target` pairs counted from 0, a sentence a line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from reordermt._core.arrays import Array, Ragged, offsets_of, record
from reordermt._core.errors import InputError
from reordermt._core.limits import check_fits
from reordermt._corpus.reading import normalize, raw_lines
from reordermt._corpus.streams import BATCH, batches

LINK = record(source="i2", target="i2")
_DIGITS = 4  # of a position in a file
_LINK_TEXT = re.compile(rf"([0-9]{{1,{_DIGITS}}})-([0-9]{{1,{_DIGITS}}})")
_PLACES = 1 << 15  # that LINK can hold
_ZERO, _DASH, _SPACE, _LINE_END = b"0- \n"


def require_linkable(sentences: Ragged) -> None:
    longest = int(sentences.lengths().max(initial=0))
    check_fits(longest, "words in a sentence to align", "Split it.", LINK["source"])


def rows_between(rows: Ragged, first: int, last: int) -> Ragged:
    """A view of the rows from `first` up to `last`."""
    offsets = rows.offsets[first : last + 1]
    return Ragged(rows.values[offsets[0] : offsets[-1]], offsets - offsets[0])


def row_batches(rows: Ragged) -> Iterator[Ragged]:
    """As `batches` would cut them."""
    return (rows_between(rows, first, first + BATCH) for first in range(0, rows.size, BATCH))


def sorted_links(pairs: int, pair: Array, source: Array, target: Array) -> Ragged:
    """The distinct links of so many pairs, by source and then target."""
    keys = (pair.astype(np.int64) * _PLACES + source) * _PLACES + target
    keys.sort(kind="stable")  # which is quick if they are nearly in order
    keys = keys[np.diff(keys, prepend=-1) > 0]
    links = np.empty(len(keys), LINK)
    links["source"], links["target"] = keys // _PLACES % _PLACES, keys % _PLACES
    return Ragged(links, offsets_of(np.bincount(keys // _PLACES**2, minlength=pairs)))


def joined_links(parts: Iterable[Ragged]) -> Ragged:
    """Like `Ragged.concatenate`, but it holds no link twice."""
    values, lengths = bytearray(), [np.zeros(0, np.int64)]
    for part in parts:
        values += part.values.tobytes()
        lengths.append(part.lengths())
    return Ragged(np.frombuffer(values, LINK), offsets_of(np.concatenate(lengths)))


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
    return joined_links(link_batches(path))


def link_batches(path: Path) -> Iterator[Ragged]:
    for number, lines in enumerate(batches(raw_lines(path))):
        numbered = enumerate(lines, number * BATCH + 1)
        yield _parse_plain(lines) or Ragged.of(
            (parse_links(normalize(text), path, line) for line, text in numbered), LINK
        )


def _parse_plain(lines: Sequence[str]) -> Ragged | None:
    """All lines at once. None if they have anything but links and spaces."""
    text = np.frombuffer("\n".join([*lines, ""]).encode(errors="replace"), np.uint8)
    digits = text - np.uint8(_ZERO)
    ends = np.flatnonzero(digits > 9)  # of fields, each of which has a number or nothing
    marks, widths = text[ends], np.diff(ends, prepend=-1) - 1
    is_source = marks == _DASH
    is_target = np.roll(is_source, 1)
    is_sound = np.where(is_source, ~is_target, (marks == _SPACE) | (marks == _LINE_END))
    if widths.max() > _DIGITS or not (is_sound & ((widths > 0) == (is_source | is_target))).all():
        return None
    numbers = np.zeros(len(ends), np.int16)
    for place in range(widths.max()):
        numbers += digits[ends - 1 - place] * (widths > place) * np.int16(10**place)
    pair = np.cumsum(marks == _LINE_END)[is_source]
    return sorted_links(len(lines), pair, numbers[is_source], numbers[is_target])


def write_links(path: Path, links: Ragged) -> None:
    write_link_batches(path, row_batches(links))


def write_link_batches(path: Path, parts: Iterable[Ragged]) -> int:
    """Returns the number of links."""
    count = 0
    with path.open("wb") as file:
        for links in parts:
            file.write(_as_text(links))
            count += len(links.values)
    return count


def _as_text(links: Ragged) -> bytes:
    """Each position and line end gets a cell of eight bytes, whose padding is then dropped."""
    source, target = links.values["source"], links.values["target"]
    places = range(max(source.max(initial=0), target.max(initial=0)) + 1)
    first, second = (
        np.array([form % place for place in places], "S8").view(np.uint64)
        for form in (b" %d-", b"%d")
    )
    cells = np.stack([first[source], second[target]], axis=1).ravel()
    text = b"\n" + np.insert(cells, 2 * links.offsets[1:], _LINE_END).tobytes()
    return text.translate(None, b"\0").replace(b"\n ", b"\n")[1:]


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
    line_numbers: Sequence[int] | Array,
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
        int(line_numbers[pair[first]]),
    )


def links_between_words(
    links: Iterable[tuple[int, int]], are_words: Iterable[bool]
) -> list[tuple[int, int]]:
    """The links once the target has lost the tokens that are no words."""
    kept = (place for place, is_word in enumerate(are_words) if is_word)
    places = {old: new for new, old in enumerate(kept)}
    return [(source, places[target]) for source, target in links if target in places]
