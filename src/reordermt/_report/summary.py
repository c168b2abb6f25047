"""The scores as people read them, on the page and in the terminal alike."""

from collections.abc import Sequence
from typing import Any

HEADINGS = ("set", "system", "BLEU", "gain", "TER", "chrF", "length")


def summary_rows(rows: Sequence[dict[str, Any]], baseline: str) -> list[list[str]]:
    """Cells under HEADINGS. The gain is in BLEU, over the baseline on the same set."""
    base = {row["set"]: row["bleu"] for row in rows if row["system"] == baseline}
    return [
        [
            row["set"],
            row["system"],
            f"{row['bleu']:.2f}",
            "" if row["system"] == baseline else f"{row['bleu'] - base[row['set']]:+.2f}",
            f"{row['ter']:.2f}",
            f"{row['chrf']:.2f}",
            f"{row['length_ratio']:.3f}",
        ]
        for row in rows
    ]
