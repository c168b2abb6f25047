"""Everything that a report is made from. Importing this costs nothing."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reordermt._evaluation.kendall import Links
    from reordermt._evaluation.scoring import Scored
    from reordermt._evaluation.yardsticks import Yardsticks


@dataclass(frozen=True)
class HeldOut:
    """A set of sentences that every system translated."""

    name: str
    references: Sequence[Sequence[str]]  # of each sentence
    source: Sequence[str] | None = None
    source_tokens: Sequence[Sequence[str]] | None = None
    reference_links: Sequence[Links] | None = None  # from `source_tokens` to the first reference
    reference_tokens: Sequence[Sequence[str]] | None = None  # with these, the links are drawn
    dev: bool = False  # whether the systems were tuned on it
    yardsticks: Yardsticks | None = None

    def is_mostly(self, other: HeldOut) -> bool:
        """Whether most of its sources are in another set too, whatever that is called."""
        own, theirs = list(filter(None, self.source or ())), set(other.source or ())
        return 2 * sum(line in theirs for line in own) > len(own)


@dataclass(frozen=True)
class Output:
    """One run's translation of one set."""

    lines: Sequence[str]
    scored: Scored
    # An object per sentence (docs/report.md). Read at most once, so a generator will do.
    details: Iterable[Mapping[str, Any]] | None = None


@dataclass(frozen=True)
class Run:
    outputs: Mapping[str, Output]  # by set
    curve: Sequence[float] = ()  # the `measure` on dev, by round of tuning
    weights: Mapping[str, float] = field(default_factory=dict)
    lengths: Sequence[float] = ()  # on dev, over the references', by round
    kept: int | None = None  # the round whose weights it has
    sparse_deviation: float | None = None  # of the prior that its sparse weights were fitted with
    failure: str = ""  # of tuning, in sentences
    measure: str = "BLEU"


@dataclass(frozen=True)
class SweepPoint:
    sweep: str
    setting: str
    value: float | str
    series: str


@dataclass(frozen=True)
class System:
    name: str
    runs: Sequence[Run]
    baselines: Sequence[str] = ()  # its own name is ignored here
    description: str = ""
    published: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # by set, metric
    sweeps: Sequence[SweepPoint] = ()  # one system can be a point of several
    is_oracle: bool = False  # it has seen the order of the references, so it gets no verdict
    choice: str = ""  # of its settings, as the end of a sentence

    def published_gain(self, held_out: str, metric: str = "bleu") -> float | None:
        """A paper's, over the first baseline."""
        return self.published.get(held_out, {}).get(metric)

    @property
    def failure(self) -> str:
        """Of the first run whose tuning failed. Such a system gets no verdict."""
        for number, run in enumerate(self.runs, 1):
            if run.failure:
                return f"Run {number}: " * (len(self.runs) > 1) + run.failure
        return ""


@dataclass(frozen=True)
class Options:
    holm: bool = False
    resamples: int = 10_000
    seed: int = 1


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | int | float | None]]


@dataclass(frozen=True)
class Bars:
    title: str
    note: str
    x_label: str
    y_label: str
    categories: Sequence[str]
    series: Mapping[str, Sequence[float]]  # a value for each category


@dataclass(frozen=True)
class CurvePoint:
    pairs: int
    chrf: float


@dataclass(frozen=True)
class Step:
    title: str
    seconds: float | None  # None if it is not known
    peak_mb: float | None
    cached: bool


@dataclass(frozen=True)
class Provenance:
    config: str = ""  # or the command
    data: Mapping[str, str] = field(default_factory=dict)  # hashes
    versions: Mapping[str, str] = field(default_factory=dict)
    seeds: Mapping[str, int | str] = field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    name: str
    languages: tuple[str, str]  # the source's may be empty
    systems: Sequence[System]
    sets: Sequence[HeldOut]
    options: Options = Options()
    tables: Sequence[Table] = ()
    charts: Sequence[Bars] = ()
    warnings: Sequence[str] = ()
    steps: Sequence[Step] = ()
    provenance: Provenance = Provenance()
    curve: Sequence[CurvePoint] = ()  # of learning


def measure_of(systems: Iterable[System]) -> str:
    """What their tuning curves show."""
    measures = {run.measure for system in systems for run in system.runs}
    return " or ".join(sorted(measures)) or "BLEU"
