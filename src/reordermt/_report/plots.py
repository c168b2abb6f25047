"""What each kind of figure draws."""

from collections.abc import Mapping, Sequence
from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from reordermt._report.analysis import Estimate, Results
from reordermt._report.breakdown import Breakdown
from reordermt._report.gallery import label, legend
from reordermt._report.study import Bars, System, measure_of
from reordermt._report.text import one_line

# Okabe and Ito's colours, which colour-blind readers can tell apart; markers do it in grey print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#999999")
_MARKERS = "osD^vPX*"
MOST_LINES = len(_COLOURS)
_BETTER, _WORSE, _UNSURE, _INK = "#17694f", "#b3401e", "#7c858f", "#1d2329"
_WASH = "#f5f6f8"
_ROW_INCHES = 0.26
_WIDE_RANGE = 20  # values that span this factor go on a logarithmic axis
_ROOM_FOR_TICKS = 55  # characters along the x axis

Series = Mapping[str, Mapping[float | str, Estimate]]


def _look(number: int) -> dict[str, Any]:
    rounds, place = divmod(number, MOST_LINES)
    return {"color": _COLOURS[place], "marker": _MARKERS[(place + rounds) % MOST_LINES]}


def _looks(shown: Sequence[str], everyone: Sequence[str]) -> dict[str, dict[str, Any]]:
    """A system looks the same in every figure, if there are colours enough for all."""
    names = everyone if len(everyone) <= MOST_LINES else shown
    return {name: _look(number) for number, name in enumerate(names)}


def draw_gains(axes: Axes, results: Results) -> None:
    """A row per comparison: the gain, its interval, and the paper's gain."""
    pairs = [(row, baseline) for row in results.rows for baseline in row.against]
    baselines = {baseline for _, baseline in pairs}
    shared = len(baselines) == 1
    handles = {}
    for place, (row, baseline) in enumerate(pairs):
        bleu = row.against[baseline]["bleu"]
        colour = _UNSURE if not bleu.significant else _BETTER if bleu.better else _WORSE
        if bleu.is_fair:
            axes.hlines(place, bleu.low, bleu.high, color=colour)
        fill = colour if bleu.significant else "white"
        axes.plot(bleu.gain, place, "o", color=colour, markerfacecolor=fill, markersize=6)
        published = row.system.published_gain(results.held_out.name)
        if published is not None and baseline == row.baseline:
            (handles["published gain"],) = axes.plot(published, place, "x", color=_INK)
    names = [label(row.name) + ("" if shared else f"\nover {label(over)}") for row, over in pairs]
    axes.set_yticks(range(len(pairs)), names)
    axes.set_ylim(len(pairs) - 0.4, -0.6)
    axes.axvline(0, color=_INK, linewidth=0.8, zorder=1)
    axes.set_xlabel(f"BLEU gain over {label(min(baselines))}" if shared else "BLEU gain")
    axes.grid(axis="x")
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    height = (len(pairs) + 0.5) * _ROW_INCHES * (1 if shared else 1.5)
    axes.figure.set_size_inches(3.4, height)  # type: ignore[union-attr]
    if handles:
        legend(axes, handles)


def draw_breakdown(
    axes: Axes, breakdown: Breakdown, systems: Sequence[str], everyone: Sequence[str]
) -> None:
    handles, looks = {}, _looks(systems, everyone)
    for number, name in enumerate(systems):
        values, lows, highs = zip(*breakdown.gains[name], strict=True)
        places = np.arange(len(values)) + 0.09 * (number - (len(systems) - 1) / 2)
        axes.vlines(places, lows, highs, color=looks[name]["color"], linewidth=0.9)
        (handles[name],) = axes.plot(places, values, linestyle="", **looks[name])
    for place in range(1, len(breakdown.groups), 2):
        axes.axvspan(place - 0.5, place + 0.5, color=_WASH, linewidth=0, zorder=0)
    axes.set_xlim(-0.5, len(breakdown.groups) - 0.5)
    groups = zip(breakdown.groups, breakdown.sizes, strict=True)
    axes.set_xticks(range(len(breakdown.groups)), [f"{name}\n({size:,})" for name, size in groups])
    axes.axhline(0, color=_INK, linewidth=0.8, zorder=1)
    _finish(axes, f"{breakdown.measure} (sentences)", "BLEU gain", handles)


def draw_sweep(axes: Axes, setting: str, series: Series) -> None:
    values = list(dict.fromkeys(value for points in series.values() for value in points))
    numbers = sorted(value for value in values if not isinstance(value, str))
    if len(numbers) < len(values):
        places = {value: float(place) for place, value in enumerate(values)}
    elif numbers[0] == 0 and len(numbers) > 2 and numbers[-1] >= _WIDE_RANGE * numbers[1]:
        places = {value: float(place) for place, value in enumerate(numbers)}  # 0 has no logarithm
    else:
        places = {value: float(value) for value in numbers}
        if numbers[0] > 0 and numbers[-1] >= _WIDE_RANGE * numbers[0]:
            axes.set_xscale("log")
            axes.minorticks_off()
    handles = {}
    for number, (name, points) in enumerate(series.items()):
        order = sorted(points, key=places.__getitem__)
        x, y = [places[v] for v in order], np.array([points[v].mean for v in order])
        spread = np.array([points[value].spread or 0 for value in order])
        axes.vlines(x, y - spread, y + spread, color=_look(number)["color"], linewidth=0.8)
        (handles[name],) = axes.plot(x, y, **_look(number))
    _ticks(axes, list(places.values()), [_value(value) for value in places])
    _finish(axes, setting, "BLEU", handles)


def _value(value: float | str) -> str:
    return str(value) if isinstance(value, str | bool) else f"{value:,.10g}"


def draw_curves(axes: Axes, systems: Sequence[System], everyone: Sequence[str]) -> None:
    handles, looks = {}, _looks([system.name for system in systems], everyone)
    for system in systems:
        for run in system.runs:
            (handles[system.name],) = axes.plot(
                run.curve, linewidth=1, markersize=2.5, **looks[system.name]
            )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _finish(axes, "round", f"{measure_of(systems)} on dev", handles)


def draw_bars(axes: Axes, bars: Bars) -> None:
    width = 0.8 / max(len(bars.series), 1)
    places = np.arange(len(bars.categories))
    looks = cycle(product(("", "///"), _COLOURS))
    handles = {}
    for number, (name, values) in enumerate(bars.series.items()):
        hatch, colour = next(looks)
        shifted = places - 0.4 + (number + 0.5) * width
        handles[name] = axes.bar(shifted, values, width, color=colour, hatch=hatch)
    _ticks(axes, places.tolist(), bars.categories)
    _finish(axes, bars.x_label, bars.y_label, handles if len(places) else {})


def _ticks(axes: Axes, places: Sequence[float], names: Sequence[str]) -> None:
    labels = [label(str(name)) for name in names]
    if len(labels) * (max(map(len, labels), default=0) + 1) > _ROOM_FOR_TICKS:
        axes.set_xticks(places, labels, rotation=45, ha="right", rotation_mode="anchor", size=8)
    else:
        axes.set_xticks(places, labels)


def _finish(axes: Axes, x_label: str, y_label: str, handles: dict[str, Any]) -> None:
    axes.set(xlabel=one_line(x_label), ylabel=one_line(y_label))
    axes.grid(axis="y")
    if any(handles):
        legend(axes, handles)
