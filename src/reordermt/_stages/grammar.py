"""Extract and score a Hiero grammar, with its orientation counts."""

import numpy as np

from reordermt._experiment.jobs import Job
from reordermt._models.extraction import Limits
from reordermt._models.training import train_grammar
from reordermt._stages._aligned import aligned_text, require_rules

_BY_GAPS = ("without gaps", "with one gap", "with two gaps")


def run(job: Job) -> str:
    limits = Limits(**{name: job.settings[name] for name in Limits._fields})
    grammar, occurrences = train_grammar(
        aligned_text(job), limits, job.settings["smoothing"], job.threads
    )
    require_rules(grammar, "rule")
    grammar.save(job.output / "model")
    occurrences.save(job.output / "occurrences")
    by_gaps = np.bincount(grammar.rules["gaps"], minlength=len(_BY_GAPS)).tolist()
    job.write_statistics({"rules": len(grammar.rules), **dict(zip(_BY_GAPS, by_gaps, strict=True))})
    return f"{len(grammar.rules):,} rules"
