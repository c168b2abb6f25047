"""Estimate an n-gram model of tags, classes or tuples."""

from reordermt._corpus.reading import each_sentence
from reordermt._experiment.jobs import Job
from reordermt._lm import good_turing, kneser_ney
from reordermt._lm.table import LanguageModel


def run(job: Job) -> str:
    sentences, order = each_sentence(job.path("text")), job.settings["order"]
    smoothing = good_turing if job.settings["smoothing"] == "good-turing" else kneser_ney
    ngrams = smoothing.estimate(sentences, order, job.budget)
    LanguageModel.of(ngrams).save(job.output / "model")
    return f"{sum(len(order.words) for order in ngrams.orders):,} n-grams"
