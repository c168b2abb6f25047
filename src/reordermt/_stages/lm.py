"""Estimate a language model of the training targets and any extra text."""

from reordermt._corpus.reading import read_tokens
from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job
from reordermt._lm.arpa import write_arpa
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.table import LanguageModel


def run(job: Job) -> str:
    corpus = TrainingSet(job.path("corpus"))
    sentences, processor = corpus.sentences("target"), corpus.processor("target")
    for path in job.paths("extra"):
        sentences += [processor.recase(tokens) for tokens in read_tokens(path) if tokens]
    ngrams = estimate(sentences, job.settings["order"])
    LanguageModel.of(ngrams).save(job.output / "model")
    write_arpa(job.output / "model" / "lm.arpa.gz", ngrams)
    return f"{sum(len(order.words) for order in ngrams.orders):,} n-grams"
