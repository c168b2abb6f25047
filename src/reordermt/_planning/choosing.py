"""Choosing a system's settings by trials, a round at a time.

What a round tries depends on the scores of those before it, so a plan can go only as far as the
cache has them. It then says which artifacts it waits for, and is made again once they are there.
The budget is reckoned from the corpus's size, not by a clock, so that every machine chooses alike.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from reordermt._config.corpus import DEV
from reordermt._config.writing import in_one_line
from reordermt._core.errors import InputError
from reordermt._experiment.jobs import Artifact
from reordermt._planning import options
from reordermt._planning.models import plan_parts
from reordermt._planning.options import Facts, Keys, Round
from reordermt._planning.texts import Split, Texts
from reordermt._planning.trials import Trial, plan_trial, quick
from reordermt._plugin.registry import plugin_name

_FEWEST_PAIRS = 1000  # with less, a trial's score is mostly chance
_FEWEST_SAMPLED = 5000  # of a large corpus; from less, word order is hardly learnt
_SMALL_DEV = 400  # sentences; a part of the training pairs is then held out too
_FEWEST_HELD_OUT = 20
_LEAST_GAIN = 0.15  # in points, for a setting to be taken
_LEAST_BLEU = 10  # below which it gives tuning too little to go by
_FIRST_SHARE = 0.5  # of the budget, that the first trial may take
_TOO_LARGE = "the corpus is too large for its `choose_minutes`"


@dataclass
class Choice:
    keys: dict[str, Any] = field(default_factory=dict)
    trials: list[Trial] = field(default_factory=list)
    split: Split | None = None  # that they had, unless that was a sample
    one_in: int = 1  # of the training pairs, that they had
    awaited: list[Artifact] = field(default_factory=list)  # without these, `keys` is not final
    doubts: list[Artifact] = field(default_factory=list)  # read beside the trials
    why_none: str = ""  # why nothing was tried

    @property
    def summary(self) -> str:
        if self.why_none:
            return f"tried no settings, since {self.why_none}"
        taken = in_one_line(self.keys) or "none of them"
        sample = f", with one in {self.one_in} training pairs" * (self.one_in > 1)
        trials = f"{len(self.trials)} trials of settings on held-out pairs{sample}"
        return f"made {trials}, and took {taken}"


def choose(texts: Texts, name: str) -> Choice:
    """The quickest aligner lets the most trials fit. The system has it too, unless it loses."""
    named = texts.config.system(name).alignment.model_fields_set
    if texts.has_given_links or named & {"aligner", "samplers", "seed"}:
        return _choose(texts, name, may_sample=False)
    choice = _choose(texts.under(texts.config.with_keys(name, options.AGREEMENT)), name, True)
    return (
        choice if choice.why_none else replace(choice, keys=_merged(options.AGREEMENT, choice.keys))
    )


def _choose(texts: Texts, name: str, may_sample: bool) -> Choice:
    system, graph = texts.config.system(name), texts.graph
    corpus = texts.corpus(system.training_pairs)
    too_small = Choice(why_none=f"there are under {_FEWEST_PAIRS:,} pairs")
    if 0 < texts.most_pairs(corpus) < _FEWEST_PAIRS:
        return too_small
    dev = texts.source_of(DEV, corpus).tokens.whole
    if not ((sizes := graph.statistics(corpus)) and (dev_size := graph.statistics(dev))):
        return Choice(awaited=[corpus, dev])
    if sizes["pairs"] < _FEWEST_PAIRS:
        return too_small
    agrees = system.alignment.aligner == "agreement"
    facts = Facts(sizes, 0, bool(texts.further_names), agrees, may_sample)
    is_small = dev_size["sentences"] < _SMALL_DEV and _fits(texts, name, options.FOR_SMALL_DEV)
    if dev_size["sentences"] < _FEWEST_HELD_OUT and not is_small:
        return Choice(why_none=f"the dev set has under {_FEWEST_HELD_OUT} sentences")
    split = texts.fold(corpus, 0, 1) if is_small else texts.dev_split(corpus)
    if facts.is_large:
        return _on_a_sample(texts, name, split, facts, is_small)
    if options.seconds_of({}, facts, aligns=True) > _FIRST_SHARE * 60 * system.choose_minutes:
        return Choice(why_none=_TOO_LARGE)
    return _Chooser(texts, name, split, facts).for_small_corpus(is_small)


def _on_a_sample(texts: Texts, name: str, split: Split, facts: Facts, small_dev: bool) -> Choice:
    """The largest one on which all trials fit the budget."""
    budget = 60 * texts.config.system(name).choose_minutes
    for one_in in range(1, max(1, int(facts.sizes["pairs"]) // _FEWEST_SAMPLED) + 1):
        if options.seconds_for_large(own := facts.thinned(one_in)) <= budget:
            sample = texts.thinned(split, one_in) if one_in > 1 else split
            choice = _Chooser(texts, name, sample, own).for_sample(small_dev)
            return replace(choice, split=None, one_in=one_in)
    return Choice(why_none=_TOO_LARGE)


class _Chooser:
    def __init__(self, texts: Texts, name: str, split: Split, facts: Facts) -> None:
        self._texts, self._name, self._split, self._facts = texts, name, split, facts
        self._seconds_left = 60 * texts.config.system(name).choose_minutes
        self._scores = texts.graph.statistics
        self._trials: dict[str, Trial] = {}

    def for_sample(self, has_small_dev: bool) -> Choice:
        """If whole words seldom match, the corpus is small for its language."""
        first = self._choice([lambda *_: iter(())])
        if first.awaited or first.why_none:
            return first
        if not self._goes_by_bleu:
            return self.for_small_corpus(has_small_dev)
        untried = [keys for keys, against in options.FOR_LARGE if self._is_free(against)]
        return self._with_untried(self._choice(options.LARGE_ROUNDS), untried)

    def for_small_corpus(self, has_small_dev: bool) -> Choice:
        alignment = quick(self._texts.config, self._name).system(self._name).alignment
        doubts = self._texts.less_doubtful(self._split.corpus, alignment)
        if found := self._scores(doubts):
            pairs, *doubtful = found.values()
            self._facts = self._facts._replace(doubtful=sum(doubtful) / pairs)
        choice = self._choice(options.SMALL_ROUNDS, doubts)
        if choice.awaited or choice.why_none:
            return choice
        untried: list[Keys] = [options.LISTING] * ("doubtful_pairs" not in choice.keys)
        untried += [options.FOR_CHRF] * (not self._goes_by_bleu)
        return self._with_untried(choice, untried + [options.FOR_SMALL_DEV] * has_small_dev)

    def _with_untried(self, choice: Choice, untried: Sequence[Keys]) -> Choice:
        for more in filter(self._is_free, untried):
            choice.keys = _merged(choice.keys, more)
        return choice

    def _choice(self, rounds: Sequence[Round], *doubts: Artifact) -> Choice:
        keys: dict[str, Any] = {}
        if self._trial(keys, {}, aligns=True) is None:
            return Choice(why_none="a phrase system cannot have its other keys")
        for groups_after in rounds:
            groups = [self._rivals(keys, group) for group in groups_after(keys, self._facts)]
            choice = Choice(keys, list(self._trials.values()), self._split, doubts=list(doubts))
            read = [*doubts, *(trial.artifact for trial in choice.trials)]
            if awaited := [artifact for artifact in read if not self._scores(artifact)]:
                return replace(choice, awaited=awaited)
            keys = self._with_winners(keys, [group for group in groups if group])
        return replace(choice, keys=self._best_of(keys))

    def _rivals(self, keys: Keys, group: Sequence[Keys]) -> list[tuple[Keys, Trial]]:
        """Those that fit the budget, beside a trial of the keys so far to compare them with."""
        rivals = []
        for option in filter(self._is_free, group):
            aligns = options.needs_links(option)
            due = options.seconds_of(_merged(keys, option), self._facts, aligns)
            if due <= self._seconds_left and self._trial(keys, {}, self._has_new_links(keys)):
                trial = self._trial(keys, option, aligns)
                rivals += [(option, trial)] if trial else []
        return rivals

    def _has_new_links(self, keys: Keys) -> bool:
        return sum(options.needs_links({key: value}) for key, value in keys.items()) > 1

    def _trial(self, keys: Keys, option: Keys, aligns: bool) -> Trial | None:
        both = _merged(keys, option)
        if (about := _named(both)) not in self._trials:
            title = in_one_line(option) or ("those together" if keys else "its own settings")
            with suppress(InputError):  # such as subwords beside the user's own links
                if self._suit_the_system(both):
                    trial = plan_trial(self._texts, self._name, both, self._split, title)
                    self._trials[about] = trial
                    self._seconds_left -= options.seconds_of(both, self._facts, aligns)
        return self._trials.get(about)

    def _suit_the_system(self, keys: Keys) -> bool:
        """The system itself has methods that a trial lacks, and must go on doing all it did."""
        config, name = self._texts.config.with_keys(self._name, keys), self._name
        plan_parts(self._texts.under(config), name, self._split.corpus, [self._split.source])
        if "subwords" in keys and any(map(plugin_name, config.methods(name))):
            return False  # a plug-in may need whole words
        system = dict(config.system(name))
        is_teachable = any(system[key].extraction == "on-demand" for key in ("grammar", "phrases"))
        return not is_teachable or keys.keys().isdisjoint(["subwords", "one_spelling"])

    @property
    def _goes_by_bleu(self) -> bool:
        return self._scores(self._trials[""].artifact)["BLEU"] >= _LEAST_BLEU

    def _merit(self, trial: Trial) -> float:
        scores = self._scores(trial.artifact)
        return (scores["chrF"] + scores["BLEU"]) / 2 if self._goes_by_bleu else scores["chrF"]

    def _with_winners(
        self, keys: Keys, groups: Sequence[Sequence[tuple[Keys, Trial]]]
    ) -> dict[str, Any]:
        """The best of each group, if it is clearly better than the keys so far."""
        taken = dict(keys)
        for rivals in groups:
            option, trial = max(rivals, key=lambda rival: self._merit(rival[1]))
            if self._merit(trial) >= self._merit(self._trials[_named(keys)]) + _LEAST_GAIN:
                taken = _merged(taken, option)
        return taken

    def _best_of(self, keys: Keys) -> dict[str, Any]:
        """Settings that each help can be worse together than one of them alone."""
        best, own = max(self._trials.values(), key=self._merit), self._trials.get(_named(keys))
        is_worse = own and self._merit(own) + _LEAST_GAIN <= self._merit(best)
        return dict(best.keys if is_worse else keys)

    def _is_free(self, option: Keys) -> bool:
        """Whether the user has left all of its keys open."""
        return not any(
            self._texts.config.sets_key(self._name, key, inner)
            for key, value in option.items()
            for inner in (value if isinstance(value, dict) else [""])
            if not (inner == "aligner" and self._facts.may_sample)
        )


def _named(keys: Keys) -> str:
    return in_one_line(dict(sorted(keys.items())))


def _merged(keys: Keys, more: Keys) -> dict[str, Any]:
    """An empty list takes a key back."""
    inner = {k: keys[k] | own for k, own in more.items() if isinstance(own, dict) and k in keys}
    return {key: value for key, value in {**keys, **more, **inner}.items() if value != []}


def _fits(texts: Texts, name: str, keys: Keys) -> bool:
    with suppress(InputError):
        return bool(texts.config.with_keys(name, keys))
    return False
