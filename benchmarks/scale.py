"""Time, memory and disk of each stage at some times a corpus's size.

    python benchmarks/scale.py SOURCE TARGET LINKS DEV REFERENCE FOLDER [--times 10]

The files are tokenised. The larger corpus repeats the pairs with other words: in each copy, every
pair of words that are linked only to each other, but for the most frequent, is replaced. The new
pair is one that was used before, or a coined one whenever a side's vocabulary has fallen behind
Heaps' law as fitted to the real text. No pair occurs twice. Links are learnt afresh.
"""

import argparse
import json
import random
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

import numpy as np

from reordermt._alignment.links import read_links
from reordermt._config.loading import load_config
from reordermt._corpus.reading import read_tokens, write_tokens
from reordermt._experiment.inventory import sizes
from reordermt._planning.experiment import make_plan

FREQUENT = 100  # source words that stay, so that the grammar of the text does
SYSTEMS = {
    "hiero": {"model": "hiero"},
    "phrase": {"model": "phrase", "lexicalized_reordering": "word"},
}
Pair = tuple[tuple[str, ...], tuple[str, ...]]


class Side:
    """The vocabulary of one language as its text grows."""

    def __init__(self, sentences: list[list[str]]) -> None:
        words = [word for sentence in sentences for word in sentence]
        self.known, self.words = set(words), len(words)
        self.exponent = np.log(len(self.known) / len(set(words[: len(words) // 4]))) / np.log(4)
        self._factor = len(self.known) / self.words**self.exponent

    def maybe_coined(self, word: str) -> str:
        if len(self.known) < self._factor * self.words**self.exponent:
            word = f"{word.partition('_')[0]}_{len(self.known)}"
            self.known.add(word)
        return word


def one_to_one(links: list[tuple[int, int]]) -> list[tuple[int, int]]:
    sources, targets = Counter(s for s, _ in links), Counter(t for _, t in links)
    return [(s, t) for s, t in links if sources[s] == targets[t] == 1]


def variations(source: list[list[str]], target: list[list[str]], links: list) -> Iterator[Pair]:
    chance, sides = random.Random(1), (Side(source), Side(target))
    print("Heaps' exponents:", *(f"{side.exponent:.2f}" for side in sides))
    frequent = dict(Counter(w for words in source for w in words).most_common(FREQUENT))
    frames = [
        (words, translation, [(s, t) for s, t in one_to_one(own) if words[s] not in frequent])
        for words, translation, own in zip(source, target, links, strict=True)
    ]
    used = [(words[s], translation[t]) for words, translation, slots in frames for s, t in slots]
    for *sentences, slots in cycle(frame for frame in frames if frame[2]):
        sentences = [list(words) for words in sentences]
        for slot in slots:
            used.append(tuple(map(Side.maybe_coined, sides, chance.choice(used))))
            for words, place, word in zip(sentences, slot, used[-1], strict=True):
                words[place] = word
        for side, words in zip(sides, sentences, strict=True):
            side.words += len(words)
        yield tuple(map(tuple, sentences))


def write_corpora(args: argparse.Namespace) -> None:
    source, target = read_tokens(args.source), read_tokens(args.target)
    pairs = dict.fromkeys(zip(map(tuple, source), map(tuple, target), strict=True))
    more, size = variations(source, target, read_links(args.links).lists()), len(pairs)
    for times in (1, args.times):
        while len(pairs) < times * size:
            pairs[next(more)] = None
        for language, text in zip(("xx", "yy"), zip(*pairs, strict=True), strict=True):
            write_tokens(args.folder / f"train{times}.{language}", text)
            words = Counter(word for sentence in text for word in sentence)
            print(f"{language}: {len(text):,} lines, {words.total():,} words, {len(words):,} types")


def measure(args: argparse.Namespace, times: int) -> dict[str, tuple[float, float, float, str]]:
    """For each step, its CPU seconds, peak MB, MB on disk and summary."""
    train = {"source": f"train{times}.xx", "target": f"train{times}.yy"}
    dev = {"source": str(args.dev.absolute()), "target": str(args.reference.absolute())}
    content = {
        "languages": {"source": "xx", "target": "yy"},
        "corpus": {"tokenized": True, "train": train, "dev": dev},
        "alignment": {"samplers": 1},
        "systems": SYSTEMS,
    }
    config, results = args.folder / f"times{times}.yaml", args.folder.absolute() / f"results{times}"
    config.write_text(json.dumps(content))
    command = [sys.executable, "-m", "reordermt", "run", config, "--results", results, "-c", "1"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    plan = make_plan(load_config(config), results)
    jobs = [job for job in plan.jobs if job.stage not in ("kernels", "pack")]
    statuses = [job.read_status(plan.cache) for job in jobs]
    disk = sizes(plan.cache / job.folder for job in jobs)
    return {
        job.title: (status["cpu_seconds"], status["peak_mb"], size / 1e6, status["message"])
        for job, status, size in zip(jobs, statuses, disk, strict=True)
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    for name in ("source", "target", "links", "dev", "reference", "folder"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--times", type=int, default=10)
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    write_corpora(args)
    small, large = measure(args, 1), measure(args, args.times)
    print(f"{'CPU seconds':>15} {'ratio':>6} {'peak MB':>13} {'disk MB':>13}  step")
    for title, (seconds, peak, disk, summary) in large.items():
        first = small[title]
        times = f"{first[0]:7.1f} {seconds:7.1f} {seconds / first[0]:6.1f}"
        room = f"{first[1]:6.0f} {peak:6.0f} {first[2]:6.0f} {disk:6.0f}"
        print(f"{times} {room}  {title}: {first[3]} / {summary}")


if __name__ == "__main__":
    main()
