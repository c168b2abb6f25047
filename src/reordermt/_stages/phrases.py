"""Extract and score a table of phrases over words, tags or both, with its orientation counts."""

import numpy as np

from reordermt._experiment.jobs import Job
from reordermt._models.phrases import extract_phrases, pool_orientations
from reordermt._stages._aligned import aligned_text, count_shard, gather_table, require_rules
from reordermt._stages._large import budget_of


def run(job: Job) -> str:
    settings, factors = job.settings, job.settings["factors"]
    text = aligned_text(job, only_tags=factors == "tag")
    found = extract_phrases(text, settings["max_length"], settings["orientation"], budget_of(job))
    if job.shard:
        return count_shard(job, found)
    table, occurrences = gather_table(job, text, found)
    require_rules(table, "phrase")
    table.save(job.output / "model")
    for factor in ("word", "tag") if factors == "joint" else ():
        pooled = pool_orientations(
            text, occurrences, found.orientations, factor, settings["counts"]
        )
        pooled.save(job.output / f"{factor}_reordering")
    job.write_statistics(
        {
            "entries": len(table.rules),
            "source sides": int(np.count_nonzero(np.diff(table.first_rule))),
            "occurrences": len(occurrences.rule),
            "mean source length": float(table.rules["source_length"].mean()),
        }
    )
    return f"{len(table.rules):,} entries"
