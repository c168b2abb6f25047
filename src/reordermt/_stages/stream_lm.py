"""Estimate an n-gram model of tags, classes or tuples."""

from reordermt._corpus.reading import each_sentence
from reordermt._experiment.jobs import Job
from reordermt._lm import good_turing, kneser_ney
from reordermt._lm.table import LanguageModel


def run(job: Job) -> str:
    sentences, order = each_sentence(job.path("text")), job.settings["order"]
    if job.settings["smoothing"] == "good-turing":
        ngrams = good_turing.estimate(sentences, order)
    else:
        ngrams = kneser_ney.estimate(sentences, order, job.budget)
    LanguageModel.of(ngrams).save(job.output / "model")
    return f"{sum(len(order.words) for order in ngrams.orders):,} n-grams"
