"""The stage that makes a Hiero grammar, or the index that gives its rules on demand."""

from functools import partial

import numpy as np

from reordermt._core.spilling import in_pieces
from reordermt._stages._aligned import aligned_text
from reordermt._stages._index import by_choice, index_instead
from reordermt._stages._table import extract_cuts, finish_table, save_shard
from reordermt._tables.training.gaps import Limits, cut_rules
from reordermt.plugin import Job

_BY_GAPS = ("without gaps", "with one gap", "with two gaps")


def grammar(job: Job) -> str:
    limits = Limits.of(job.settings)
    if indexed := index_instead(job, partial(cut_rules, limits), limits):
        return indexed
    found = extract_cuts(job, aligned_text(job), partial(cut_rules, limits))
    if job.shard:
        return save_shard(job, found)
    table, occurrences = finish_table(job, found, "rule")
    occurrences.save(job.output / "occurrences")
    counts = [np.bincount(own["gaps"], minlength=len(_BY_GAPS)) for own in in_pieces(table.rules)]
    by_gaps = dict(zip(_BY_GAPS, np.sum(counts, axis=0).tolist(), strict=True))
    job.write_statistics({"rules": len(table.rules), **by_gaps})
    return f"{len(table.rules):,} rules{by_choice(job)}"
