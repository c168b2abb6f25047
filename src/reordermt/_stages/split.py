"""Hold out dev and test sets from a table of sentence pairs."""

from reordermt._core.errors import InputError
from reordermt._corpus.reading import write_lines
from reordermt._corpus.references import write_references
from reordermt._corpus.splitting import identity_in, read_table, split_by_hash
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    settings, origin = job.settings, job.settings["name"]
    pairs = read_table(job.path("table"), settings["columns"], settings["encoding"], origin)
    if settings["absent"] is not None:
        pairs = [pair for pair in dict.fromkeys(pairs) if settings["absent"] not in pair]
    identity = identity_in(settings["language"])
    split = split_by_hash(pairs, identity, settings["dev_share"], settings["test_share"])
    write_lines(job.output / "train.source", (source for source, _ in split.train))
    write_lines(job.output / "train.target", (target for _, target in split.train))
    for name, held_out in (("dev", split.dev), ("test", split.test)):
        if not held_out:
            raise InputError(f"is too small for a {name} set", f"Raise `{name}_share`.", origin)
        write_lines(job.output / f"{name}.source", held_out)
        write_references(job.output / f"{name}.references", list(held_out.values()))
    return f"{len(split.train):,} pairs, {len(split.dev):,} dev, {len(split.test):,} test"
