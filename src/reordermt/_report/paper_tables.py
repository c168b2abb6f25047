"""The score tables as Markdown and as LaTeX."""

from collections.abc import Mapping

from reordermt._report.score_table import Cell, ScoreTable
from reordermt._report.text import NAME_COLUMNS, latex, markdown


def markdown_tables(tables: Mapping[str, ScoreTable]) -> str:
    return "\n".join(_markdown_table(name, table) for name, table in tables.items())


def latex_tables(tables: Mapping[str, ScoreTable]) -> str:
    floats = [_latex_table(name, table) for name, table in tables.items()]
    return "\n".join(["% Needs \\usepackage{booktabs}.", *floats])


def _markdown_table(name: str, table: ScoreTable) -> str:
    rows = [
        list(table.columns),
        [":--" if heading in NAME_COLUMNS else "--:" for heading in table.columns],
        *(map(_markdown_cell, table.columns, row) for row in table.rows()),
    ]
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join([f"### {markdown(name)}", "", *lines, "", markdown(table.note), ""])


def _markdown_cell(heading: str, cell: Cell) -> str:
    text = f"**{cell.text}**" if cell.best else markdown(cell.text)
    spread = cell.aside if heading == "BLEU" else ""
    return " ".join(filter(None, [text, spread, markdown(cell.marks)]))


def _latex_table(name: str, table: ScoreTable) -> str:
    # Marks and spreads trail the numbers, so only gains and p-values line up on the right.
    alignment = "".join("r" if each in ("gain", "p", "paper") else "l" for each in table.columns)
    rows = [" & ".join(map(_latex_cell, table.columns, row)) + r" \\" for row in table.rows()]
    lines = [
        r"\begin{table*}",
        r"\centering\small\setlength{\tabcolsep}{4pt}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        " & ".join(table.columns) + r" \\",
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
        rf"\caption{{Scores on {latex(name)}. {latex(table.note)}}}",
        r"\end{table*}",
    ]
    return "\n".join([*lines, ""])


def _latex_cell(heading: str, cell: Cell) -> str:
    text = latex(cell.text)
    if heading not in NAME_COLUMNS:
        text = text.replace("-", "$-$")
    if cell.best:
        text = rf"\textbf{{{text}}}"
    if cell.aside and heading == "BLEU":
        text += rf"{{\scriptsize {latex(cell.aside)}}}"
    return text + (rf"\textsuperscript{{{latex(cell.marks)}}}" if cell.marks else "")
