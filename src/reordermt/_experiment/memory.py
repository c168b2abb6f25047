"""How much memory a job needs, from the sizes of its inputs. `benchmarks/stages.py` checks it."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from reordermt._experiment.jobs import Job

OVERHEAD_MB = 300  # Python, its libraries and the compiler; `--memory-mb` comes on top
_WORKING_SHARE = 0.6  # of the budget, that a stage which spills works in
_PACKED, _UNPACKING = (".gz", ".bz2", ".xz", ".zip"), 4


class _Held(NamedTuple):
    """What a stage holds whatever the budget: so many megabytes for each one of its inputs."""

    per_mb: float = 0
    spills: bool = False  # whether it also has work that keeps to the budget
    but: Mapping[str, float] = {}  # for inputs that count otherwise
    fixed_mb: float = 0


_UNREAD = dict.fromkeys(("corpus", "parser", "tagger", "rules"), 1)  # or read only in part
_MAPPED = {"grammar": 1, "parts": 1, "system": 1.5}  # the system can drop these pages
_STAGES = {
    **dict.fromkeys(["fetch", "first_lines", "kernels", "pack", "parser", "repository"], _Held()),
    "split": _Held(20),
    "tokens": _Held(30),
    "clean": _Held(35),
    "held_out": _Held(30, but=_UNREAD),
    "align": _Held(50),
    "symmetrize": _Held(15),
    "given_links": _Held(15),
    "added_links": _Held(60),
    "reference_links": _Held(15),
    "tagger": _Held(40, but={"model": 1}),
    "tag": _Held(40, but=_UNREAD),
    "parse": _Held(50, but={"parser": 20, "tagger": 1}),
    "given_tags": _Held(40, but=_UNREAD),
    "given_trees": _Held(100, but=_UNREAD),
    "sbr": _Held(0.2, spills=True, but={"links": 2}, fixed_mb=200),
    "sbr by frequency": _Held(150),
    "permute": _Held(20),
    "monotonicity": _Held(60, but=_UNREAD),
    "lm": _Held(15, spills=True),
    "given_lm": _Held(15),
    "stream_lm": _Held(40, spills=True),
    "grammar": _Held(55, spills=True),
    "phrases": _Held(25, spills=True),
    "tuples": _Held(15),
    "labels": _Held(20, spills=True, but={"grammar": 0.5}),
    "soft_syntax": _Held(20, spills=True, but={"grammar": 0.5}),
    "discriminative": _Held(200),
    "word_lexicon": _Held(6, spills=True, but={"grammar": 0}),
    "bilingual": _Held(30),
    "pieces": _Held(30),
    "prepare": _Held(30, but=_MAPPED),
    "tune": _Held(1, spills=True, but={"text": 2000}),
    "decode": _Held(300, but=_MAPPED),
    "score": _Held(10),
    "patterns": _Held(10),
    "filtered_size": _Held(1, but={"text": 1000}),
    "report": _Held(10, but={"noted": 0, "statistics": 0}),
}


def need_mb(job: Job, cache: Path, budget_mb: float) -> int:
    """An estimate of the peak, on the high side. It counts the inputs that exist."""
    by_frequency = job.stage == "sbr" and job.settings["selection"] == "frequency"
    held = _STAGES["sbr by frequency" if by_frequency else job.stage]
    inputs = sum(
        held.but.get(name, held.per_mb) * input_mb(job, cache, name) for name in job.inputs
    )
    return round(OVERHEAD_MB + held.fixed_mb + inputs + held.spills * _WORKING_SHARE * budget_mb)


def input_mb(job: Job, cache: Path, name: str) -> float:
    paths = {cache / path for path in job.paths(name)}
    files = [file for path in paths for file in (path.rglob("*") if path.is_dir() else [path])]
    return sum(map(_unpacked_size, filter(Path.is_file, files))) / 1e6


def _unpacked_size(file: Path) -> int:
    return file.stat().st_size * (_UNPACKING if file.suffix in _PACKED else 1)


def statement(need: int, budget_mb: float) -> str:
    """What a job says before it starts. It is nothing if the job keeps to the budget."""
    if need <= OVERHEAD_MB + budget_mb:
        return ""
    return f"needs about {need / 1000:.1f} GB, which is over --memory-mb {budget_mb:.0f}"
