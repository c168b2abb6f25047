"""Cut the training pairs into tuples."""

from reordermt._alignment.links import read_links
from reordermt._corpus.reading import write_tokens
from reordermt._experiment.jobs import Job
from reordermt._models.tuples import train_tuples, tuple_statistics, unfold
from reordermt._stages._aligned import aligned_text, require_rules


def run(job: Job) -> str:
    text, sure_links = aligned_text(job), read_links(job.path("sure_links") / "links.txt")
    if job.settings["unfolded"]:
        text, sure_links = unfold(text, read_links(job.path("links") / "links.txt"), sure_links)
    tuples, stream = train_tuples(text, sure_links)
    require_rules(tuples.table, "tuple")
    tuples.save(job.output / "model")
    write_tokens(job.output / "stream.txt", (list(map(str, ids)) for ids in stream))
    job.write_statistics(statistics := tuple_statistics(tuples, stream))
    return f"{statistics['tuples']:,} tuples, {statistics['distinct']:,} distinct"
