"""Hold out dev and test sets from a table of sentence pairs."""

from reordermt._core.errors import InputError
from reordermt._corpus.reading import write_columns, write_lines
from reordermt._corpus.references import write_references
from reordermt._corpus.splitting import distinct, identity_in, read_table, split_by_hash
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    settings, origin = job.settings, job.settings["name"]
    table = read_table(job.path("table"), settings["columns"], settings["encoding"], origin)
    pairs = table if settings["absent"] is None else distinct(table, settings["absent"])
    identity = identity_in(settings["language"])
    split = split_by_hash(pairs, identity, settings["dev_share"], settings["test_share"])
    write_columns([job.output / "train.source", job.output / "train.target"], split.train)
    for name, held_out in (("dev", split.dev), ("test", split.test)):
        if not held_out:
            raise InputError(f"is too small for a {name} set", f"Raise `{name}_share`.", origin)
        write_lines(job.output / f"{name}.source", held_out)
        write_references(job.output / f"{name}.references", list(held_out.values()))
    return f"{len(split.train):,} pairs, {len(split.dev):,} dev, {len(split.test):,} test"
