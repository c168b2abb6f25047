"""Train a word lexicon in both directions, and score a grammar's rules with it."""

from reordermt._corpus.training_set import SIDES
from reordermt._experiment.jobs import Job
from reordermt._models.grammar import Grammar
from reordermt._models.word_lexicons import lexicon_scores, save_scores
from reordermt._stages._large import budget_of, each_sentence


def run(job: Job) -> str:
    source, target = (each_sentence(job.path("corpus") / f"{side}.txt") for side in SIDES)
    grammar, kind = Grammar.load(job.path("grammar") / "model"), job.settings["kind"]
    scores = lexicon_scores(kind, grammar, source, target, budget_of(job), job.threads)
    save_scores(job.output / "model", scores)
    job.write_statistics({"rules scored": len(scores)})
    return f"{len(scores):,} rules scored"
