"""What the stages that use a system share: its methods and parts, and a set to translate."""

from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import Any

from reordermt._alignment.orders import each_order
from reordermt._corpus.reading import each_sentence
from reordermt._corpus.streams import batches
from reordermt._experiment.jobs import Job
from reordermt._system.front_end import FrontEnd, Source
from reordermt._system.loaded import Loaded


def parts_of(job: Job) -> dict[str, Path]:
    return dict(zip(job.settings["parts"], job.paths("parts"), strict=True))


def system_of(job: Job) -> Loaded:
    return Loaded(parts_of(job), job.settings["recipe"])


def sources_of(job: Job, front_end: FrontEnd) -> list[Source]:
    return list(each_source(job, front_end))


def each_source(job: Job, front_end: FrontEnd) -> Iterator[Source]:
    """A text's sentences, with the tags, trees and orders that earlier stages made."""
    tags: Iterator[Any] = repeat(None)
    trees: Iterator[Any] = repeat(None)
    orders: Iterator[Any] = repeat(None)
    if path := job.optional_path("orders"):
        orders = batches(each_order(path))
    if path := job.optional_path("tags"):
        tags = batches(each_sentence(path))
    if path := job.optional_path("trees"):
        from reordermt._syntax.trees import TreeFile

        trees = batches(TreeFile(path))
    for sentences in batches(each_sentence(job.path("text"))):
        yield from front_end.prepare(sentences, next(tags), next(trees), next(orders))
