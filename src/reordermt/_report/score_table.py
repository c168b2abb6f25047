"""The score table of a set as people read it, for the page, the terminal and papers alike."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import NamedTuple

from reordermt._evaluation.metrics import METRICS
from reordermt._evaluation.significance import LEVEL
from reordermt._report.analysis import Results, Row
from reordermt._report.study import Options
from reordermt._report.text import listed, p_value, signed

BETTER, WORSE = "*", "†"


class Cell(NamedTuple):
    text: str = ""
    marks: str = ""
    best: bool = False
    aside: str = ""  # small print, for formats that have room
    tone: str = ""  # "better" or "worse", if significantly so


Columns = dict[str, list[Cell]]  # by heading


class ScoreTable(NamedTuple):
    columns: Columns
    note: str

    def rows(self) -> list[tuple[Cell, ...]]:
        return list(zip(*self.columns.values(), strict=True))


def score_table(results: Results, options: Options) -> ScoreTable:
    rows, name = results.rows, results.held_out.name
    scores = {METRICS[metric].title: _scores(rows, metric) for metric in results.signatures}
    published = [row.system.published_gain(name) for row in rows]
    columns = {
        "system": [Cell(row.name, aside=row.system.description) for row in rows],
        "BLEU": scores.pop("BLEU"),
        "gain": [_gain(row) for row in rows],
        "p": [_p(row) for row in rows],
        "over": [Cell("" if _shared_baselines(rows) else ", ".join(row.against)) for row in rows],
        "paper": [Cell("" if gain is None else signed(gain)) for gain in published],
        **scores,
    }
    filled = {key: cells for key, cells in columns.items() if any(cell.text for cell in cells)}
    return ScoreTable(filled, " ".join(_notes(results, options, "paper" in filled)))


def marks(row: Row, metric: str, rows: Sequence[Row]) -> str:
    """A mark for each baseline that the row differs from; lettered, if there can be several."""
    lettered = any(len(each.against) > 1 for each in rows)
    return "".join(
        (BETTER if tests[metric].better else WORSE) + _letter(rank) * lettered
        for rank, tests in enumerate(row.against.values())
        if metric in tests and tests[metric].significant
    )


def _letter(rank: int) -> str:
    rounds, place = divmod(rank, len(ascii_lowercase))
    return ascii_lowercase[place] * (rounds + 1)


def _scores(rows: Sequence[Row], metric: str) -> list[Cell]:
    direction, decimals = METRICS[metric].direction, METRICS[metric].decimals
    merits = [round(direction * row.scores[metric].mean, decimals) for row in rows]
    rivals = [merit for row, merit in zip(rows, merits, strict=True) if not row.system.is_oracle]
    cells = []
    for row, merit in zip(rows, merits, strict=True):
        score = row.scores[metric]
        spread = "" if score.spread is None else f"±{score.spread:.{decimals}f}"
        best = not row.system.is_oracle and merit == max(rivals) > min(rivals)
        cells.append(Cell(f"{score.mean:.{decimals}f}", marks(row, metric, rows), best, spread))
    return cells


def _gain(row: Row) -> Cell:
    if (bleu := row.bleu_gain) is None:
        return Cell()
    if not bleu.is_fair:
        return Cell(signed(bleu.gain))
    tone = "" if not bleu.significant else "better" if bleu.better else "worse"
    return Cell(signed(bleu.gain), aside=f"{signed(bleu.low)} to {signed(bleu.high)}", tone=tone)


def _p(row: Row) -> Cell:
    return Cell(p_value(row.bleu_gain.p) if row.bleu_gain and row.bleu_gain.is_fair else "")


def _shared_baselines(rows: Sequence[Row]) -> list[str]:
    """The first baseline, the second and so on, if they are the same for all that have them."""
    longest = list(max(rows, key=lambda row: len(row.against)).against)
    shared = all(list(row.against) == longest[: len(row.against)] for row in rows)
    return longest if shared else []


def _notes(results: Results, options: Options, has_published: bool) -> list[str]:
    rows, notes = results.rows, []
    if results.held_out.dev:
        notes.append("The systems were tuned on this set, so no difference is tested.")
    elif failed := [row.name for row in rows if row.system.failure]:
        notes.append(f"No difference is tested for {listed(failed)}, whose tuning failed.")
    if oracles := [row.name for row in rows if row.system.is_oracle]:
        notes.append(
            f"Oracles have seen the references' order, and are not tested: {listed(oracles)}."
        )
    if counts := sorted({len(row.system.runs) for row in rows} - {1}):
        runs = " or ".join(map(str, counts))
        notes.append(f"Scores are means of {runs} runs; ± is the standard deviation between runs.")
    if any(row.against for row in rows):
        notes += _comparison_notes(rows, options)[: 1 if results.held_out.dev else None]
    if has_published:
        notes.append("“paper” is the published gain, on the paper's own data.")
    stages = dict(part.split(":") for part in results.signatures["meteor"].split("|"))["match"]
    meteor = f"METEOR uses {listed(stages.split('+'))} matches."
    meteor += " BEER is version 2.0." * ("beer" in results.signatures)
    return [*notes, f"TER ignores case, as in sacrebleu. Lower TER is better. {meteor}"]


def _comparison_notes(rows: Sequence[Row], options: Options) -> list[str]:
    shared = _shared_baselines(rows)
    if max(len(row.against) for row in rows) == 1:
        first, which = shared[0] if shared else "the baseline under “over”", "the baseline"
    elif shared:
        first = shared[0]
        which = " or ".join(f"{name} ({_letter(rank)})" for rank, name in enumerate(shared))
    else:
        first, which = "the first baseline under “over”", "the first (a), the second (b) and so on"
    test = f"approximate randomisation{', Holm-corrected' * options.holm}, p ≤ {LEVEL}"
    return [
        f"The gain is in BLEU, over {first}.",
        f"{BETTER} is significantly better than {which}, and {WORSE} worse ({test}).",
    ]
