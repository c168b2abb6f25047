"""Tune a system's weights on the dev set."""

from reordermt._core.formats import write_json
from reordermt._corpus.reading import read_lines
from reordermt._corpus.references import read_references
from reordermt._corpus.training_set import TrainingSet
from reordermt._decoding.decoder import Beam
from reordermt._experiment.jobs import Job
from reordermt._models.features import by_name
from reordermt._system.hiero import load_hiero
from reordermt._tuning.loop import Tuning, best_iteration, tune


def run(job: Job) -> str:
    corpus, settings = TrainingSet(job.path("corpus")), job.settings
    source, target = corpus.processor("source"), corpus.processor("target")
    sources = [source.to_tokens(line) for line in read_lines(job.path("text"), job.encoding)]
    references = [
        [target.to_tokens(line) for line in lines]
        for lines in read_references(job.paths("references"), job.encoding)
    ]
    decoder = load_hiero(job.path("grammar"), job.path("lm"), settings["model"])
    beam, tuning = Beam(**settings["beam"]), Tuning(**settings["tuning"])
    history = tune(decoder, beam, sources, references, tuning, job.threads)
    best = best_iteration(history)
    curve = [{"bleu": i.bleu, "weights": by_name(decoder.features, i.weights)} for i in history]
    write_json(job.output / "iterations.json", curve)
    write_json(job.output / "weights.json", by_name(decoder.features, best.weights))
    return f"dev BLEU {history[0].bleu:.2f} to {best.bleu:.2f}"
