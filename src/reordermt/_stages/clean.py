"""Drop unfit training pairs, and settle the case of the rest."""

import logging
from collections import Counter
from itertools import chain

from reordermt._core.errors import InputError
from reordermt._corpus.cleaning import reason_to_drop
from reordermt._corpus.reading import each_sentence, raw_lines, read_lines
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._experiment.jobs import Job

_log = logging.getLogger(__name__)


def run(job: Job) -> str:
    pairs, places = _read(job)
    limits = {name: job.settings[name] for name in ("max_length", "max_ratio")}
    reasons = [reason_to_drop(source.split(), target.split(), **limits) for source, target in pairs]
    dropped = {place: reason for place, reason in zip(places, reasons, strict=True) if reason}
    kept = [number for number, reason in enumerate(reasons, 1) if not reason]
    if not kept:
        first = "".join(f" (line {place}: {dropped[place]})" for place in places[:1])
        cause = f"cleaning dropped all {len(pairs)} training pairs{first}"
        raise InputError(cause, "Check corpus.train, or raise corpus.max_length and max_ratio.")
    if dropped:
        _log.warning("Dropped %d of %d pairs; dropped.tsv lists them.", len(dropped), len(pairs))
    output, statistics = TrainingSet(job.output), {"pairs": len(kept), "dropped": len(dropped)}
    output.write_lines(kept, dropped)
    for column, (side, tokenizer) in enumerate(zip(SIDES, job.paths("tokenizers"), strict=True)):
        lines = [pairs[number - 1][column] for number in kept]
        output.write_side(side, lines, TextProcessor.load(tokenizer), job.settings["case"])
        words = Counter(chain.from_iterable(each_sentence(job.output / f"{side}.txt")))
        statistics |= {f"{side} words": words.total(), f"{side} vocabulary": len(words)}
    job.write_statistics(statistics)
    return f"{len(kept):,} pairs"


def _read(job: Job) -> tuple[list[tuple[str, str]], list[str]]:
    """The pairs of all corpora, and each one's place, such as `7` or `7 of extra 1`."""
    pairs, places = [], []
    corpora = ["", *(f" of {name}" for name in job.settings.get("further", []))]
    for corpus, source, target in zip(corpora, *map(job.paths, SIDES), strict=True):
        own = list(zip(raw_lines(source), raw_lines(target), strict=True))
        pairs += own
        listed = source.with_name("lines.txt")  # a file of pairs may have lines that hold none
        lines = read_lines(listed) if listed.exists() else range(1, len(own) + 1)
        places += [f"{line}{corpus}" for line in lines]
    return pairs, places
