"""Extract and score a Hiero grammar, with its orientation counts."""

import numpy as np

from reordermt._core.spilling import in_pieces
from reordermt._experiment.jobs import Job
from reordermt._models.extraction import Limits
from reordermt._models.training import extract_rules
from reordermt._stages._aligned import aligned_text, count_shard, gather_table, require_rules
from reordermt._stages._large import budget_of

_BY_GAPS = ("without gaps", "with one gap", "with two gaps")


def run(job: Job) -> str:
    text, limits = aligned_text(job), Limits(*(job.settings[name] for name in Limits._fields))
    found = extract_rules(text, limits, budget_of(job))
    if job.shard:
        return count_shard(job, found)
    grammar, occurrences = gather_table(job, text, found)
    require_rules(grammar, "rule")
    grammar.save(job.output / "model")
    occurrences.save(job.output / "occurrences")
    counts = [np.bincount(own["gaps"], minlength=len(_BY_GAPS)) for own in in_pieces(grammar.rules)]
    by_gaps = dict(zip(_BY_GAPS, np.sum(counts, axis=0).tolist(), strict=True))
    job.write_statistics({"rules": len(grammar.rules), **by_gaps})
    return f"{len(grammar.rules):,} rules"
