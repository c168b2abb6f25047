"""Store the user's ARPA model in the form that kernels query."""

from reordermt._experiment.jobs import Job
from reordermt._lm.arpa import read_arpa
from reordermt._lm.table import LanguageModel


def run(job: Job) -> str:
    ngrams = read_arpa(job.path("arpa"))
    LanguageModel.of(ngrams).save(job.output / "model")
    return f"{sum(len(order.words) for order in ngrams.orders):,} n-grams"
