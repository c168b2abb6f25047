"""What the terminal shows of a run: a line per finished step, and then the scores."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from reordermt._experiment.jobs import Job, warnings_of
from reordermt._experiment.plan import Plan
from reordermt._report.summary import read_summary, summary_lines

_LOG_TAIL = 12


class Progress:
    """Follows a run through the status files of its jobs, so it works for cluster jobs too."""

    def __init__(self, plan: Plan, results_as_typed: Path) -> None:
        self._plan, self._results = plan, results_as_typed
        # Names and messages are users' text, never markup.
        self._console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
        self._pending = plan.pending()
        self._stale = {job.folder: job.read_status(plan.results) for job in plan.jobs}
        self._statuses: dict[Path, dict[str, Any]] = {}
        self._spinner = Spinner("dots")

    def say(self, text: str = "", style: str | None = None) -> None:
        self._console.print(text, style=style)

    def announce(self, name: str) -> None:
        cached = len(self._plan.jobs) - len(self._pending)
        if self._pending:
            self.say(f"{name}: {len(self._pending)} steps to run, {cached} in the cache", "bold")
        else:
            self.say(f"{name}: nothing to run, all {cached} steps are in the cache", "bold")

    def list_pending(self) -> None:
        for job in self._pending:
            self.say(f"  {job.title}")

    @contextmanager
    def watching(self, animate: bool) -> Iterator[None]:
        if animate and self._console.is_terminal:
            with Live(self._spinner, console=self._console, transient=True):
                yield
        else:
            yield

    def update(self) -> None:
        running = []
        for job in self._plan.jobs:
            if self._state(job) in ("done", "failed"):
                continue
            status = job.read_status(self._plan.results)
            if not status or status == self._stale[job.folder]:
                continue
            self._statuses[job.folder] = status
            if status["state"] == "running":
                running.append(f"{job.title} ({status['message']})".removesuffix(" ()"))
            else:
                self._show_ended(job, status)
        self._spinner.update(text=Text(", ".join(running), no_wrap=True, overflow="ellipsis"))

    def _state(self, job: Job) -> str | None:
        return self._statuses.get(job.folder, {}).get("state")

    def _show_ended(self, job: Job, status: dict[str, Any]) -> None:
        if status["state"] == "failed":
            self.say(f"  failed  {job.title}", "red")
        else:
            line = Text(f"{status['seconds']:6.0f} s  {job.title}")
            self._console.print(line.append(f": {status['message']}".removesuffix(": "), "dim"))

    def explain_failure(self, snakemake_log: Path | None) -> None:
        failed = [job for job in self._plan.jobs if self._state(job) in ("running", "failed")]
        for job in failed:
            message = self._statuses[job.folder]["message"]
            if self._state(job) == "running":
                message = "it was killed, perhaps for lack of memory"
            print(f"error: {job.title}: {message}", file=sys.stderr)
            print(f"  log: {self._results / job.log}", file=sys.stderr)
        if not failed and snakemake_log:
            lines = snakemake_log.read_text(encoding="utf-8", errors="replace").splitlines()
            print(f"error: Snakemake stopped. The end of {snakemake_log}:", file=sys.stderr)
            print(*lines[1:][-_LOG_TAIL:], sep="\n", file=sys.stderr)

    def show_results(self) -> None:
        plan = self._plan
        for job in plan.jobs:
            for warning in warnings_of(plan.results / job.folder):
                self.say(f"warning: {job.title}: {warning}", "yellow")
        headings, *lines = summary_lines(read_summary(plan.results / plan.report))
        self.say()
        self.say(headings, "bold")
        self.say("\n".join(lines))
        folder = self._results / plan.publication.folder
        self.say()
        for name, path in (
            ("scores", "scores.tsv"),
            ("report", "report.html"),
            ("systems", "systems"),
        ):
            self.say(f"{name:8} {folder / path}")
