"""What a table costs whole, filtered after counting, and filtered during extraction. Needs Linux.

    python benchmarks/filtering.py SOURCE TARGET LINKS INPUT [--pairs N] [--sentences N]

The files hold tokens and links, as in the cache's `clean` and `symmetrize`. Pairs and sentences are
taken at even steps. Disk is the peak of the spill, without the finished table.
"""

import argparse
import hashlib
import resource
import stat
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Thread

import numpy as np

from reordermt._alignment.links import read_links
from reordermt._core.spilling import DEFAULT_MEMORY_MB, Budget, in_pieces
from reordermt._corpus.reading import each_sentence
from reordermt._methods.hiero import Grammar
from reordermt._methods.hiero.train import Limits, cut_rules
from reordermt._methods.phrases import Phrases
from reordermt._methods.phrases.train import cut_phrases
from reordermt._tables.training.counting import count
from reordermt._tables.training.extracting import extract
from reordermt._tables.training.filtering import Filter
from reordermt._tables.training.packing import pack
from reordermt._tables.training.scoring import score
from reordermt._tables.training.text import Text

CUTTERS = {
    "hiero": partial(cut_rules, Limits(*(getattr(Grammar(), key) for key in Limits._fields))),
    "phrase": partial(cut_phrases, Phrases().max_length, "word"),
}
WAYS = ("whole", "late", "early")
WARM_UP_PAIRS = 20
POLL_SECONDS = 0.1


class SpillWatch(Thread):
    """Spilled arrays are open files without names."""

    peak = 0

    def run(self) -> None:
        while True:
            sizes = {}  # by inode, as mapping a file opens it again
            for descriptor in Path("/proc/self/fd").iterdir():
                with suppress(OSError):
                    file = descriptor.stat()
                    if stat.S_ISREG(file.st_mode) and not file.st_nlink:
                        sizes[file.st_ino] = file.st_size
            self.peak = max(self.peak, sum(sizes.values()))
            time.sleep(POLL_SECONDS)


def evenly(total: int, wanted: int) -> np.ndarray:
    return np.linspace(0, total - 1, min(wanted, total)).astype(int)


def lines_of(path: Path, chosen: np.ndarray) -> list[list[str]]:
    wanted = set(chosen.tolist())
    return [words for number, words in enumerate(each_sentence(path)) if number in wanted]


def read(args: argparse.Namespace, pairs: int) -> Text:
    links = read_links(args.links)
    chosen = evenly(links.size, pairs)
    return Text.of(lines_of(args.source, chosen), lines_of(args.target, chosen), links.take(chosen))


def train(args: argparse.Namespace, way: str, text: Text, inputs: list[list[str]]):
    cut, budget = CUTTERS[args.model], Budget(args.memory_mb, Path())
    only = None if way == "whole" else Filter.of(inputs, text)
    if way == "early":
        found = extract(text, cut, budget, only, args.smoothing != "none")
    else:
        found = extract(text, cut, budget)._replace(filter=only)
    return len(found.cuts), pack(score(found, [count(found)], args.smoothing))[0]


def measure(args: argparse.Namespace, way: str, texts: list[Text], inputs: list[list[str]]) -> str:
    train(args, way, texts[0], inputs)
    watch, start = SpillWatch(daemon=True), time.thread_time()
    watch.start()
    cuts, table = train(args, way, texts[1], inputs)
    seconds, digest = time.thread_time() - start, hashlib.sha256()
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    for scores in in_pieces(table.scores):
        digest.update(scores.tobytes())
    sizes = f"{memory / 1e6:8.0f} {watch.peak / 1e6:8.0f} {cuts:12,} {len(table.rules):12,}"
    return f"{way:6} {seconds:8.1f} {sizes}  {digest.hexdigest()[:8]}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    for name in ("source", "target", "links", "input"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--pairs", type=int, default=30_000)
    parser.add_argument("--sentences", type=int, default=1000)
    parser.add_argument("--model", choices=CUTTERS, default="hiero")
    parser.add_argument("--smoothing", default="none")
    parser.add_argument("--memory-mb", type=int, default=DEFAULT_MEMORY_MB)
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=WAYS)
    args = parser.parse_args()
    texts = [read(args, pairs) for pairs in (WARM_UP_PAIRS, args.pairs)]
    total = sum(1 for _ in each_sentence(args.input))
    inputs = lines_of(args.input, evenly(total, args.sentences))
    print(
        f"{'':6} {'CPU s':>8} {'peak MB':>8} {'disk MB':>8} {'counted':>12} {'rules':>12}  scores"
    )
    for way in args.ways:
        with ProcessPoolExecutor(1) as fresh:  # so that each has its own peak
            print(fresh.submit(measure, args, way, texts, inputs).result(), flush=True)


if __name__ == "__main__":
    main()
