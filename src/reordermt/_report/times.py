"""The part of the page that differs from run to run. It is filled in without the rest."""

from collections.abc import Sequence
from html import escape

from reordermt._report.study import Step
from reordermt._report.text import counted

_START, _END = "<!--times-->", "<!--/times-->"  # as in the template; users' text is escaped
_SHOWN = 8


def fill_times(page: str, steps: Sequence[Step]) -> str:
    """The page with these steps in place of those that it had."""
    start, end = page.index(_START) + len(_START), page.index(_END)
    return page[:start] + (_section(steps) if steps else "") + page[end:]


def _section(steps: Sequence[Step]) -> str:
    ran, cached = [s for s in steps if not s.cached], [s for s in steps if s.cached]
    sentences = [f"This run did {counted(len(ran), 'step')} in {_total(ran)}, added up."]
    if not ran:
        sentences = ["This run had nothing to compute."]
    if cached:
        saved = f", which saved {_total(cached)}" if any(s.seconds for s in cached) else ""
        sentences.append(f"The cache supplied {counted(len(cached), 'step')}{saved}.")
    parts = ['<section id="time"><h2>Time</h2>', f"<p>{' '.join(sentences)}</p>"]
    if len(steps) > _SHOWN:
        longest = sorted(steps, key=lambda step: -(step.seconds or 0))[:_SHOWN]
        summary = f"<summary>All {len(steps):,} steps</summary>"
        parts += ["<h3>The longest steps</h3>", _table(longest)]
        parts.append(f'<details class="long">{summary}{_table(steps)}</details>')
    else:
        parts.append(_table(steps))
    return "\n".join([*parts, "</section>"])


def _table(steps: Sequence[Step]) -> str:
    longest = max(step.seconds or 0 for step in steps) or 1
    head = (
        '<thead><tr><th class="name">step<th>time<th class="bar"><th>peak MB<th class="name">from'
    )
    rows = "\n".join(_row(step, longest) for step in steps)
    return f'<div class="scroll"><table>{head}<tbody>\n{rows}</table></div>'


def _row(step: Step, longest: float) -> str:
    time = "" if step.seconds is None else _duration(step.seconds)
    memory = "" if step.peak_mb is None else f"{step.peak_mb:,.0f}"
    width = f"width:{100 * (step.seconds or 0) / longest:.0f}%"
    return (
        f'<tr><td class="name">{escape(step.title)}<td>{time}'
        f'<td class="bar"><i class="{"cached" * step.cached}" style="{width}"></i>'
        f'<td>{memory}<td class="name">{"cache" if step.cached else "this&nbsp;run"}'
    )


def _total(steps: Sequence[Step]) -> str:
    return _duration(sum(step.seconds or 0 for step in steps))


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.1f} s"
    return f"{seconds / 60:.1f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
