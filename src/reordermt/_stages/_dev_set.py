"""The dev set of a job that tunes."""

from reordermt._corpus.references import read_references
from reordermt._corpus.training_set import TrainingSet
from reordermt._decoding.decoder import Beam
from reordermt._experiment.jobs import Job
from reordermt._stages._inputs import parts_of, sources_of
from reordermt._system.decoders import load_decoder
from reordermt._system.front_end import FrontEnd
from reordermt._tuning.dev_set import DevSet, Search


def dev_set_of(job: Job) -> DevSet:
    target, model = TrainingSet(job.path("corpus")).processor("target"), job.settings["model"]
    references = [
        [target.to_tokens(line) for line in lines]
        for lines in read_references(job.paths("references"), job.encoding)
    ]
    front_end = FrontEnd(parts_of(job), model.get("source_tags", False))
    sources = [source.tokens for source in sources_of(job, front_end)]
    # A helper decodes little, so it would not pay to keep the rules of the whole set.
    search = Search(
        Beam(**job.settings["beam"]), job.threads, 0 if job.is_helper else job.memory_mb
    )
    return DevSet(load_decoder(parts_of(job), model), sources, references, search)
