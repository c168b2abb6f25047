"""Choosing, with made-up scores in place of the trials'."""

import pytest

from reordermt._config.loading import load_config
from reordermt._planning import choosing
from reordermt._planning.artifacts import Graph
from reordermt._planning.experiment import make_plan
from tests.commands import write_config
from tests.inflecting import write_inflected

SIZES = {"pairs": 9000, "source words": 80_000, "target words": 60_000, "sentences": 1000}
SIZES |= {"source vocabulary": 8000, "target vocabulary": 18_000}
LARGE = {"pairs": 180_000, "source words": 4e6, "target words": 6e6}


@pytest.fixture
def chosen(tmp_path, monkeypatch):
    config, keys_of, plan_trial = write_inflected(tmp_path, train=1000), {}, choosing.plan_trial
    del config["tuning"], config["alignment"]

    def planned(*arguments):
        trial = plan_trial(*arguments)
        keys_of[trial.artifact.key] = trial.keys
        return trial

    def choose(chrf, bleu=2, keys=None, sizes=None, doubtful=0, top=None):
        def statistics(graph, artifact):
            if artifact.job.stage == "trial":
                return {"chrF": chrf(keys_of[artifact.key]), "BLEU": bleu}
            is_doubts = artifact.job.stage == "doubts"
            return {"pairs": 100, "odd": doubtful} if is_doubts else SIZES | (sizes or {})

        monkeypatch.setattr(Graph, "statistics", statistics)
        own = config | (top or {}) | {"systems": {"s": {"model": "best"} | (keys or {})}}
        choices = []
        monkeypatch.setattr(
            "reordermt._planning.experiment.choose",
            lambda *arguments: choices.append(choosing.choose(*arguments)) or choices[0],
        )
        assert not make_plan(load_config(write_config(tmp_path / "c.yaml", own)), tmp_path).first
        return choices[0]

    monkeypatch.setattr(choosing, "plan_trial", planned)
    return choose


def test_it_takes_what_clearly_helps_and_then_looks_for_a_size(chosen):
    def chrf(keys):
        pieces = {3000: 1, 750: 2}.get(keys.get("subwords", {}).get("target"), 0)
        return 20 + ("unknown_words" in keys) + 0.1 * ("one_spelling" in keys) + pieces

    assert chosen(chrf).keys == {
        "alignment": {"aligner": "agreement"},
        "unknown_words": ["forms"],
        "subwords": {"target": 750},
        "lm": {"order": 6},
        "doubtful_pairs": "list",
        "tuning": {"objective": "chrf"},
    }


def test_two_that_help_only_apart_are_not_both_taken(chosen):
    keys = chosen(lambda keys: 20 + (("subwords" in keys) != ("alignment" in keys))).keys
    assert ("subwords" in keys) != ("stem" in keys["alignment"])


def test_the_sampler_is_taken_if_it_wins_unless_the_user_has_named_an_aligner(chosen):
    def chrf(keys):
        return 20 + (keys.get("alignment") == {"aligner": "eflomal"})

    assert chosen(chrf).keys["alignment"] == {"aligner": "eflomal"}
    assert "alignment" not in chosen(chrf, top={"alignment": {"aligner": "agreement"}}).keys


def test_bleu_stays_the_objective_where_it_is_high_enough(chosen):
    assert "tuning" not in chosen(lambda keys: 40, bleu=15).keys


def test_the_users_keys_stay_wherever_they_stand(chosen):
    top = {"tuning": {"objective": "bleu"}, "alignment": {"stem": 0, "samplers": 2}}
    choice = chosen(lambda keys: 20 + len(keys), keys={"unknown_words": []}, top=top)
    assert "one_spelling" in choice.keys
    assert choice.keys.keys().isdisjoint(["tuning", "unknown_words"])
    assert choice.keys["alignment"] == {"symmetrization": "grow-diag-final"}


def test_what_conflicts_with_the_users_keys_is_not_tried(chosen):
    choice = chosen(lambda keys: 20 + len(keys), keys={"lm": {"arpa": "train.xx"}})
    assert choice.keys.keys() == {
        "unknown_words",
        "like_dev",
        "alignment",
        "doubtful_pairs",
        "tuning",
    }


@pytest.mark.parametrize("keys", [{"soft_syntax": True}, {"grammar": {"extraction": "on-demand"}}])
def test_no_subwords_for_a_system_that_needs_whole_words(chosen, keys):
    taken = chosen(lambda keys: 20 + ("subwords" in keys) + ("alignment" in keys), keys=keys).keys
    assert ("subwords" in taken, "stem" in taken["alignment"]) == (False, True)


def test_dropping_pairs_is_tried_only_if_many_are_doubtful(chosen):
    found = [chosen(len, doubtful=share).keys["doubtful_pairs"] for share in (5, 20)]
    assert found == ["list", "drop"]


def test_the_budget_bounds_the_trials(chosen):
    counts = [len(chosen(len, keys={"choose_minutes": m}).trials) for m in (0.2, 1, 7)]
    assert 0 == counts[0] < counts[1] < counts[2]
    assert "too large" in chosen(len, keys={"choose_minutes": 1}, sizes=LARGE).summary


def test_a_large_corpus_tries_what_learns_on_a_sample_that_fits_the_budget(chosen):
    def chrf(keys):
        return 40 + ("preorder" in keys) - ("joint_model" in keys)

    choice, longer = (chosen(chrf, 15, {"choose_minutes": m}, LARGE) for m in (7, 20))
    assert choice.keys == {
        "alignment": {"aligner": "agreement"},
        "preorder": "btg",
        "lm": {"order": 5},
        "tuning": {"mira_c": 0.002, "pop_limit": 50},
    }
    assert [[*trial.keys] for trial in choice.trials] == [[], ["preorder"], ["joint_model"]]
    assert choice.one_in > longer.one_in > 1
    assert f"one in {choice.one_in} training pairs" in choice.summary
    assert "preorder" not in chosen(chrf, 15, {"preorder": "none"}, LARGE).keys


@pytest.mark.parametrize("lm", [{"order": 3}, {"arpa": "train.xx"}])
def test_a_large_corpus_keeps_the_users_language_model_and_beam(chosen, lm):
    keys = chosen(lambda keys: 40, 15, {"lm": lm, "search": {"pop_limit": 20}}, LARGE).keys
    assert ("lm" in keys, keys["tuning"]) == (False, {"mira_c": 0.002})


def test_a_large_corpus_with_a_low_bleu_is_treated_as_a_small_one(chosen):
    choice = chosen(lambda keys: 20 + ("subwords" in keys), sizes=LARGE)
    assert choice.one_in > 1
    assert {"subwords", "tuning"} < choice.keys.keys()


def test_a_small_corpus_tries_pre_ordering_only_with_enough_words(chosen):
    tried = (chosen(lambda keys: 20, sizes={"source words": n}).trials for n in (80_000, 300_000))
    assert [any("preorder" in trial.keys for trial in own) for own in tried] == [False, True]


def test_nothing_is_tried_on_a_tiny_dev_set_that_no_fold_can_join(chosen):
    top = {"alignment": {"kept_pairs": 5000}}
    assert "dev set has under" in chosen(len, sizes={"sentences": 1}, top=top).summary


def test_a_small_dev_set_gets_folds(chosen):
    choice = chosen(len, sizes={"sentences": 40})
    assert (choice.keys["tuning"]["folds"], choice.split.source.name) == (3, "fold 1")
