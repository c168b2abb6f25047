"""Translate a set, just as `reordermt translate` would."""

from typing import Any

from reordermt._alignment.links import format_links
from reordermt._corpus.reading import write_lines
from reordermt._experiment.chunks import map_chunks
from reordermt._experiment.jobs import Job
from reordermt._stages._system import sources_of
from reordermt._system.details import DETAILS, DETAILS_FILE, details_of, segment_lengths
from reordermt._system.folder import load_system
from reordermt._system.front_end import Source

_CHUNK = 128  # sentences; a shard takes whole chunks


def run(job: Job) -> str:
    translator = load_system(job.path("system"))

    def translate(sources: list[Source]) -> list[dict[str, Any]]:
        results = translator.decode(sources, threads=job.threads)
        return [{"text": best.text, **details_of(best)} for best, *_ in results]

    sources = sources_of(job, translator.front_end)
    details = map_chunks(job, job.keys["system"], translate, sources, _CHUNK)
    write_lines(job.output / "output.txt", [each.pop("text") for each in details])
    write_lines(job.output / "links.txt", (format_links(each["links"]) for each in details))
    DETAILS.write(job.output / DETAILS_FILE, {"sentences": details}, indent=None)
    job.write_statistics(segment_lengths(details))
    return f"{len(details):,} sentences"
