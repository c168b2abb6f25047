"""Running an experiment."""

import os
import subprocess
import sys
from pathlib import Path

import pandas as pd

from reordermt._config.loading import load_config
from reordermt._core.checks import require_at_least
from reordermt._core.errors import InputError
from reordermt._experiment.forecast import OVERRIDE
from reordermt._experiment.platforms import require_unix
from reordermt._experiment.publishing import file_name
from reordermt._report.text import one_line, spreadsheet


def run(
    config: str | os.PathLike[str],
    results: str | os.PathLike[str] = "results",
    *,
    cores: int | None = None,
    quiet: bool = False,
    disk_check: bool = True,
) -> pd.DataFrame:
    """Run a config as `reordermt run` does. Returns scores.tsv: a row for each system and set."""
    require_unix()
    loaded = load_config(Path(config))
    arguments = [str(Path(config).absolute()), f"--results={Path(results)}"]
    arguments += [] if disk_check else [OVERRIDE]
    if cores is not None:
        require_at_least(1, cores=cores)
        arguments.append(f"--cores={cores}")
    _run_command(arguments, quiet)
    table = pd.read_csv(
        Path(results, file_name(loaded.name), "scores.tsv"),
        sep="\t",
        converters={"system": str, "set": str},  # a system may be called `nan` or `2016`
    )
    names = {spreadsheet(name): one_line(name) for name in (*loaded.systems, *loaded.corpus.test)}
    return table.replace({"system": names, "set": names})


def _run_command(arguments: list[str], quiet: bool) -> None:
    """In a process of its own, which leaves the caller's signals and imports alone."""
    command = [sys.executable, "-P", "-m", "reordermt", "run", *arguments]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            lines = []
            for line in process.stdout or ():
                lines.append(line)
                if not quiet:
                    print(line, end="", flush=True)  # a notebook shows only Python's own output
        except BaseException:
            process.terminate()
            raise
    if process.returncode:
        first = next((n for n, line in enumerate(lines) if line.startswith("error: ")), -20)
        raise InputError("the run stopped", "".join(lines[first:]).removeprefix("error: ").strip())
