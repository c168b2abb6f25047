"""Tag a text."""

from functools import cache

from reordermt._corpus.reading import read_tokens, write_tokens
from reordermt._experiment.chunks import map_chunks
from reordermt._experiment.jobs import Job
from reordermt._syntax.tagging import load_tagger


def run(job: Job) -> str:
    load = cache(load_tagger)  # only if some chunk is new

    def tag(sentences: list[list[str]]) -> list[list[str]]:
        tagger = load(job.path("tagger"))
        assert tagger is not None, "given tags have their own stage"
        return tagger.tag(sentences)

    tags = map_chunks(job, job.keys["tagger"], tag, read_tokens(job.path("text")))
    if not job.shard:
        write_tokens(job.output / "tags.txt", tags)
    return f"{sum(map(len, tags)):,} words"
