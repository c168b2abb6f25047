"""Drop unfit training pairs, and settle the case of the rest."""

import logging

from reordermt._core.errors import InputError
from reordermt._corpus.cleaning import reason_to_drop
from reordermt._corpus.processing import TextProcessor
from reordermt._corpus.reading import read_tokens
from reordermt._corpus.training_set import SIDES, TrainingSet
from reordermt._experiment.jobs import Job

_log = logging.getLogger(__name__)


def run(job: Job) -> str:
    texts = [read_tokens(job.path(side)) for side in SIDES]
    limits = {name: job.settings[name] for name in ("max_length", "max_ratio")}
    pairs = dict(enumerate(zip(*texts, strict=True), 1))
    reasons = {line: reason_to_drop(s, t, **limits) for line, (s, t) in pairs.items()}
    dropped = {line: reason for line, reason in reasons.items() if reason}
    kept = [line for line in pairs if line not in dropped]
    if not kept:
        cause = f"cleaning dropped all {len(pairs)} training pairs (line 1: {dropped.get(1)})"
        raise InputError(cause, "Check corpus.train, or raise corpus.max_length and max_ratio.")
    if dropped:
        _log.warning("Dropped %d of %d pairs; dropped.tsv lists them.", len(dropped), len(pairs))
    output = TrainingSet(job.output)
    output.write_lines(kept, dropped)
    for side, text in zip(SIDES, texts, strict=True):
        output.write_side(
            side, [text[line - 1] for line in kept], TextProcessor(**job.settings[side])
        )
    statistics = {"pairs": len(kept), "dropped": len(dropped)}
    for side in SIDES:
        words = [word for sentence in output.sentences(side) for word in sentence]
        statistics |= {f"{side} words": len(words), f"{side} vocabulary": len(set(words))}
    job.write_statistics(statistics)
    return f"{len(kept):,} pairs"
