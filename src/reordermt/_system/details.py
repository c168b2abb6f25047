"""How a translation came about, as JSON. docs/report.md describes the keys."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from reordermt._core.formats import Format
from reordermt._search.derivation import Step
from reordermt._system.front_end import Source
from reordermt._system.lines.output import Output

DETAILS = Format("details", 1)
DETAILS_FILE = "details.json"


def details_of(output: Output) -> dict[str, Any]:
    def described(step: Step) -> dict[str, Any]:
        parts = [
            each
            for part in step.target
            for each in ([described(part)] if isinstance(part, Step) else output.spelt(part))
        ]
        return {"start": step.start, "end": step.end, "label": step.label, "parts": parts}

    translation = output.translation
    return {
        "source": translation.source.words,
        "target": output.bare_tokens,
        "links": output.word_links,
        "steps": list(map(described, translation.steps())),
        "preordering": _preordering(translation.source),
    }


def _preordering(source: Source) -> dict[str, Any] | None:
    if source.reordering is None:
        return None
    order, after, rules, _ = source.reordering
    if source.tree is None or after is None:
        return {"order": order}
    from reordermt._syntax.nodes import as_lists

    return {
        "order": order,
        "before": as_lists(source.tree),
        "after": as_lists(after),
        "rules": rules,
    }


def segment_lengths(details: Iterable[Mapping[str, Any]]) -> dict[str, float]:
    """How many top steps, which in stack search are phrases or templates, have each length."""
    lengths = Counter(step["end"] - step["start"] for each in details for step in each["steps"])
    return {str(length): lengths[length] for length in range(1, max(lengths, default=0) + 1)}
