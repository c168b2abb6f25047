"""How many threads a job gets, whichever scheduler starts it."""

from collections.abc import Iterable

from reordermt._experiment.jobs import Job
from reordermt._experiment.memory import stage_of

_MOST_ON_A_NODE, _MEGABYTES_PER_THREAD = 8, 0.01


def threads_on_one_machine(job: Job, pending: Iterable[Job], cores: int) -> int:
    """Such that its whole stage can run at once."""
    if not stage_of(job).threaded:
        return 1
    return max(1, cores // sum(other.stage == job.stage for other in pending))


def threads_on_a_cluster(job: Job, text_mb: float) -> int:
    if not stage_of(job).threaded:
        return 1
    return min(_MOST_ON_A_NODE, 1 + int(text_mb / _MEGABYTES_PER_THREAD))
