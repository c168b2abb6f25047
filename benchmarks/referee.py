"""What orientation gains in Moses's Hiero and in ours, from the same tokens and links.

    python benchmarks/referee.py MOSES experiments/referee.yaml [--results DIR]

It runs the config, gives Moses what the system `hiero` was trained on, and scores all outputs
alike. If Moses gains and we do not, the fault is ours. An interrupted run goes on where it was.
"""

import argparse
import os
import re
import subprocess
from itertools import islice
from pathlib import Path

import moses_pipeline as pipeline
from programs import REORDERMT, installed, run

from reordermt._config.loading import load_config
from reordermt._corpus.reading import raw_lines, write_lines
from reordermt._corpus.training_set import TrainingSet
from reordermt._experiment.jobs import Job
from reordermt._experiment.plan import Plan
from reordermt._lm.escapes import unescape
from reordermt._planning.experiment import make_plan

ORIENTATION = re.compile(r"^PhraseOrientationFeature.*\n", re.MULTILINE)
WEIGHTS = "[weight]"
# On long sentences, the default first step turns the weight of the language model negative.
DAMPED = ["--batch-mira-args", "-C 0.001 -J 10 -r 1"]
SYSTEMS = ("hiero", "orientation")


def job_of(plan: Plan, stage: str) -> Job:
    """The first that `hiero` needs. Of the sets that it decodes, that is the test set."""
    users = plan.origins.users
    return next(j for j in plan.jobs if j.stage == stage and "hiero" in users[str(j.folder)])


def write_text(plan: Plan, folder: Path, dev_sentences: int | None) -> None:
    grammar, tuning, test = (job_of(plan, stage) for stage in ("grammar", "tune", "decode"))
    files = {
        "train.f": grammar.path("source"),
        "train.e": grammar.path("target"),
        "train.links": grammar.path("links"),
        "test.f": test.path("text"),
    }
    for name, path in files.items():
        pipeline.write_escaped(folder / name, raw_lines(path))
    target = TrainingSet(tuning.path("corpus")).processor("target")
    references = map(target.to_tokens, raw_lines(tuning.path("references")))
    dev = {"dev.f": raw_lines(tuning.path("text")), "dev.e": map(" ".join, references)}
    for name, lines in dev.items():
        pipeline.write_escaped(folder / name, islice(lines, dev_sentences))


def train(args: argparse.Namespace, folder: Path) -> None:
    priors = ["-phrase-orientation-priors-file", folder / "model" / "orientation-priors"]
    pipeline.moses_lm(args, folder)
    print("Moses:", pipeline.moses_tables(args, folder, ["-phrase-orientation", *priors]))


def tuned_translations(args: argparse.Namespace, folder: Path, name: str) -> list[str]:
    def config_for(text: str) -> str:
        ini = pipeline.moses_filtered(args, folder, text).read_text()
        return ini if name == "orientation" else ORIENTATION.sub("", ini)

    ini, tuned = folder / f"{name}.ini", folder / name / "moses.ini"
    if not tuned.exists():
        ini.write_text(config_for("dev.f"))
        rounds = pipeline.moses_tuning(args, folder, ini, name, DAMPED)
        print(f"Moses, {name}: {rounds}", flush=True)
    models, weights = config_for("test.f").split(WEIGHTS)[0], tuned.read_text().split(WEIGHTS)[1]
    ini.write_text(models + WEIGHTS + weights)
    command = [installed(args.moses, "bin/moses"), "-f", ini, "-i", folder / "test.f"]
    command += pipeline.moses_flags(args).split()
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.decode().splitlines()


def theirs(args: argparse.Namespace, plan: Plan, folder: Path) -> list[Path]:
    if not (folder / "model" / "moses.ini").exists():
        write_text(plan, folder, args.dev_sentences)
        train(args, folder)
    target = TrainingSet(job_of(plan, "tune").path("corpus")).processor("target")
    outputs = {name: folder / f"moses-{name}.txt" for name in SYSTEMS}
    for name, path in outputs.items():
        if not path.exists():
            lines = tuned_translations(args, folder, name)
            write_lines(path, [target.to_text(unescape(line).split()) for line in lines])
    return list(outputs.values())


def main() -> None:
    parser = pipeline.parser_of(__doc__)
    parser.add_argument("config", type=Path)
    parser.add_argument("--results", type=Path, default="results")
    parser.set_defaults(model="hiero")
    args = parser.parse_args()
    args.moses, results = args.moses.absolute(), args.results.absolute()
    run(*REORDERMT, "run", args.config, "--results", results)
    config = load_config(args.config)
    plan, folder = make_plan(config, results), results / f"{config.name}-moses"
    folder.mkdir(exist_ok=True)
    os.chdir(plan.cache)  # a job's paths start there
    systems = [f"{path.stem}={path}" for path in theirs(args, plan, folder)]
    for name in config.systems:
        own = sorted((results / config.name / "systems" / name).rglob("test.txt"))
        systems += [f"{name}={path}" for path in own]
    reference = job_of(plan, "reference_links").path("references")
    options = ["--ref", reference, "--output", folder / "comparison"]
    options += ["--baseline", "moses-hiero", "--baseline", "hiero"]
    print(run(*REORDERMT, "compare", *options, *systems))


if __name__ == "__main__":
    main()
