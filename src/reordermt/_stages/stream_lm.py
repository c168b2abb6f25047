"""Estimate an n-gram model of tags, classes or tuples."""

from reordermt._corpus.reading import read_tokens
from reordermt._experiment.jobs import Job
from reordermt._lm import good_turing, kneser_ney
from reordermt._lm.table import LanguageModel

_ESTIMATORS = {"kneser-ney": kneser_ney.estimate, "good-turing": good_turing.estimate}


def run(job: Job) -> str:
    estimate = _ESTIMATORS[job.settings["smoothing"]]
    ngrams = estimate(read_tokens(job.path("text")), job.settings["order"])
    LanguageModel.of(ngrams).save(job.output / "model")
    return f"{sum(len(order.words) for order in ngrams.orders):,} n-grams"
