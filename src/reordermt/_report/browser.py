"""The sentence browser's data, in compressed parcels that the page unpacks when it needs them."""

import json
import zlib
from base64 import b64encode
from collections.abc import Sequence
from typing import Any, NamedTuple

from reordermt._evaluation.metrics import METRICS
from reordermt._report.analysis import Results
from reordermt._report.breakdown import reordering_percentages
from reordermt._report.study import HeldOut, Output
from reordermt._report.text import listed

_MOST_NAMED = 5


class Browser(NamedTuple):
    contents: dict[str, Any]
    parcels: dict[str, str]  # by the id of the element that holds each
    omissions: list[str]


class _Parcels:
    """Takes parcels until one does not fit, so that what is left out is never even packed."""

    def __init__(self, room: int) -> None:
        self.packed: dict[str, str] = {}
        self._room = room

    @property
    def full(self) -> bool:
        return self._room < 0

    def add(self, key: str, content: Any) -> None:
        text = json.dumps(content, ensure_ascii=False, separators=(",", ":"))
        packed = b64encode(zlib.compress(text.encode())).decode()
        self._room -= len(packed)
        if not self.full:
            self.packed[key] = packed


def browser_of(results: Sequence[Results], room: int) -> Browser:
    """The first run of each system, in at most `room` bytes.

    The test sets' outputs go in first, then their details, then the same of the dev set.
    """
    parcels, omissions = _Parcels(room), []
    for dev in (False, True):
        sets = [(n, each) for n, each in enumerate(results) if each.held_out.dev == dev]
        for number, each in sets:
            if not parcels.full:
                parcels.add(f"set-{number}", _sentences(each.held_out))
            omissions += _pack(parcels, "outputs", number, each)
        for number, each in sets:
            omissions += _pack(parcels, "details", number, each)
    contents = {
        "systems": [row.name for row in results[0].rows],
        "sets": [_describe(each) for each in results],
    }
    return Browser(contents, parcels.packed, omissions)


def _opening_pair(results: Results) -> tuple[int, int]:
    """The best system that has a baseline, after that baseline."""
    names, ranked = [row.name for row in results.rows], results.ranked()
    best = next((row for row in ranked if row.against), ranked[0])
    return names.index(best.baseline or names[0]), names.index(best.name)


def _describe(results: Results) -> dict[str, Any]:
    metrics = [(key, METRICS[key]) for key in results.signatures if METRICS[key].direction]
    return {
        "name": results.held_out.name,
        "pair": _opening_pair(results),
        "metrics": [{"key": k, "title": m.title, "direction": m.direction} for k, m in metrics],
    }


def _sentences(held_out: HeldOut) -> dict[str, Any]:
    percentages = reordering_percentages(held_out)
    content = {
        "source": held_out.source,
        "references": held_out.references,
        "reordering": None if percentages is None else percentages.tolist(),
    }
    aligned = (held_out.source_tokens, held_out.reference_tokens, held_out.reference_links)
    if all(part is not None for part in aligned):
        content["aligned"] = aligned
    return content


def _pack(parcels: _Parcels, kind: str, number: int, results: Results) -> list[str]:
    """Add one kind of parcel for each system, and say for which there was no room."""
    name, missing = results.held_out.name, []
    for system in dict.fromkeys([*_opening_pair(results), *range(len(results.rows))]):
        output = results.rows[system].system.runs[0].outputs[name]
        if kind == "details" and output.details is None:
            continue
        if not parcels.full:
            content = _outputs(output) if kind == "outputs" else list(output.details or ())
            parcels.add(f"{kind}-{number}-{system}", content)
        if parcels.full:
            missing.append(results.rows[system].name)
    if not missing:
        return []
    whose = listed(missing) if len(missing) <= _MOST_NAMED else f"{len(missing)} systems"
    return [f"the {'outputs' if kind == 'outputs' else 'derivations'} of {whose} on {name}"]


def _outputs(output: Output) -> dict[str, Any]:
    scores = {
        name: METRICS[name].sentence_score(rows).round(2).tolist()
        for name, rows in output.scored.statistics.items()
        if METRICS[name].direction
    }
    return {"lines": output.lines, "scores": scores}
