"""The copy test: does text survive a system that is trained from a language to itself?

    python -m benchmarks.copying NTREX [--languages CODE ...] [--results DIR] [--show N]

NTREX is the folder NTREX-128 of github.com/MicrosoftTranslator/NTREX (Federmann et al. 2022). For
each file, a monotone phrase system is trained on the first 600 lines and tuned on the next 50. It
translates 200 others as `translate` does, and as `run` does. A line is exact if it differs
only in Unicode normalisation, invisible marks and runs of spaces.
"""

import argparse
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

import reordermt
from reordermt._corpus.reading import as_written, raw_lines, write_lines
from reordermt._evaluation.scoring import score_output
from tests.training import packed_system

SETS = {"train": slice(600), "dev": slice(600, 650), "test": slice(700, 900)}
LEAST_EXACT, LEAST_BLEU = 95, 98


def train(folder: Path, language: str, lines: list[str]) -> Path:
    """The workflow's own steps up to the packed system, in this process."""
    for name, part in SETS.items():
        write_lines(folder / name, lines[part])
    config = {
        "languages": {"source": language, "target": language},
        "corpus": {name: {"source": name, "target": name} for name in ("train", "dev")},
        "alignment": {"samplers": 1},
        "tuning": {"iterations": 2},
        "systems": {"copy": {"model": "phrase", "search": {"distortion_limit": 0}}},
    }
    (folder / "copy.yaml").write_text(yaml.safe_dump(config))
    return packed_system(folder / "copy.yaml", folder)


def visible(line: str) -> str:
    return as_written(line).replace("\u200b", "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ntrex", type=Path)
    parser.add_argument("--languages", nargs="+", help="as in the files' names; default: all")
    parser.add_argument("--results", type=Path, help="where to keep the systems")
    parser.add_argument("--show", type=int, default=0, help="so many inexact lines of each")
    args = parser.parse_args()
    print("language\texact\tBLEU\texact if plain\tdropped\tseconds")
    for path in sorted(args.ntrex.glob("newstest2019-*.txt")):
        language, started = path.suffixes[0][1:], time.time()
        if "ref-2" in path.name or language not in (args.languages or [language]):
            continue
        lines = list(raw_lines(path))
        test = lines[SETS["test"]]
        with TemporaryDirectory() as scratch:
            folder = (args.results or Path(scratch)).absolute() / language
            folder.mkdir(parents=True, exist_ok=True)
            system = train(folder, language, lines)
            outputs, plain = (
                [best.text for (best,) in reordermt.load(system, plain=flag).translate_lines(test)]
                for flag in (False, True)
            )
            listed = max(folder.glob("cache/clean/*/dropped.tsv"), key=lambda p: p.stat().st_mtime)
            dropped = len(list(raw_lines(listed))) - 1
        wrong, plainly_wrong = (
            [(a, b) for a, b in zip(test, own, strict=True) if visible(a) != visible(b)]
            for own in (outputs, plain)
        )
        exact, plainly = (100 * (1 - len(own) / len(test)) for own in (wrong, plainly_wrong))
        options = {"language": language, "tokenized": False, "lowercase": False}
        bleu = score_output(outputs, [[line] for line in test], **options).scores()["bleu"]
        short = "\tshort" * (exact < LEAST_EXACT or bleu < LEAST_BLEU)
        figures = f"{exact:.1f}\t{bleu:.2f}\t{plainly:.1f}\t{dropped}\t{time.time() - started:.0f}"
        print(f"{language}\t{figures}{short}", flush=True)
        for line, output in wrong[: args.show]:
            print(f"  in:  {visible(line)}\n  out: {visible(output)}")


if __name__ == "__main__":
    main()
