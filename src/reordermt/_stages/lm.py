"""Estimate a language model of the training targets and any extra text."""

from itertools import chain

from reordermt._corpus.reading import each_sentence
from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job
from reordermt._lm.arpa import write_arpa
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.table import LanguageModel


def run(job: Job) -> str:
    processor = TrainingSet(job.path("corpus")).processor("target")
    extra = chain.from_iterable(map(each_sentence, job.paths("extra")))
    sentences = chain(
        each_sentence(job.path("corpus") / "target.txt"),
        map(processor.casing.recased, filter(None, extra)),
    )
    ngrams = estimate(sentences, job.settings["order"], job.budget)
    LanguageModel.of(ngrams).save(job.output / "model")
    write_arpa(job.output / "model" / "lm.arpa.gz", ngrams)
    return f"{sum(len(order.words) for order in ngrams.orders):,} n-grams"
