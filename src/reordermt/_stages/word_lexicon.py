"""Train a word lexicon in both directions, and score a grammar's rules with it."""

from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job
from reordermt._models.grammar import Grammar
from reordermt._models.word_lexicons import lexicon_scores, save_scores


def run(job: Job) -> str:
    corpus, grammar = TrainingSet(job.path("corpus")), Grammar.load(job.path("grammar") / "model")
    source, target = corpus.sentences("source"), corpus.sentences("target")
    scores = lexicon_scores(job.settings["kind"], grammar, source, target, job.threads)
    save_scores(job.output / "model", scores)
    job.write_statistics({"rules scored": len(scores)})
    return f"{len(scores):,} rules scored"
