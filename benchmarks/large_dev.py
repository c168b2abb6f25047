"""Whether reordering labels gain once they are tuned on several thousand sentences.

    python benchmarks/large_dev.py FOLDER [--laws N] [--runs N]
    reordermt run FOLDER/large-dev.yaml

It takes further whole laws out of the training pairs to tune on, and writes the corpus and a
config. The usual dev set, which is then not tuned on, is the set that is scored.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from reordermt._corpus.published import laws
from reordermt._corpus.published.catalogue import REPOSITORIES, Pair
from reordermt._corpus.published.snapshot import Snapshot
from reordermt._corpus.reading import write_lines

LAWS = REPOSITORIES["laws-zh-en"]
HIERO = {"model": "hiero", "features": "wenniger"}


def with_larger_dev(snapshot: Snapshot, further_laws: int) -> dict[str, list[Pair]]:
    usual = laws.prepare(snapshot)
    drawn = sorted(laws._laws(snapshot), key=lambda law: laws._lot(law[0]))
    fitting = [pairs for _, pairs in drawn if len(pairs) in laws._HELD_OUT_PAIRS]
    aside = {pair for law in fitting[laws._HELD_OUT_LAWS :][:further_laws] for pair in law}
    train = [pair for pair in usual["train"] if pair not in aside]
    trained = laws._shared_grams(aside, train)
    tune = [p for p in usual["train"] if p in aside and laws._is_worth_testing(p, trained)]
    return {"train": train, "tune": tune, "unseen": usual["dev"]}


def written(folder: Path, name: str, pairs: list[Pair]) -> dict[str, str]:
    files = {"source": f"{name}.zh", "target": f"{name}.en"}
    for file, lines in zip(files.values(), zip(*pairs, strict=True), strict=True):
        write_lines(folder / file, (" ".join(line.split()) for line in lines))
    print(f"{name}: {len(pairs):,} pairs")
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--laws", type=int, default=240, help="that are tuned on")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    with TemporaryDirectory() as scratch:
        sets = with_larger_dev(Snapshot(LAWS.url, LAWS.commit, Path(scratch)), args.laws)
    args.folder.mkdir(parents=True, exist_ok=True)
    train, tune, unseen = (written(args.folder, name, pairs) for name, pairs in sets.items())
    config = {
        "languages": {"source": "zh", "target": "en"},
        "corpus": {"train": train, "dev": tune, "test": {"unseen": unseen}},
        "alignment": {"aligner": "agreement"},
        "evaluation": {"lowercase": True},
        "runs": args.runs,
        "systems": {"hiero": HIERO, "soft-parent": HIERO | {"labels": "parent"}},
    }
    (args.folder / "large-dev.yaml").write_text(yaml.safe_dump(config, sort_keys=False), "utf-8")


if __name__ == "__main__":
    main()
