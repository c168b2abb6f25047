"""Tune a system's weights on the dev set."""

from reordermt._corpus.references import read_references
from reordermt._corpus.training_set import TrainingSet
from reordermt._decoding.decoder import Beam
from reordermt._experiment.jobs import Job
from reordermt._models.features import by_name
from reordermt._stages._inputs import parts_of, sources_of
from reordermt._system.decoders import load_decoder
from reordermt._system.front_end import FrontEnd
from reordermt._tuning.loop import Tuning, best_iteration, tune
from reordermt._tuning.record import Tuned


def run(job: Job) -> str:
    settings, parts, model = job.settings, parts_of(job), job.settings["model"]
    sources = [s.tokens for s in sources_of(job, FrontEnd(parts, model.get("source_tags", False)))]
    target = TrainingSet(job.path("corpus")).processor("target")
    references = [
        [target.to_tokens(line) for line in lines]
        for lines in read_references(job.paths("references"), job.encoding)
    ]
    decoder, beam, tuning = (
        load_decoder(parts, model),
        Beam(**settings["beam"]),
        Tuning(**settings["tuning"]),
    )
    history = tune(decoder, beam, sources, references, tuning, job.threads)
    best = best_iteration(history)
    Tuned(by_name(decoder.features, best.weights), [each.bleu for each in history]).save(job.output)
    return f"dev BLEU {history[0].bleu:.2f} to {best.bleu:.2f}"
