"""Download the weights of BEER."""

from pathlib import Path
from tempfile import TemporaryDirectory

from reordermt._corpus.published.snapshot import Snapshot
from reordermt._evaluation.beer_files import FILES, MODEL
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    paths = [f"{MODEL}/{name}" for name in FILES]
    with TemporaryDirectory(dir=job.output) as scratch:
        snapshot = Snapshot(job.settings["url"], job.settings["commit"], Path(scratch), paths)
        for name, text in zip(FILES, snapshot.texts(paths), strict=True):
            (job.output / name).write_text(text, encoding="utf-8")
    return ""
