"""How fast evaluation and the report are, and how often the tests find a gain that is not there.

    python -m benchmarks.evaluation speed TOKENISED_TEXT [--output DIR]
    python -m benchmarks.evaluation rates

`speed` takes the first 2,000 lines as references, and spoils them to make 8 systems. Its
times are processor times, but for Chromium's, which is by the clock.
"""

import argparse
import random
import shutil
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from reordermt._corpus.reading import read_tokens
from reordermt._evaluation.metrics import METRICS
from reordermt._evaluation.significance import Draws, Resampled
from reordermt._report.study import HeldOut, Output, Run, Study, System
from tests.evaluation import trials

SENTENCES, SYSTEMS = 2000, 8
TRIAL_SENTENCES = 500


def derivation(chance, words, places):
    """A random tree over the output, with about as many rules as Hiero would use."""
    parts = list(words)
    if len(words) > 2:
        cut = chance.randrange(1, len(words))
        halves = slice(cut), slice(cut, None)
        parts = [derivation(chance, words[half], places[half]) for half in halves]
    label = f"X · {chance.choice('MSD')}/{chance.choice('MSD')}"
    return {"start": min(places), "end": max(places) + 1, "label": label, "parts": parts}


def details(chance, source, words, places):
    return {
        "source": source,
        "target": words,
        "links": [(s, t) for t, s in enumerate(places)],
        "steps": [derivation(chance, words, places)] if words else [],
        "preordering": None,
    }


def speed(text: Path, folder: Path) -> None:
    chance = random.Random(1)
    references = read_tokens(text)[:SENTENCES]
    vocabulary = [word for words in references for word in words]
    sources = [[word[::-1] for word in words] for words in references]
    print(f"{len(references)} sentences of {len(vocabulary) / len(references):.1f} words")
    systems, scoring = [], 0.0
    for number in range(SYSTEMS):
        outputs = [trials.spoiled(chance, r, vocabulary, 0.45 - number / 200) for r in references]
        start = time.process_time()
        scored = trials.scored_against(references, outputs)
        scoring += time.process_time() - start
        pictures = [details(chance, s, *each) for s, each in zip(sources, outputs, strict=True)]
        output = Output([" ".join(words) for words, _ in outputs], scored, pictures)
        systems.append(System(f"system-{number}", [Run({"test": output})], ["system-0"]))
    links = [[(i, i) for i in range(len(words))] for words in references]
    lines = [[" ".join(words)] for words in references]
    held_out = HeldOut("test", lines, [" ".join(s) for s in sources], sources, links, references)

    start = time.process_time()
    from reordermt._report.writing import write_results  # its import counts

    write_results(folder, Study("benchmark", ("xx", "en"), systems, [held_out]))
    print(f"{scoring:6.1f} s   all metrics, at {scored.scores()['bleu']:.0f} BLEU")
    print(f"{time.process_time() - start:6.1f} s   all tests, tables, plots and the page")
    print(f"{(folder / 'report.html').stat().st_size / 1e6:6.1f} MB  report.html")
    if chromium := shutil.which("chromium"):
        browse(chromium, folder / "report.html")


def browse(chromium: str, report: Path) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        start = time.perf_counter()
        page.goto(report.absolute().as_uri())
        page.wait_for_selector("#list li")
        print(f"{time.perf_counter() - start:6.1f} s   until Chromium lists sentences")


def separate_runs(metric, first, second, draws):
    """A coin for each run of each sentence, as MultEval has it."""
    flat = [runs.reshape(-1, runs.shape[-1]) for runs in (first, second)]
    seed = int(draws.swaps.sum())
    resampled = Resampled(metric.score, flat, Draws(len(flat[0]), len(draws.swaps), seed))
    return {"a coin for each run": resampled.randomization_p(0, 1)}


def rates() -> None:
    candidates = trials.candidate_statistics(TRIAL_SENTENCES)

    def show(title, metric, **settings):
        found = trials.rejection_rates(candidates, metric, **settings)
        print(f"{title:36}", *(f"{test} {rate:.2%}" for test, rate in found.items()), sep="  ")

    for name, metric in METRICS.items():
        if metric.direction:
            show(metric.title, name)
    for luck in (0.0, 0.1, 0.25):
        generator = np.random.default_rng(1)
        runs = trials.runs_of_a_system(generator, candidates["bleu"], 1000, luck)
        spread = METRICS["bleu"].score(runs.sum(axis=1)).std(ddof=1)
        for count in (1, 3):
            show(f"luck {luck}, sd {spread:.2f} BLEU, runs {count}", "bleu", runs=count, luck=luck)
    show("luck 0.0, runs 3", "bleu", runs=3, tests=separate_runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("rates")
    add = commands.add_parser("speed").add_argument
    add("text", type=Path)
    add("--output", type=Path, help="keep the results here")
    args = parser.parse_args()
    if args.command == "rates":
        rates()
        return
    with TemporaryDirectory() as scratch:
        speed(args.text, args.output or Path(scratch))


if __name__ == "__main__":
    main()
