"""Testing whether one system is better than another."""

from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple, get_args

from reordermt._core.checks import (
    require_at_least,
    require_choice,
    require_equally_long,
    require_texts,
)
from reordermt._core.errors import InputError
from reordermt._corpus.reading import normalize
from reordermt._evaluation.metrics import METRICS
from reordermt._evaluation.scoring import score_output
from reordermt._evaluation.significance import Draws, Resampled
from reordermt._evaluation.units import Tokenize, require_tokenizer

Metric = Literal["bleu", "ter", "chrf", "nist", "meteor", "ribes"]


class Comparison(NamedTuple):
    baseline: float
    system: float
    gain: float  # the system's score minus the baseline's
    low: float  # of the gain's 95% bootstrap interval
    high: float
    p: float  # two-sided, by approximate randomisation


def compare(
    baseline: Sequence[str],
    system: Sequence[str],
    *references: Sequence[str],
    metric: Metric = "bleu",
    language: str = "en",
    tokenized: bool = False,
    lowercase: bool = False,
    resamples: int = 10_000,
    seed: int = 1,
    tokenize: Tokenize | None = None,
) -> Comparison:
    """Each text has a string for each sentence. An empty reference counts as none."""
    require_choice(metric, get_args(Metric), "metric")
    if tokenize is not None:
        require_choice(tokenize, get_args(Tokenize), "tokenize")
        require_tokenizer(tokenize)
    require_at_least(100, resamples=resamples)
    require_at_least(0, seed=seed)
    if not references:
        raise InputError("there are no references", "Give them after the two translations.")
    texts = {"baseline": baseline, "system": system}
    texts |= {f"references {number}": lines for number, lines in enumerate(references, 1)}
    for name, lines in texts.items():
        require_texts(lines, name)
    require_equally_long(**texts)
    first, second, *others = (list(map(normalize, lines)) for lines in texts.values())
    wanted = [list(filter(None, lines)) or [""] for lines in zip(*others, strict=True)]
    how = partial(score_output, language=language, tokenized=tokenized, lowercase=lowercase)
    scored = [how(lines, wanted, tokenize=tokenize) for lines in (first, second)]
    statistics = [each.statistics[metric] for each in scored]
    resampled = Resampled(METRICS[metric].score, statistics, Draws(len(wanted), resamples, seed))
    before, after = (each.scores()[metric] for each in scored)
    interval = resampled.gain_interval(1, 0, after - before)
    return Comparison(before, after, after - before, *interval, resampled.randomization_p(1, 0))
