"""Making an artifact so that it appears whole or not at all, and once among all runs."""

import errno
import logging
import os
import resource
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name

from reordermt._core.errors import InputError, blaming
from reordermt._core.formats import write_json
from reordermt._core.locks import locked
from reordermt._experiment.checksums import find_faults, seal
from reordermt._experiment.jobs import Job, stamp
from reordermt._experiment.latency import appears_whole, await_artifacts
from reordermt._experiment.memory import need_mb, statement
from reordermt._planning.code_digest import code_digest, source_digest


class _Notes(logging.Handler):
    """Keeps a stage's warnings for the manifest, and passes its latest news to the terminal."""

    def __init__(self, job: Job) -> None:
        super().__init__(logging.INFO)
        self.job, self.started = job, time.time()
        self.warnings: list[str] = []
        self.need = need_mb(job, Path(), job.memory_mb)

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            self.warnings.append(record.getMessage())
        else:
            self.report("running", record.getMessage())

    def report(self, state: str, message: str = "") -> None:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        status = {
            "state": state,
            "message": message,
            "started": self.started,
            "seconds": time.time() - self.started,
            "cpu_seconds": time.process_time(),
            "peak_mb": peak / (1 << 20 if sys.platform == "darwin" else 1 << 10),
            "need_mb": self.need,
            "statement": statement(self.need, self.job.memory_mb),
        }
        with suppress(OSError):  # a full disk is for the stage to report
            write_json(self.job.status, status)


def make(job: Job) -> str:
    """The current folder must be the cache. Returns a summary."""
    with locked(job.lock) as is_alone:
        if not find_faults(job.folder):
            return "Another run has made it."
        for leftover in job.folder.parent.glob(f"{_aside(job)}*") if is_alone else ():
            shutil.rmtree(leftover, ignore_errors=True)
        with _taking_notes(job) as notes:
            summary = _build(job, notes.warnings)
        shutil.rmtree(job.checkpoints, ignore_errors=True)
        notes.report("done", summary)
        return summary


@contextmanager
def _taking_notes(job: Job) -> Iterator[_Notes]:
    notes, logger = _Notes(job), logging.getLogger("reordermt")
    logger.setLevel(logging.INFO)
    logger.addHandler(notes)
    notes.report("running")
    if said := statement(notes.need, job.memory_mb):
        print(f"This step {said}.", flush=True)
    try:
        yield notes
    except Exception as error:
        notes.report("failed", _cause(error))
        raise
    finally:
        logger.removeHandler(notes)


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return f"{error.strerror}. Make room, as with `reordermt cache --prune`, and run again."
    is_plain = isinstance(error, InputError | OSError)
    return str(error) if is_plain else f"{type(error).__name__}: {error}"


def _aside(job: Job) -> str:
    """How the names of this machine's unfinished copies begin. Some disks lock for one machine."""
    return f".{job.name}.{os.uname().nodename}."


def _run(job: Job) -> str:
    if source_digest(*job.modules) != job.source and code_digest(*job.modules) != job.code:
        cause = "reordermt's code or libraries are not those that the run began with"
        raise InputError(cause, "Run again. On a cluster, all nodes need the same environment.")
    with blaming(job.declared.plugin):
        return str(resolve_name(job.declared.function)(job) or "")


def _require_same_files(job: Job) -> None:
    for path, was in job.watched.items():
        if stamp(Path(path)) != was:
            shutil.rmtree(job.checkpoints, ignore_errors=True)  # they may come from the new text
            raise InputError("changed during the run", "Run again.", path)


def _build(job: Job, warnings: list[str]) -> str:
    """Build the artifact beside its place, and then move it in."""
    partial, damaged = (job.folder.with_name(_aside(job) + secrets.token_hex(4)) for _ in range(2))
    was_damaged = job.folder.exists()  # one that appears later is another run's, if only in part
    try:
        partial.mkdir(parents=True)
        await_artifacts(map(Path, job.needs))
        _require_same_files(job)
        summary = _run(replace(job, output=partial))
        _require_same_files(job)
        facts = {"stage": job.stage, "settings": job.settings, "inputs": job.keys}
        seal(partial, facts | {"warnings": warnings}, map(Path, job.needs))
        if was_damaged and find_faults(job.folder):
            with suppress(FileNotFoundError):
                job.folder.rename(damaged)
        try:
            partial.rename(job.folder)
        except OSError as error:
            # A run that could not see our lock may have made the same.
            if error.errno not in (errno.EEXIST, errno.ENOTEMPTY) or not appears_whole(job.folder):
                raise
        return summary
    finally:
        for folder in (partial, damaged):
            shutil.rmtree(folder, ignore_errors=True)
