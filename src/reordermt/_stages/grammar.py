"""Extract and score a Hiero grammar, with its orientation counts."""

from reordermt._alignment.links import read_links
from reordermt._core.errors import InputError
from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job
from reordermt._models.extraction import Limits
from reordermt._models.training import Text, train_grammar

_BY_GAPS = ("without gaps", "with one gap", "with two gaps")


def run(job: Job) -> str:
    corpus, links = TrainingSet(job.path("corpus")), read_links(job.path("links") / "links.txt")
    source, target = corpus.sentences("source"), corpus.sentences("target")
    text = Text.of(source, target, links)
    limits = Limits(*(job.settings[name] for name in Limits._fields))
    grammar, occurrences = train_grammar(text, limits, job.settings["smoothing"], job.threads)
    if not len(grammar.rules):
        remedy = "Check that the pairs translate each other, and that their links are not empty."
        raise InputError("no rule could be extracted from the training pairs", remedy)
    grammar.save(job.output / "model")
    occurrences.save(job.output / "occurrences")
    gaps = grammar.rules["gaps"]
    by_gaps = {name: int((gaps == count).sum()) for count, name in enumerate(_BY_GAPS)}
    job.write_statistics({"rules": len(grammar.rules), **by_gaps})
    return f"{len(grammar.rules):,} rules"
