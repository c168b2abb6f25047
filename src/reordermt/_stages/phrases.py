"""Extract and score a table of phrases over words, tags or both, with its orientation counts."""

import numpy as np

from reordermt._experiment.jobs import Job
from reordermt._models.phrases import pool_orientations, train_phrases
from reordermt._stages._aligned import aligned_text, require_rules


def run(job: Job) -> str:
    settings, factors = job.settings, job.settings["factors"]
    text, orientation = aligned_text(job, only_tags=factors == "tag"), settings["orientation"]
    table, found = train_phrases(
        text, settings["max_length"], settings["smoothing"], orientation, job.threads
    )
    require_rules(table, "phrase")
    table.save(job.output / "model")
    for factor in ("word", "tag") if factors == "joint" else ():
        pool_orientations(text, found, orientation, factor).save(
            job.output / f"{factor}_reordering"
        )
    job.write_statistics(
        {
            "entries": len(table.rules),
            "source sides": int(np.count_nonzero(np.diff(table.first_rule))),
            "occurrences": len(found.rule),
            "mean source length": float(table.rules["source_length"].mean()),
        }
    )
    return f"{len(table.rules):,} entries"
