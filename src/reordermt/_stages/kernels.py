"""Compile kernels while other stages run, by using them on a toy."""

import logging

from reordermt._experiment.jobs import Job
from reordermt._system.warm_up import warm_up


def run(job: Job) -> None:
    logging.disable(logging.WARNING)  # about the toy, so of no use to anyone
    warm_up(job.settings["kind"])
