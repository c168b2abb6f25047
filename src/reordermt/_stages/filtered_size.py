"""Count the rules of a Hiero system that fit any sentence of a set."""

from reordermt._experiment.jobs import Job
from reordermt._stages._inputs import sources_of
from reordermt._system.folder import open_system
from reordermt._system.hiero import filtered_size


def run(job: Job) -> str:
    stored = open_system(job.path("system"))
    sentences = [source.tokens for source in sources_of(job, stored.front_end)]
    rules = filtered_size(stored.parts, stored.model, sentences)
    job.write_statistics({"rules": rules})
    return f"{rules:,} rules"
