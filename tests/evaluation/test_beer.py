"""BEER, with made-up weights. Its own are not ours to keep."""

import math

import pytest

from reordermt._config.loading import load_config
from reordermt._core.errors import InputError
from reordermt._evaluation.beer import Beer, features
from reordermt._evaluation.beer_files import FILES, MODEL, beer_files
from reordermt._evaluation.scoring import score_output
from tests.commands import write_config

OUTPUT, REFERENCE = ["a", "b", "c"], ["a", "c", "b", "c"]


def write_model(folder, weights):
    names, model = sorted(features("a", "a")), folder / MODEL
    texts = [
        [f"{number} {name}" for number, name in enumerate(names)],
        ["0.5 2.5" if name.startswith("len") else "0.0 1.0" for name in names],
        ["nr_feature 61", "w", *(f"{weights.get(name, 0)} " for name in names)],
        ["nr_feature 1", "w", "10", "50"],
    ]
    model.mkdir(parents=True)
    for name, lines in zip(FILES, texts, strict=True):
        (model / name).write_text("\n".join(lines) + "\n")
    return folder


@pytest.mark.parametrize(
    ("name", "shared", "own", "other"),
    [  # counted by hand
        ("char1", 5, 5, 7),  # empty pieces, so only the lengths count
        ("char2", 4, 4, 6),  # single letters, but for the last
        ("ngram1", 5, 5, 6),  # with the first and the last word once more
        ("ngram2", 2, 4, 5),
        ("skip1", 3, 3, 5),
        ("skip1000000", 3, 3, 6),
    ],
)
def test_features(name, shared, own, other):
    found = [features(OUTPUT, REFERENCE)[f"{name}.{k}"] for k in ("a", "b", "f.1.0", "g.1.0")]
    means = 2 * shared / (own + other), shared / math.sqrt(own * other)
    assert found == pytest.approx([shared / other, shared / own, *means])


def test_a_set_gets_the_mean_of_each_sentences_best_score(tmp_path):
    weights = {"ngram2.b": 1, "len_disbalance_word.d.1.0": -0.6}
    beer = Beer.read(beer_files(write_model(tmp_path, weights)))
    first = 10 + 50 * (2 / 4 - 0.6 * (1 / 3 - 0.5) / 2)
    outputs, references = ["a b c", "", "a"], [["x", "a c b c"], ["a"], ["x " * 20]]
    scored = score_output(
        outputs, references, language="en", tokenized=True, lowercase=False, beer=beer
    )
    assert scored.scores()["beer"] == pytest.approx(first / 3)
    assert "version:2.0" in scored.signatures["beer"]


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_is_named(tmp_path, name):
    (write_model(tmp_path, {}) / MODEL / name).write_bytes(b"\xff 1\n2\n")
    with pytest.raises(InputError, match=f"{name}.*BEER 2.0"):
        Beer.read(beer_files(tmp_path))


def test_a_config_names_a_folder_beside_it(tmp_path):
    config = {"languages": {"source": "zh", "target": "en"}, "corpus": {"download": "laws-zh-en"}}
    path = write_config(tmp_path / "c.yaml", config | {"evaluation": {"beer": "weights"}})
    with pytest.raises(InputError, match=r"there is no file .*weights"):
        load_config(path)
    write_model(tmp_path / "weights", {})
    assert load_config(path).evaluation.beer == tmp_path / "weights"
