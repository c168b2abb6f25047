"""How much disk a job takes, from the sizes of its inputs. `benchmarks/forecast.py` checks it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit
from urllib.request import url2pathname

from reordermt._corpus.published.catalogue import PACKAGE_MEGABYTES, REPOSITORIES
from reordermt._experiment.jobs import Job, Stage
from reordermt._experiment.memory import index_instead, size_mb


class Room(NamedTuple):
    """In megabytes."""

    artifact: float
    added: float  # to the cache, for good
    scratch: float  # more, while the job runs
    shares: Mapping[str, float] = {}  # see Stage


def _takes(per_mb: float, but: Mapping[str, float] = {}, **others: Any) -> Stage:
    return Stage("", disk_per_mb=per_mb, disk_but=but, **others)


_TOOLS = dict.fromkeys(("corpus", "parser", "tagger", "tokenizer", "tokenizers", "parts"), 0)
_STAGES = {
    **dict.fromkeys(["kernels", "monotonicity", "patterns", "tokenizer"], _takes(0)),
    **dict.fromkeys(["average", "beer", "chosen", "trial", "yardsticks"], _takes(0)),
    "fetch": _takes(1, scratch=2),
    "repository": _takes(1, scratch=2, shares={"train": 0.5, "": 0.003}),
    "split": _takes(0.8, shares={"train": 0.47, "": 0.02}),
    "first_lines": _takes(1),
    "pair_up": _takes(0.7, shares={"line": 0.02, "": 0.49}),
    "tokens": _takes(1.1, _TOOLS),
    "clean": _takes(1.05, _TOOLS, shares={"source": 0.46, "target": 0.46, "": 0}),
    "held_out": _takes(1.2, _TOOLS),
    "fold": _takes(1, shares={"source": 0.46, "target": 0.46, "": 0.02}),
    "doubts": _takes(0, {"corpus": 1}, shares={"source": 0.46, "target": 0.46, "": 0.02}),
    "thin_out": _takes(0.5, shares={"source": 0.46, "target": 0.46, "": 0}),
    "calibrate": _takes(0, {"final": 0.03}),
    "align": _takes(0.4),
    "symmetrize": _takes(0.55),
    "given_links": _takes(0, {"links": 1}),
    "added_links": _takes(0, {"corpus": 0.4}),
    "reference_links": _takes(0, {"source": 4}),
    "tagger": _takes(0.02, {"model": 1}),
    "parser": _takes(0, {"model": 1}),
    "tag": _takes(0.8, _TOOLS),
    "parse": _takes(0, {"text": 4.5}),
    "given_tags": _takes(0, {"text": 0.8}),
    "given_trees": _takes(0, {"text": 4.5}),
    "permute": _takes(1, {"order": 0}),
    "rewrite": _takes(1.2, _TOOLS),
    "lm_text": _takes(1, {"corpus": 0.46}),
    "lm": _takes(3.4, scratch=0.7),
    "given_lm": _takes(0.8, _TOOLS, scratch=1),
    "stream_lm": _takes(4.2, scratch=1),
    "prepare": _takes(0, {"text": 1.5}),
    "tune": _takes(0),
    "pack": _takes(0, {"parts": 1.22}, scratch=0.18),
    "decode": _takes(0, {"text": 17}, shares={"output": 0.1}),
    "score": _takes(0, {"output": 0.15}),
    "report": _takes(0, {"outputs": 0.3}),
}
_COPIES = {"pack": 0.18}  # all but its shortlists are hard links to its inputs
_CHUNKED, _WITH_CHUNKS = ("tokens", "tag", "parse"), 2.7
_PRUNED, _FILTERED = 0.55, 0.4  # what was left of the grammar of Tatoeba


def _stage_of(job: Job) -> Stage:
    return job.declared if job.own_stage else _STAGES.get(job.stage, job.declared)


def room_for(job: Job, inputs_mb: Mapping[str, float]) -> Room:
    stage = index_instead(job, inputs_mb) or _stage_of(job)
    sizes = (stage.disk_but.get(name, stage.disk_per_mb) * mb for name, mb in inputs_mb.items())
    whole = (sum(sizes) + (download_mb(job) or 0)) / (job.shard or (0, 1))[1]
    whole *= _FILTERED if job.paths("to_translate") else 1
    artifact = whole * (_PRUNED if _is_pruned(job) else 1)
    copies = _WITH_CHUNKS if job.stage in _CHUNKED else _COPIES.get(job.stage, 1)
    return Room(artifact, artifact * copies, whole * stage.scratch, stage.shares)


def _is_pruned(job: Job) -> bool:
    pruning = job.settings.get("pruning")
    return isinstance(pruning, dict) and any(own not in (1, "none") for own in pruning.values())


def share_of(room: Room, part: Path) -> float:
    """Of an artifact, that a file or a folder in it takes."""
    name = "".join(part.parts[:1]).partition(".")[0]
    return room.shares.get(name, room.shares.get("", 1)) if name else 1


def download_mb(job: Job) -> float | None:
    """None if only the download itself can tell."""
    settings = job.settings
    if job.stage == "repository":
        return REPOSITORIES[settings["name"]].megabytes
    if job.stage != "fetch":
        return 0
    if (address := urlsplit(settings["url"] or "")).scheme == "file":
        return size_mb(Path(url2pathname(address.path)))
    return PACKAGE_MEGABYTES.get(settings["package"])
