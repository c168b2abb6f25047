"""What orientation gains in Moses's Hiero and in ours, from the same text and links.

    python benchmarks/referee.py MOSES SOURCE TARGET LINKS DEV REFERENCE TEST TEST_REFERENCE

The files are tokenised. Each side trains and tunes for itself, as in moses_training.py. If Moses
gains and we do not, the fault is ours.
"""

import argparse
import json
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import moses_pipeline as pipeline
from programs import REORDERMT, installed, run

FEATURE = re.compile(r"^PhraseOrientationFeature.*\n", re.MULTILINE)
WEIGHTS = "[weight]"


def ours(args: argparse.Namespace, folder: Path) -> list[Path]:
    hiero, config = pipeline.OUR_SYSTEMS["hiero"], pipeline.our_config(args)
    config["corpus"]["test"] = {"test": {"source": "test.f", "target": "test.e"}}
    config["systems"] = {"hiero": hiero, "orientation": hiero | {"orientation": "bidirectional"}}
    (folder / "ours.yaml").write_text(json.dumps(config))
    run(*REORDERMT, "run", "ours.yaml", "--cores", 1, cwd=folder)
    return [folder / f"results/ours/outputs/{name}/test.txt" for name in config["systems"]]


def with_orientation(ini: Path, wanted: bool) -> str:
    """Moses's script writes the feature for labelled grammars, whose glue rules have Q."""
    text = ini.read_text()
    feature = "PhraseOrientationFeature"
    return (
        text.replace(f"{feature}\n", f"{feature} glue-label=S\n")
        if wanted
        else FEATURE.sub("", text)
    )


def theirs(args: argparse.Namespace, folder: Path) -> list[Path]:
    priors = folder / "model" / "orientation-priors"
    pipeline.moses_lm(args, folder)
    pipeline.moses_tables(
        args, folder, ["-phrase-orientation", "-phrase-orientation-priors-file", priors]
    )
    for_dev, for_test = (pipeline.moses_filtered(args, folder, t) for t in ("dev.f", "test.f"))
    outputs = []
    for name in ("hiero", "orientation"):
        ini, output = folder / f"{name}.ini", folder / f"moses-{name}.txt"
        ini.write_text(with_orientation(for_dev, name == "orientation"))
        pipeline.moses_tuning(args, folder, ini, name)
        models = with_orientation(for_test, name == "orientation").partition(WEIGHTS)[0]
        ini.write_text(
            models + "".join((folder / name / "moses.ini").read_text().partition(WEIGHTS)[1:])
        )
        command = [installed(args.moses, "bin/moses"), "-f", ini, "-i", folder / "test.f"]
        with output.open("w") as file:
            subprocess.run([*command, *pipeline.moses_flags(args).split()], stdout=file, check=True)
        outputs.append(output)
    return outputs


def main() -> None:
    parser = pipeline.parser_of(__doc__)
    for name in ("source", "target", "links", "dev", "reference", "test", "test_reference"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--folder", type=Path, help="work here, and keep the files")
    parser.set_defaults(model="hiero")
    args = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = (args.folder or Path(scratch)).absolute()
        folder.mkdir(exist_ok=True)
        pipeline.write_corpus(args, folder)
        pipeline.write_escaped(folder, {"test.f": args.test, "test.e": args.test_reference})
        for side in (ours, theirs):
            outputs = side(args, folder)
            print(run(*REORDERMT, "compare", "--ref", "test.e", *outputs, cwd=folder), flush=True)


if __name__ == "__main__":
    main()
