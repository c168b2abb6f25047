"""The score table, `scores.tsv`: a row per system and set."""

from pathlib import Path
from typing import Any

import pandas as pd

_DECIMALS = {"bleu": 2, "ter": 2, "chrf": 2, "length_ratio": 3}
_FORMULA = r"^(?=[=+@-])"


def score_table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(rows).round(_DECIMALS)


def write_table(path: Path, table: pd.DataFrame) -> None:
    """A name that a spreadsheet would run as a formula gets an apostrophe in front."""
    names = {name: table[name].str.replace(_FORMULA, "'", regex=True) for name in ("system", "set")}
    table.assign(**names).to_csv(path, sep="\t", index=False, lineterminator="\n", encoding="utf-8")
