"""CPU time, peak memory and disk of each step, on a synthetic corpus and on a tenth of it.

    python benchmarks/scale.py FOLDER --train SOURCE TARGET LINKS --dev SOURCE REFERENCE
        [--test SOURCE REFERENCE] [--pairs 3000000] [--systems YAML] [--config YAML] [OPTION ...]

The files are tokenised. Other options, such as `--until symmetrize`, go to `reordermt run`.

The corpus is the real pairs, and then copies of them with other words. A copy swaps about half of
the pairs of words that are linked only to each other, but for the most frequent. The new pair of
words is one that was used before, or a coined one whenever a side's vocabulary has fallen behind
Heaps' law as fitted to the real text. A copy without a swap is left out. Links are learnt afresh.
"""

import argparse
import json
import re
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from functools import reduce
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml

from reordermt._alignment.links import read_links, row_batches, rows_between
from reordermt._config.loading import load_config
from reordermt._core.arrays import Array, Ragged
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._experiment.inventory import sizes
from reordermt._planning.experiment import make_plan

FREQUENT = 100  # source words that stay, so that the grammar of the text does
SWAPPED = 0.5  # of the other words that could be
TIMES = 10
SETTLING_SECONDS = 3  # a younger file's fingerprint is not kept, so it would be paid for twice
LANGUAGES = {"source": "xx", "target": "yy"}
SYSTEMS = "{hiero: {model: hiero, orientation: bidirectional}}"


class Side:
    """One language's real text, and its vocabulary as the text grows."""

    def __init__(self, path: Path) -> None:
        vocabulary = Vocabulary()
        self.text = vocabulary.encode(each_sentence(path))
        self.spellings, self.words = vocabulary.words, len(self.text.values)
        in_a_quarter = self.text.values[: self.words // 4].max() + 1
        self.exponent = np.log(len(vocabulary) / in_a_quarter) / np.log(4)
        self._factor = len(vocabulary) / self.words**self.exponent

    def coin(self, drawn: Array, order: Array, more_words: int) -> None:
        """Replace so many of the drawn words, in this order, that the law holds for more words."""
        self.words += more_words
        lacking = int(self._factor * self.words**self.exponent) - len(self.spellings)
        for place in order[: max(lacking, 0)]:
            stem = self.spellings[drawn[place]].partition("_")[0]
            drawn[place] = len(self.spellings)
            self.spellings.append(f"{stem}_{len(self.spellings)}")

    def spelt(self, sentences: Ragged) -> str:
        spelling = self.spellings.__getitem__
        return "".join(" ".join(map(spelling, words)) + "\n" for words in sentences.lists())


class Frames(NamedTuple):
    """A batch of real pairs, and the words in it that may be swapped."""

    sides: tuple[Ragged, Ragged]
    pair: Array  # of each slot
    places: Array  # a row for each side

    @staticmethod
    def of(source: Ragged, target: Ragged, links: Ragged, frequent: Array) -> "Frames":
        pair = links.row_of_value()
        ours = source.offsets[pair] + links.values["source"]
        theirs = target.offsets[pair] + links.values["target"]
        is_slot = (np.bincount(ours)[ours] == 1) & (np.bincount(theirs)[theirs] == 1)
        is_slot &= ~np.isin(source.values[ours], frequent)
        return Frames((source, target), pair[is_slot], np.stack([ours, theirs])[:, is_slot])

    def words(self) -> Array:
        return np.stack([s.values[p] for s, p in zip(self.sides, self.places, strict=True)])


def grown(sides: list[Side], links: Ragged) -> Iterator[list[Ragged]]:
    """Batches of pairs without end, the real ones first."""
    chance, texts = np.random.default_rng(1), [side.text for side in sides]
    frequent = np.argsort(-np.bincount(texts[0].values), kind="stable")[:FREQUENT]
    batches = zip(*map(row_batches, (*texts, links)), strict=True)
    all_frames = [Frames.of(*batch, frequent) for batch in batches]
    yield from (list(frames.sides) for frames in all_frames)
    used = np.hstack([frames.words() for frames in all_frames])
    if not (filled := used.shape[1]):
        raise SystemExit("error: no word can be swapped. Give a larger corpus.")
    for frames in cycle(all_frames):
        is_swapped = chance.random(len(frames.pair)) < SWAPPED
        changed = np.unique(frames.pair[is_swapped])
        drawn = used[:, chance.integers(filled, size=is_swapped.sum())]
        order, copies = chance.permutation(drawn.shape[1]), []
        for side, real, places, words in zip(
            sides, frames.sides, frames.places, drawn, strict=True
        ):
            side.coin(words, order, int(real.lengths()[changed].sum()))
            values = real.values.copy()
            values[places[is_swapped]] = words
            copies.append(Ragged(values, real.offsets).take(changed))
        if filled + drawn.shape[1] > used.shape[1]:
            used = np.hstack([used, used])
        used[:, filled : filled + drawn.shape[1]] = drawn
        filled += drawn.shape[1]
        yield copies


def training_file(folder: Path, pairs: int, language: str) -> Path:
    return folder / f"train-{pairs}.{language}"


def write_corpus(train: list[Path], folder: Path, pairs: int) -> None:
    """A smaller corpus is the start of a larger one."""
    paths = [training_file(folder, pairs, language) for language in LANGUAGES.values()]
    if all(map(Path.exists, paths)):
        return
    sides, done = [Side(path) for path in train[:2]], 0
    words, kinds = np.zeros((2, len(sides)), np.int64)
    with ExitStack() as stack:
        files = [stack.enter_context(Path(f"{p}.part").open("w", encoding="utf-8")) for p in paths]
        for batch in grown(sides, read_links(train[2])):
            wanted = min(batch[0].size, pairs - done)
            for number, (side, file) in enumerate(zip(sides, files, strict=True)):
                own = rows_between(batch[number], 0, wanted)
                file.write(side.spelt(own))
                words[number] += len(own.values)
                kinds[number] = max(kinds[number], own.values.max(initial=0) + 1)
            if (done := done + wanted) == pairs:
                break
    for path, side, count, types in zip(paths, sides, words, kinds, strict=True):
        Path(f"{path}.part").rename(path)
        print(f"{path.name}: {count:,} words, {types:,} types, exponent {side.exponent:.2f}")


def write_config(args: argparse.Namespace, pairs: int) -> Path:
    def files(paths: list[Path]) -> dict[str, str]:
        return {side: str(path.absolute()) for side, path in zip(LANGUAGES, paths, strict=True)}

    train = [training_file(args.folder, pairs, language) for language in LANGUAGES.values()]
    corpus = {"tokenized": True, "train": files(train), "dev": files(args.dev)}
    corpus |= {"test": {"test": files(args.test)}} if args.test else {}
    systems = {"system": args.systems} if "model" in args.systems else args.systems
    content = {"languages": LANGUAGES, "systems": systems, **args.config}
    content["corpus"] = corpus | content.get("corpus", {})
    path = args.folder / f"pairs-{pairs}.yaml"
    path.write_text(json.dumps(content, indent=1), encoding="utf-8")
    return path


class Cost(NamedTuple):
    seconds: float = 0  # of CPU
    peak_mb: float = 0
    disk_mb: float = 0
    need_mb: float = 0

    def joined(self, other: "Cost") -> "Cost":
        return Cost(
            self.seconds + other.seconds,
            max(self.peak_mb, other.peak_mb),
            self.disk_mb + other.disk_mb,
            max(self.need_mb, other.need_mb),
        )


def seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(config: Path, results: Path, options: list[str]) -> dict[str, Cost]:
    """By step, with its shards. Steps that the cache holds count as they were measured."""
    before, start = seconds_of_children(), time.process_time()
    plan = make_plan(load_config(config), results)  # before the run, so that it has the shards
    planning = time.process_time() - start
    command = [sys.executable, "-m", "reordermt", "run", config, "--results", results, *options]
    with config.with_suffix(".log").open("w", encoding="utf-8") as log:
        if subprocess.run(command, stdout=log, check=False).returncode:
            raise SystemExit(f"error: the run failed; see {log.name}")
    whole = seconds_of_children() - before + planning
    jobs = [job for job in plan.jobs if job.read_status(plan.cache).get("state") == "done"]
    costs: dict[str, Cost] = {}
    for job, size in zip(jobs, sizes(plan.cache / job.folder for job in jobs), strict=True):
        status, title = job.read_status(plan.cache), re.sub(r", (shard|round) \d+", "", job.title)
        cost = Cost(status["cpu_seconds"], status["peak_mb"], size / 1e6, status["need_mb"])
        costs[title] = costs.get(title, Cost()).joined(cost)
    steps = reduce(Cost.joined, costs.values())
    rest = Cost(max(whole - steps.seconds, 0))
    return costs | {"planning, Snakemake and publishing": rest, "all": steps.joined(rest)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    parser.add_argument("folder", type=lambda text: Path(text).absolute())
    parser.add_argument("--train", type=Path, nargs=3, required=True)
    parser.add_argument("--dev", type=Path, nargs=2, required=True)
    parser.add_argument("--test", type=Path, nargs=2)
    parser.add_argument("--pairs", type=int, default=3_000_000, help="of the larger corpus")
    parser.add_argument("--systems", type=yaml.safe_load, default=SYSTEMS, help="one, or by name")
    parser.add_argument("--config", type=yaml.safe_load, default="{}", help="further keys")
    parser.add_argument("--only-corpora", action="store_true", help="write them and their configs")
    args, options = parser.parse_known_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    configs = []
    for pairs in (args.pairs // TIMES, args.pairs):
        write_corpus(args.train, args.folder, pairs)
        configs.append(write_config(args, pairs))
    if not args.only_corpora:
        time.sleep(SETTLING_SECONDS)
        print_costs(*(measure(config, config.with_suffix(""), options) for config in configs))


def print_costs(small: dict[str, Cost], large: dict[str, Cost]) -> None:
    print(f"{'CPU seconds':>15} {'ratio':>6} {'peak MB':>13} {'need MB':>7} {'disk MB':>13}  step")
    for title in sorted(large | small, key=lambda title: title == "all"):
        one, ten = small.get(title, Cost()), large.get(title, Cost())
        ratio = ten.seconds / one.seconds if one.seconds else float("nan")
        memory = f"{one.peak_mb:6.0f} {ten.peak_mb:6.0f} {ten.need_mb:7.0f}"
        disk = f"{one.disk_mb:6.0f} {ten.disk_mb:6.0f}"
        print(f"{one.seconds:7.1f} {ten.seconds:7.1f} {ratio:6.1f} {memory} {disk}  {title}")


if __name__ == "__main__":
    main()
