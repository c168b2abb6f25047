"""Training a system by the workflow's own steps, in this process, which is much quicker."""

import contextlib
import logging

from reordermt._config.loading import load_config
from reordermt._planning.experiment import make_plan
from reordermt._stages._making import make
from tests.commands import write, write_config


def packed_system(config, results):
    """The folder of a config's only system."""
    plan = make_plan(load_config(config), results)
    jobs = {str(job.folder): job for job in plan.jobs}

    def build(name):
        if job := jobs.pop(name, None):
            for needed in job.needs:
                build(needed)
            make(job)
            logging.disable(logging.NOTSET)  # the stage that compiles expects its own process

    (packed,) = (name for name, job in jobs.items() if job.stage == "pack")
    plan.cache.mkdir(exist_ok=True)
    with contextlib.chdir(plan.cache):
        build(packed)
    return plan.cache / packed / "system"


def toy_system(folder, pairs, languages, corpus=None, **keys):
    """A phrase system that has seen each pair five times."""
    for name, times in ("train", 5), ("dev", 1):
        for side, lines in zip(("source", "target"), zip(*pairs, strict=True), strict=True):
            write(folder / f"{name}.{side}", lines * times)
    sets = {n: {"source": f"{n}.source", "target": f"{n}.target"} for n in ("train", "dev")}
    config = {
        "languages": dict(zip(("source", "target"), languages.split(), strict=True)),
        "corpus": sets | (corpus or {}),
        "alignment": {"aligner": "fast_align"},
        "tuning": {"iterations": 1},
        "systems": {"toy": {"model": "phrase"}},
    }
    return packed_system(write_config(folder / "toy.yaml", config | keys), folder)
