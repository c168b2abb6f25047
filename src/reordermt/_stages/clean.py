"""Drop unfit training pairs, and settle the case of the rest."""

import logging
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, compress, count, islice

from reordermt._core.errors import InputError
from reordermt._corpus.cleaning import reason_to_drop
from reordermt._corpus.reading import each_sentence, raw_lines
from reordermt._corpus.streams import Reread
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.training_set import SIDES, Side, TrainingSet
from reordermt._experiment.jobs import Job

_log = logging.getLogger(__name__)


def run(job: Job) -> str:
    is_kept, dropped = _judge(job)
    if not any(is_kept):
        first = "".join(f" (line {place}: {why})" for place, why in islice(dropped.items(), 1))
        cause = f"cleaning dropped all {len(is_kept)} training pairs{first}"
        raise InputError(cause, "Check corpus.train, or raise corpus.max_length and max_ratio.")
    if dropped:
        _log.warning("Dropped %d of %d pairs; dropped.tsv lists them.", len(dropped), len(is_kept))
    output, pairs = TrainingSet(job.output), sum(is_kept)
    output.write_lines(list(compress(count(1), is_kept)), dropped)
    statistics = {"pairs": pairs, "dropped": len(dropped)}
    for side, tokenizer in zip(SIDES, job.paths("tokenizers"), strict=True):
        lines, processor = Reread(partial(_kept, job, side, is_kept)), TextProcessor.load(tokenizer)
        words, kinds = output.write_side(side, lines, processor, job.settings["case"])
        statistics |= {f"{side} words": words, f"{side} vocabulary": kinds}
    job.write_statistics(statistics)
    return f"{pairs:,} pairs"


def _judge(job: Job) -> tuple[bytearray, dict[str, str]]:
    """Whether each pair stays. And the reasons of the others, by places such as `7 of extra 1`."""
    is_kept, dropped = bytearray(), {}
    max_length, max_ratio = job.settings["max_length"], job.settings["max_ratio"]
    corpora = ["", *(f" of {name}" for name in job.settings.get("further", []))]
    # A file of pairs may have lines that hold none, so it comes with its pairs' line numbers.
    listed = dict(zip(job.settings.get("numbered", []), job.paths("lines"), strict=True))
    for number, (corpus, *sides) in enumerate(zip(corpora, *map(job.paths, SIDES), strict=True)):
        lines: Iterable[object] = raw_lines(listed[number]) if number in listed else count(1)
        pairs = zip(*map(each_sentence, sides), strict=True)
        for (source, target), line in zip(pairs, lines, strict=False):  # max_pairs cuts the pairs
            if reason := reason_to_drop(source, target, max_length, max_ratio):
                dropped[f"{line}{corpus}"] = reason
            is_kept.append(not reason)
    return is_kept, dropped


def _kept(job: Job, side: Side, is_kept: bytearray) -> Iterator[str]:
    return compress(chain.from_iterable(map(raw_lines, job.paths(side))), is_kept)
