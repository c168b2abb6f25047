"""Planning trials: quick phrase systems that are scored on held-out pairs."""

from typing import NamedTuple

from reordermt._config.experiment import Config
from reordermt._config.stages import sections
from reordermt._experiment.jobs import Artifact
from reordermt._planning.models import plan_parts
from reordermt._planning.options import Keys
from reordermt._planning.systems import tuning_job
from reordermt._planning.texts import Split, Texts

_QUICK = {
    "lexicalized_reordering": ["word"],
    "tuning": {"objective": "chrf", "iterations": 2, "nbest": 50, "mira_epochs": 15},
}
_QUICK_LINKS = {"alignment": {"samplers": 1}}
# Of a system's keys, those that change the training pairs or the input, or that are tried.
_KEPT = {
    *("alignment", "lm", "tagger", "parser", "training_pairs", "preorder", "sbr", "btg"),
    *("subwords", "one_spelling", "unknown_words", "split_unknown_words", "corpus_weights"),
    *("doubtful_pairs", "like_dev", "joint_model"),
}


class Trial(NamedTuple):
    keys: Keys  # that it has beside the system's own
    artifact: Artifact


def plan_trial(texts: Texts, name: str, keys: Keys, split: Split, about: str) -> Trial:
    """Raises an InputError if the keys do not fit the system's."""
    own = texts.under(quick(texts.config.with_keys(name, keys), name))
    settings, inputs = tuning_job(plan_parts(own, name, split.corpus, [split.source]), split)
    return Trial(keys, texts.graph.add("trial", "phrase", f"try {about}", settings, **inputs))


def quick(config: Config, name: str) -> Config:
    """With a trial's system in place of that one."""
    system = config.systems[name]
    kept = {key: getattr(system, key) for key in system.model_fields_set & _KEPT}
    bare = type(system).model_validate({"model": "phrase"}).model_copy(update=kept)
    usual = {key: field.default for key, field in sections().items() if key not in _KEPT}
    plain = config.model_copy(update={"systems": {name: bare}, **usual})
    has_links = config.corpus.train and config.corpus.train.alignment
    return plain.with_keys(name, _QUICK | ({} if has_links else _QUICK_LINKS))
