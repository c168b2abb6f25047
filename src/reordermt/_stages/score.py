"""Score one system's translation of one set."""

from reordermt._core.formats import write_json
from reordermt._corpus.reading import read_lines
from reordermt._corpus.references import read_references
from reordermt._evaluation.metrics import score
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    references = read_references(job.paths("references"), job.encoding)
    scores = score(read_lines(job.path("output")), references, **job.settings)
    write_json(job.output / "scores.json", scores)
    return f"BLEU {scores['bleu']:.2f}"
