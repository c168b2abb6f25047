"""What a study found, in sentences that claim no more than the tests show."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reordermt._evaluation.significance import LEVEL
from reordermt._report.analysis import Comparison, Results, Row, decisive
from reordermt._report.study import Options
from reordermt._report.text import counted, listed, p_value, signed

_MOST_NAMED = 3
_FEW_SENTENCES = 100


class Finding(NamedTuple):
    headline: str
    support: list[str]
    significant: bool = False
    failed: bool = False


class Answer(NamedTuple):
    findings: list[Finding]  # one for each failed tuning, each set that counts and each oracle
    cautions: list[str]

    def sentences(self) -> list[str]:
        paragraphs = [" ".join([each.headline, *each.support]) for each in self.findings]
        return paragraphs + self.cautions


class _Pair(NamedTuple):
    row: Row
    baseline: Row
    bleu: Comparison


def answer_of(results: Sequence[Results], options: Options) -> Answer:
    sets = decisive(results)
    findings = [*_failures(sets[0]), *map(_finding, sets), *_oracles(sets[0])]
    return Answer(findings, _cautions(sets, options))


def _oracles(results: Results) -> Iterator[Finding]:
    for row in (row for row in results.rows if row.system.is_oracle):
        support = ["It takes each source's order from the reference, so it is no translator."]
        if gain := row.bleu_gain:
            support.append(
                f"On {results.held_out.name}, that order is worth {signed(gain.gain)} BLEU over "
                f"{row.baseline}. Wrong links hold it back, so the true ceiling is higher."
            )
        yield Finding(f"{row.name} is an oracle.", support)


def _failures(results: Results) -> list[Finding]:
    names: dict[str, list[str]] = {}
    for row in results.rows:
        if row.system.failure:
            names.setdefault(row.system.failure, []).append(row.name)
    return [
        Finding(f"{listed(own)} {'get' if own[1:] else 'gets'} no verdict.", [failure], failed=True)
        for failure, own in names.items()
    ]


def _pairs(results: Results) -> list[_Pair]:
    """Every fair comparison, from the system with the highest BLEU down."""
    return [
        _Pair(row, results.row(baseline), by_metric["bleu"])
        for row in results.ranked()
        for baseline, by_metric in row.against.items()
        if by_metric["bleu"].is_fair
    ]


def _finding(results: Results) -> Finding:
    where, pairs = f"On {results.held_out.name}", _pairs(results)
    if not pairs:
        top = (results.contenders() or results.ranked())[0]
        score = top.scores["bleu"]
        support = [f"The 95% interval is {score.low:.2f} to {score.high:.2f}."]
        if any(row.against for row in results.rows):
            support.append("No comparison can be tested.")
        return Finding(f"{where}, {top.name} scores {score.mean:.2f} BLEU.", support)
    wins = [pair for pair in pairs if pair.bleu.significant and pair.bleu.better]
    shown = wins[0] if wins else max(pairs, key=lambda pair: pair.bleu.gain)
    name, baseline, bleu = shown.row.name, shown.baseline.name, shown.bleu
    evidence = f"95% interval {signed(bleu.low)} to {signed(bleu.high)}, {_p(bleu.p)}"
    if wins or (len(pairs) == 1 and bleu.significant):
        verb = "beats" if wins else "falls behind"
        headline = f"{where}, {name} {verb} {baseline} by {abs(bleu.gain):.2f} BLEU."
        support = [f"The {'gain' if wins else 'loss'} is significant ({evidence})."]
    elif len(pairs) == 1:
        headline = f"{where}, {name} and {baseline} do not differ significantly."
        support = [f"{name} gains {signed(bleu.gain)} BLEU, which could be chance ({evidence})."]
    else:
        baselines = {pair.baseline.name for pair in pairs}
        rival = baseline if len(baselines) == 1 else "its baseline"
        headline = f"{where}, no system is significantly better than {rival}."
        gain = f"{signed(bleu.gain)} BLEU over {baseline}"
        support = [f"{name} comes closest, with {gain} ({evidence})."]
    if bleu.significant and _within_tuning_noise(shown):
        support[0] += " But runs differ so much that luck in tuning could explain it."
    if len(pairs) > 1:
        support += [_lead(results), *_others([pair for pair in pairs if pair is not shown])]
    return Finding(headline, support, bool(wins))


def _p(p: float) -> str:
    text = p_value(p)
    return f"p < {text[1:]}" if text.startswith("<") else f"p = {text}"


def _within_tuning_noise(pair: _Pair) -> bool:
    """Whether the gain is less than two standard errors of a difference between means of runs."""
    rows = (pair.row, pair.baseline)
    variance = sum((row.scores["bleu"].spread or 0) ** 2 / len(row.system.runs) for row in rows)
    return abs(pair.bleu.gain) < 2 * math.sqrt(variance)


def _lead(results: Results) -> str:
    first, second = results.contenders()[:2]
    among = " of those with a verdict" * (len(results.contenders()) < len(results.rows))
    best, next_best = first.scores["bleu"].mean, second.scores["bleu"].mean
    if best == next_best:
        return f"{first.name} and {second.name} share the highest BLEU{among}, {best:.2f}."
    verdict = "is significant" if results.lead_p <= LEVEL else "could be chance"
    return (
        f"{first.name} has the highest BLEU{among}, {best:.2f}; its lead of {best - next_best:.2f} "
        f"over {second.name} {verdict} ({_p(results.lead_p)}, uncorrected)."
    )


def _others(pairs: Sequence[_Pair]) -> list[str]:
    sentences = []
    for better, word in ((True, "better"), (False, "worse")):
        found: dict[str, list[str]] = {}
        for pair in pairs:
            if pair.bleu.significant and pair.bleu.better == better:
                found.setdefault(pair.baseline.name, []).append(pair.row.name)
        if len(found) > _MOST_NAMED:
            count = sum(map(len, found.values()))
            sentences.append(f"In {count} other comparisons, the system is significantly {word}.")
            continue
        for baseline, names in found.items():
            who = listed(names) if len(names) <= _MOST_NAMED else f"{len(names)} other systems"
            verb = "is" if len(names) == 1 else "are"
            sentences.append(f"{who} {verb} significantly {word} than {baseline}.")
    return sentences


def _cautions(sets: Sequence[Results], options: Options) -> list[str]:
    cautions = []
    if sets[0].held_out.dev:
        cautions.append("The systems were tuned on this set, so it flatters them. Add a test set.")
    for each in sets:
        if (count := len(each.held_out.references)) < _FEW_SENTENCES:
            size = counted(count, "sentence")
            cautions.append(f"{each.held_out.name} has only {size}, so its intervals are rough.")
    pairs = _pairs(sets[0])
    if options.holm and len(pairs) / (options.resamples + 1) > LEVEL:
        cautions.append("There are too few resamples for any corrected test to be significant.")
    if not any(pair.bleu.significant for each in sets for pair in _pairs(each)):
        return cautions
    if len(pairs) > 1 and not options.holm:
        cautions.append(f"The p-values are not corrected for making {len(pairs)} comparisons.")
    if any(len(row.system.runs) == 1 for row in sets[0].rows):
        cautions.append("With one run of a system, no test can tell a gain from luck in tuning.")
    return cautions
