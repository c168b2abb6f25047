"""`reordermt run`: plan an experiment, and have Snakemake carry it out."""

import shlex
import signal
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from reordermt._cli.arguments import add_results, at_least
from reordermt._cli.progress import Progress
from reordermt._config.loading import load_config
from reordermt._core.errors import InputError
from reordermt._experiment.plan import Plan
from reordermt._planning.experiment import make_plan

_POLL_SECONDS = 0.2
_PROFILE_OPTIONS = ("--profile", "--workflow-profile")
_OURS = (
    "--configfile",
    "--configfiles",
    "--config",
    "-C",
    "--directory",
    "-d",
    "--snakefile",
    "-s",
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "reordermt run [CONFIG] [--results DIR] [--cores N] [-n] [OPTION ...]"
    parser.description = (
        f"{parser.description} CONFIG is config.yaml by default. Other options go to Snakemake."
    )
    # CONFIG is picked out of the other arguments later, as it could pass for an option's value.
    parser.set_defaults(others=[])
    add_results(parser)
    add = parser.add_argument
    add("-c", "--cores", metavar="N", help="default: all")
    add("-n", "--dry-run", "--dryrun", action="store_true", help="list the steps that would run")
    about = "split tagging, parsing and decoding into so many jobs, for a cluster"
    add("--shards", type=at_least(1), default=1, metavar="N", help=about)
    add("--verbose", action="store_true", help="show Snakemake's own output")


def main(args: Namespace) -> int:
    config_file, options = _split_arguments(args.others)
    config = load_config(config_file)
    plan = make_plan(config, args.results.absolute(), args.shards)
    progress = Progress(plan, args.results)
    progress.announce(config.name)
    if args.dry_run:
        progress.list_pending()
        if not (options or args.verbose):
            return 0
    if options or args.dry_run or not plan.is_done():
        options += ["--cores", args.cores] if args.cores else []
        options += ["--dry-run"] if args.dry_run else []
        if not _run_snakemake(plan, options, progress, args.verbose):
            return 1
    if plan.is_done() and not args.dry_run:
        progress.show_results()
    return 0


def _split_arguments(others: list[str]) -> tuple[Path, list[str]]:
    """The config, which is the first argument or a later YAML file, and Snakemake's options."""
    config, options = None, []
    for before, argument in zip(["", *others], others, strict=False):
        if argument.partition("=")[0] in _OURS:
            raise InputError(f"{argument} is set by reordermt", "Use CONFIG and --results instead.")
        is_yaml = argument.endswith((".yaml", ".yml")) and before not in _PROFILE_OPTIONS
        if config is None and not argument.startswith("-") and (is_yaml or not before):
            config = Path(argument)
        elif before in _PROFILE_OPTIONS and Path(argument).exists():
            options.append(str(Path(argument).absolute()))
        else:
            options.append(argument)
    if config is None and not Path("config.yaml").exists():
        raise InputError("there is no config.yaml here", "Name a config: reordermt run CONFIG.")
    return config or Path("config.yaml"), options


def _snakefile() -> Path:
    package = Path(__file__).resolve().parents[1]
    installed = package / "_workflow" / "Snakefile"
    return installed if installed.exists() else package.parents[1] / "Snakefile"


def _run_snakemake(plan: Plan, options: list[str], progress: Progress, verbose: bool) -> bool:
    plan_file = plan.save()
    log = plan.results / plan.publication.folder / "snakemake.log"
    log.parent.mkdir(exist_ok=True)
    command = [sys.executable, "-P", "-m", "snakemake", "--config", f"plan={plan_file}"]
    command += ["--snakefile", str(_snakefile()), "--directory", str(plan.results), *options]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with log.open("w", encoding="utf-8", errors="backslashreplace") as file:
        print(shlex.join(command), file=file, flush=True)
        snakemake = subprocess.Popen(command, stderr=None if verbose else file)
        try:
            with progress.watching(animate=not verbose):
                while not _has_ended(snakemake):
                    progress.update()
        except KeyboardInterrupt:
            snakemake.send_signal(signal.SIGINT)
            snakemake.wait()
            progress.say("Stopped. The same command carries on from here.")
            raise
    progress.update()
    if snakemake.returncode != 0:
        progress.explain_failure(None if verbose else log)
    return snakemake.returncode == 0


def _has_ended(process: subprocess.Popen[bytes]) -> bool:
    try:
        process.wait(_POLL_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return True
