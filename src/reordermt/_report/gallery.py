"""Figures in one style, saved as SVG and PDF with the same bytes each time."""

import warnings
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reordermt._report.text import FileNames, one_line

_SIZE = (4.0, 2.3)  # of the axes, in inches: legible on a phone, and in a column of a paper
_LONGEST_LABEL = 36
_STYLE: dict[str, Any] = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans"],  # ships with matplotlib, so every machine measures alike
    "text.parse_math": False,  # a `$` in a name is a dollar
    "svg.fonttype": "none",
    "svg.hashsalt": "reordermt",
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#8a929b",
    "axes.axisbelow": True,
    "xtick.color": "#8a929b",
    "ytick.color": "#8a929b",
    "xtick.labelcolor": "#1d2329",
    "ytick.labelcolor": "#1d2329",
    "grid.color": "#e6e9ec",
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
}


class Plot(NamedTuple):
    title: str
    note: str
    name: str  # of its files
    address: str  # the SVG, as a data URL


class Gallery:
    def __init__(self, folder: Path) -> None:
        self._folder, self._names = folder, FileNames()

    def add(self, title: str, note: str, draw: Callable[..., None], *data: Any) -> Plot:
        """Save what `draw(axes, *data)` draws."""
        name = self._names.of(title)
        svg, pdf = self._folder / f"{name}.svg", self._folder / f"{name}.pdf"
        self._folder.mkdir(exist_ok=True)
        # "default" sets the user's matplotlibrc aside.
        with style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            figure = Figure(_SIZE)
            draw(figure.add_axes((0, 0, 1, 1)), *data)
            box = figure.get_tightbbox().padded(0.05)
            figure.savefig(svg, bbox_inches=box, metadata={"Date": None})
            figure.savefig(pdf, bbox_inches=box, metadata={"CreationDate": None})
        address = f"data:image/svg+xml;base64,{b64encode(svg.read_bytes()).decode()}"
        return Plot(title, note, name, address)


def label(text: str) -> str:
    """A name, shortened in the middle, since names in a family differ at their ends."""
    text, half = one_line(text), _LONGEST_LABEL // 2
    return text if len(text) <= _LONGEST_LABEL else f"{text[: half - 1]}…{text[-half:]}"


def legend(axes: Axes, handles: dict[str, Any]) -> None:
    """Above the axes. Names are set afterwards: matplotlib may hide those that start with `_`."""
    names = [label(name) for name in handles]
    columns = max(min(64 // (max(map(len, names)) + 7), 4), 1)
    box = axes.legend(
        list(handles.values()),
        ["name"] * len(names),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        fontsize=8,
        borderpad=0,
        columnspacing=1.2,
        handlelength=1.6,
    )
    for text, name in zip(box.get_texts(), names, strict=True):
        text.set_text(name)
