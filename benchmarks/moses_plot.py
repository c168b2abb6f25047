"""Model score against speed, a panel for each table that moses_decoding.py saved.

python benchmarks/moses_plot.py PLOT TSV [TSV ...]
"""

import argparse
from pathlib import Path

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

STYLES = {"reordermt": ("#0072b2", "o"), "moses2": ("#d55e00", "s"), "moses": ("#555555", "^")}


def draw(axes: mpl.axes.Axes, table: pd.DataFrame, title: str) -> None:
    named = table[table.program == "moses"].pop_limit
    for name, (colour, marker) in STYLES.items():
        runs = table[table.program == name]
        axes.plot(runs.words_per_second, runs.score, color=colour, marker=marker, ms=4, label=name)
        for run in runs[runs.pop_limit.isin(named)].itertuples():
            place = {"xytext": (4, 4), "textcoords": "offset points"}
            axes.annotate(run.pop_limit, (run.words_per_second, run.score), size=7, **place)
    axes.set(xscale="log", title=title, xlabel="words a second", ylabel="mean model score")
    axes.margins(0.1)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(alpha=0.3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    parser.add_argument("plot", type=Path)
    parser.add_argument("tables", type=Path, nargs="+", help="each is titled by its file's name")
    args = parser.parse_args()
    rows = (len(args.tables) + 1) // 2
    figure = Figure(figsize=(9, 3.2 * rows), layout="constrained")
    for number, path in enumerate(args.tables, 1):
        draw(figure.add_subplot(rows, 2, number), pd.read_csv(path, sep="\t"), path.stem)
    figure.axes[0].legend(title="numbers are pop limits", fontsize=8, title_fontsize=8)
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "speed"}):
        figure.savefig(args.plot, metadata={"Date": None})


if __name__ == "__main__":
    main()
