"""Tuned systems against Moses's, on the same text and links. docs/moses.md has the outcome."""

from statistics import mean

import pytest

from tests.commands import reordermt, scores, write_config

pytestmark = pytest.mark.slow


def mean_test_bleu(corpus, source, systems, folder):
    def files(name):
        return {"source": f"{corpus}/{name}.{source}.gz", "target": f"{corpus}/{name}.en.gz"}

    train = files("train") | {"alignment": f"{corpus}/train.{source}-en.links.gz"}
    config = {
        "languages": {"source": source, "target": "en"},
        "corpus": {"tokenized": True, "train": train, "dev": files("dev")},
        "runs": 3,
        "systems": systems,
    }
    config["corpus"]["test"] = {"test": files("test")}
    print(reordermt("run", write_config(folder / f"{source}.yaml", config), cwd=folder)[0])
    rows = scores(folder / "results" / source)
    return [float(rows[name, "test"]["bleu"]) for name in systems]


def assert_level(ours, moses):
    behind = [theirs - own for own, theirs in zip(ours, moses, strict=True)]
    assert mean(behind) <= 0.3
    assert max(behind) <= 0.7


def test_hiero(data, tmp_path):
    systems = {
        "hiero": {"model": "hiero"},
        "hiero-orientation": {"model": "hiero", "orientation": "bidirectional"},
    }
    ours = mean_test_bleu(data / "data" / "tatoeba-zh-en", "zh", systems, tmp_path)
    assert_level(ours, [26.71, 26.44])


def test_phrases(data, tmp_path):
    systems = {"phrase-lexreo": {"model": "phrase", "lexicalized_reordering": ["word"]}}
    corpora = [("tatoeba-zh-en", "zh"), ("multi30k", "fr"), ("multi30k", "de")]
    ours = [
        mean_test_bleu(data / "data" / name, code, systems, tmp_path)[0] for name, code in corpora
    ]
    assert_level(ours, [25.19, 48.19, 40.27])
