"""JSON lines, or JSON: a record for each pair, or one language's texts under their keys."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from reordermt._core.errors import InputError
from reordermt._corpus.files.records import Entries, Entry
from reordermt._corpus.files.saved import Saved
from reordermt._corpus.files.tables import Row
from reordermt._corpus.reading import as_written

MAX_DEPTH, MAX_FIELDS = 30, 1000
_REMEDY = 'Give an object on each line, such as {"en": "Hello", "sw": "Habari"}.'


def json_rows(path: Path, encoding: str | None) -> list[Row]:
    """A column for each field, under a row of their names."""
    records = [(line, dict(_fields(value, path, line))) for line, value in _values(path, encoding)]
    fullest = max((record for _, record in records), key=len, default={})
    columns = list(dict.fromkeys([*fullest, *(key for _, record in records for key in record)]))
    if not 1 < len(columns) <= MAX_FIELDS:
        raise InputError(f"has {len(columns):,} fields, not 2 to {MAX_FIELDS:,}", _REMEDY, path)
    rows = [Row(line, [record.get(key, "") for key in columns]) for line, record in records]
    return [Row(0, [key[-1] for key in columns]), *rows]


def json_entries(path: Path, encoding: str | None) -> Entries:
    values = _values(path, encoding)
    if len(values) == 1:
        found = _fields(values[0][1], path, 1)
        return Entries([Entry(key, text, n) for n, (key, text) in enumerate(found, 1)], "keys")
    entries = []
    for number, (line, value) in enumerate(values):
        fields = dict(_fields(value, path, line))
        key = fields.pop(("id",), None) or fields.pop(("key",), str(number))
        entries.append(
            Entry(key, fields.get(("text",)) or max(fields.values(), key=len, default=""), line)
        )
    return Entries(entries, "ids")


def _values(path: Path, encoding: str | None) -> list[tuple[int, Any]]:
    """Each with its line. The items of one array count as lines."""
    text, decoder = Saved.read(path, encoding).text, json.JSONDecoder(strict=False, parse_int=str)
    values, place, counted, line = [], 0, 0, 1
    while True:
        while text[place : place + 1] in (" ", "\t", "\r", "\n", "\ufeff"):
            place += 1
        if place == len(text):
            break
        line, counted = line + text.count("\n", counted, place), place
        try:
            value, place = decoder.raw_decode(text, place)
        except json.JSONDecodeError as error:
            raise InputError(f"is not JSON ({error.msg})", _REMEDY, path, error.lineno) from None
        except RecursionError:
            raise _too_deep(path, line) from None
        values.append((line, value))
    is_array = len(values) == 1 and isinstance(values[0][1], list)
    return list(enumerate(values[0][1], 1)) if is_array else values


def _fields(
    value: Any, path: Path, line: int, key: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], str]]:
    if len(key) > MAX_DEPTH:
        raise _too_deep(path, line)
    if isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _fields(item, path, line, (*key, str(name)))
    elif isinstance(value, str):
        yield key or ("text",), as_written(value.encode(errors="replace").decode())


def _too_deep(path: Path, line: int) -> InputError:
    return InputError(f"nests over {MAX_DEPTH} levels", _REMEDY, path, line)
