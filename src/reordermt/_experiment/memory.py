"""How much memory a job needs, from the sizes of its inputs. `benchmarks/stages.py` checks it."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from reordermt._core.errors import InputError
from reordermt._corpus.unpacking import file_chunks
from reordermt._experiment.jobs import Job, Stage

OVERHEAD_MB = 300  # Python, its libraries and the compiler; `--memory-mb` comes on top
_WORKING_SHARE = 0.6  # of the budget, that a stage which spills works in
_PACKED, _UNPACKING = (".gz", ".bz2", ".xz", ".zip"), 4


_held = partial(Stage, "")
_UNREAD = dict.fromkeys(("corpus", "parser", "tagger"), 1)  # or read only in part
_STAGES = {
    **dict.fromkeys(["fetch", "first_lines", "kernels", "parser", "repository"], _held(0)),
    **dict.fromkeys(["average", "chosen", "beer"], _held(0)),
    "split": _held(1),
    "pair_up": _held(20),  # a table of text streams, but other formats do not
    "tokenizer": _held(0, fixed_mb=50),
    "tokens": _held(0, fixed_mb=50),
    "clean": _held(0.5),
    "held_out": _held(30, but={"corpus": 0}),
    "fold": _held(3),
    "doubts": _held(40, but={"corpus": 0}, fixed_mb=300),
    "thin_out": _held(1),
    "align": _held(25),
    "symmetrize": _held(0),
    "given_links": _held(1, but={"links": 8}),
    "added_links": _held(1, but={"kept": 2}, fixed_mb=100),
    "reference_links": _held(15, but={"corpus": 0.1, "links": 1}, fixed_mb=100),
    "tagger": _held(40, but={"model": 1}),
    "tag": _held(40, but=_UNREAD),
    "parse": _held(50, but={"parser": 20, "tagger": 1}),
    "given_tags": _held(40, but=_UNREAD),
    "given_trees": _held(100, but=_UNREAD),
    "permute": _held(0),
    "rewrite": _held(3, fixed_mb=50),
    "lm_text": _held(0),
    "monotonicity": _held(0),
    "lm": _held(6, spills=True, but={"corpus": 3}),
    "given_lm": _held(1.5, but={"corpus": 0.1}),
    "stream_lm": _held(8, spills=True),
    "prepare": _held(30, but={"parts": 1, "trees": 150}),
    "tune": _held(1, threaded=True, spills=True, but={"text": 2000}),
    "trial": _held(1, threaded=True, spills=True, but={"text": 1000}),
    "pack": _held(0, but={"parts": 1}, fixed_mb=100),  # mapped
    "decode": _held(300, threaded=True, but={"system": 1.5}),  # mapped, so pages can be dropped
    "score": _held(10),
    "calibrate": _held(10, but={"corpus": 1, "final": 1}),
    "yardsticks": _held(5, fixed_mb=100),
    "patterns": _held(10),
    "report": _held(10, but={"noted": 0, "statistics": 0}),
}
# What a stage of tables makes for rules on demand.
_INDEX = _held(4, spills=True, disk_per_mb=4.6, scratch=0.5)
_BYTES_PER_WORD = 6
_KENLM_START, _KENLM = b"mmap lm ", _held(30, but={"corpus": 0.1})  # a binary is unpacked whole


def index_instead(job: Job, inputs_mb: Mapping[str, float]) -> Stage | None:
    """Its costs, if the job is likely to index the corpus and not to make a table."""
    most = job.settings.get("on_demand_above")
    words = sum(inputs_mb.get(side, 0) for side in ("source", "target")) * 1e6 / _BYTES_PER_WORD
    if most is None or words <= most:
        return None
    return _held(0, disk_per_mb=0) if job.shard else _INDEX


def _is_kenlm(path: Path) -> bool:
    try:
        return path.is_file() and next(file_chunks(path), b"").startswith(_KENLM_START)
    except InputError:
        return False  # the job itself says what is wrong


def stage_of(job: Job) -> Stage:
    if job.stage == "given_lm" and any(map(_is_kenlm, job.paths("arpa"))):
        return _KENLM
    return job.declared if job.own_stage else _STAGES[job.stage]


def need_mb(job: Job, cache: Path, budget_mb: float) -> int:
    """An estimate of the peak, on the high side. It counts the inputs that exist."""
    return need_for(job, {name: input_mb(job, cache, name) for name in job.inputs}, budget_mb)


def need_for(job: Job, inputs_mb: Mapping[str, float], budget_mb: float) -> int:
    held = index_instead(job, inputs_mb) or stage_of(job)
    inputs = sum(held.but.get(name, held.mb_per_mb) * mb for name, mb in inputs_mb.items())
    if job.stage == "align":  # a shard holds only its part, and gathering holds none
        inputs *= 0 if job.helpers else 1 / (job.shard or (0, 1))[1]
    return round(OVERHEAD_MB + held.fixed_mb + inputs + held.spills * _WORKING_SHARE * budget_mb)


def input_mb(job: Job, cache: Path, name: str) -> float:
    return sum(map(size_mb, {cache / path for path in job.paths(name)}))


def size_mb(path: Path) -> float:
    files = path.rglob("*") if path.is_dir() else [path]
    return sum(map(_unpacked_size, filter(Path.is_file, files))) / 1e6


def _unpacked_size(file: Path) -> int:
    return file.stat().st_size * (_UNPACKING if file.suffix in _PACKED else 1)


def statement(need: int, budget_mb: float) -> str:
    """What a job says before it starts. It is nothing if the job keeps to the budget."""
    if need <= OVERHEAD_MB + budget_mb:
        return ""
    return f"needs about {need / 1000:.1f} GB, which is over --memory-mb {budget_mb:.0f}"
