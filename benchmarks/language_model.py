"""Time, memory and disk of estimating a language model, of reading it as ARPA, and of queries.

    python benchmarks/language_model.py TOKENS [--order 4] [--times 1 4] [--no-read]

`--times` grows the text with synthetic copies, in which a tenth of the words are swapped for other
words or for coined ones. Each step has its own process, and its memory is the peak above that with
a tiny model, mapped files included. Measuring needs Linux.
"""

import argparse
import os
import random
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import islice
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

from reordermt._core.arrays import Ragged
from reordermt._core.spilling import Budget
from reordermt._corpus.reading import each_sentence, write_tokens
from reordermt._lm.arpa import write_arpa
from reordermt._lm.files import read_model
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.query import score_sentences
from reordermt._lm.table import LanguageModel

SWAPPED, COINED = 0.1, 0.02  # the share of a copy's words, and the share of those
TINY, QUERIED = 200, 20_000  # sentences


def varied(sentences: Iterator[list[str]], chance: random.Random) -> Iterator[list[str]]:
    seen: list[str] = []
    for words in sentences:
        seen += words[: max(0, 10**6 - len(seen))]
        yield [other(seen, chance) if chance.random() < SWAPPED else word for word in words]


def other(seen: list[str], chance: random.Random) -> str:
    return chance.choice(seen) + (str(chance.randrange(100)) if chance.random() < COINED else "")


def grown(text: Path, times: int) -> Iterator[list[str]]:
    yield from each_sentence(text)
    for copy in range(1, times):
        yield from varied(each_sentence(text), random.Random(copy))


def estimate_step(folder: Path, order: int) -> int:
    """As the `lm` stage does. Returns the number of n-grams."""
    ngrams = estimate(each_sentence(folder / "text"), order, Budget(folder=folder))
    write_arpa(folder / "lm.arpa.gz", ngrams)
    LanguageModel.of(ngrams).save(folder / "model")
    return sum(len(own.words) for own in ngrams.orders)


def read_step(folder: Path, _order: int) -> int:
    ngrams = read_model(folder / "lm.arpa.gz")
    LanguageModel.of(ngrams)
    return sum(len(own.words) for own in ngrams.orders)


def status_bytes(field: str) -> int:
    status = Path("/proc/self/status").read_text().split()
    return 1024 * int(status[status.index(f"{field}:") + 1])


def spilled_bytes() -> int:
    """Of the open files that have no name."""
    sizes = {}
    for descriptor in os.listdir("/proc/self/fd"):  # noqa: PTH208
        with suppress(OSError):
            stat = os.fstat(int(descriptor))
            sizes[stat.st_ino] = stat.st_size * (stat.st_nlink == 0)
    return sum(sizes.values())


def measure(step: Callable[[Path, int], int], tiny: Path, folder: Path, order: int) -> str:
    step(tiny, order)  # loads the kernels
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    bare, spilled = status_bytes("VmRSS"), [0]

    def watch() -> None:
        while True:
            spilled[0] = max(spilled[0], spilled_bytes())
            time.sleep(0.1)

    Thread(target=watch, daemon=True).start()
    started = time.process_time()
    ngrams = step(folder, order)
    seconds, peak = time.process_time() - started, status_bytes("VmHWM") - bare
    stored = sum(file.stat().st_size for file in (folder / "model").iterdir())
    return (
        f"{ngrams:,} n-grams, {seconds:.1f} CPU s, peak {peak / 1e6:.0f} MB. Bytes an n-gram: "
        f"peak {peak / ngrams:.1f}, spilled {spilled[0] / ngrams:.1f}, model {stored / ngrams:.1f}"
    )


def query_speed(text: Path, folder: Path) -> str:
    """Left to right, on a new synthetic copy, so that some look-ups fail."""
    model = LanguageModel.load(folder / "model")
    sentences = islice(varied(each_sentence(text), random.Random(0)), QUERIED)
    ids, times = Ragged.of(map(model.ids, sentences)), []
    for _ in range(5):
        started = time.process_time()
        score_sentences(model.table, ids)
        times.append(time.process_time() - started)
    return f"{(len(ids.values) + ids.size) / min(times) / 1e6:.1f} million words a CPU second"


def in_own_process(function: Callable[..., str], *arguments: object) -> str:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    parser.add_argument("tokens", type=Path)
    parser.add_argument("--order", type=int, default=4)
    parser.add_argument("--times", type=int, nargs="+", default=[1])
    parser.add_argument("--no-read", action="store_true", help="skip reading the ARPA file")
    args = parser.parse_args()
    steps = {"estimate": estimate_step} | ({} if args.no_read else {"read": read_step})
    for times in args.times:
        with TemporaryDirectory() as small, TemporaryDirectory() as large:
            tiny, folder = Path(small), Path(large)
            write_tokens(tiny / "text", islice(each_sentence(args.tokens), TINY))
            write_tokens(folder / "text", grown(args.tokens, times))
            print(f"{sum(map(len, each_sentence(folder / 'text'))):,} words")
            for name, step in steps.items():
                print(f"  {name}: {in_own_process(measure, step, tiny, folder, args.order)}")
            print(f"  query: {query_speed(args.tokens, folder)}", flush=True)


if __name__ == "__main__":
    main()
