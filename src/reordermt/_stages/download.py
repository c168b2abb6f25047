"""Get a table of sentence pairs, and hold out dev and test sets."""

from pathlib import Path
from tempfile import TemporaryDirectory

from reordermt._core.errors import InputError
from reordermt._corpus.archives import download_package, download_url, extract_member, require_hash
from reordermt._corpus.reading import write_lines
from reordermt._corpus.references import write_references
from reordermt._corpus.splitting import identity_in, read_table, split_by_hash
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    settings = job.settings
    origin = settings["package"] or settings["url"]
    with TemporaryDirectory(dir=job.output) as scratch:
        download = download_package if settings["package"] else download_url
        table = archive = download(origin, Path(scratch))
        require_hash(archive, settings["sha256"], origin)
        if settings["member"]:
            table = Path(scratch, "table")
            extract_member(archive, settings["member"], table, origin)
        pairs = read_table(table, settings["columns"], settings["encoding"], origin)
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
