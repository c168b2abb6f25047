import shutil

import numpy as np
import pytest

from reordermt._corpus.reading import read_lines
from reordermt._moses.loading import load_moses
from tests.commands import reordermt
from tests.helpers import moses_best


def test_totals_and_features_equal_those_of_moses(reference):
    translator, lines = load_moses(reference / "phrase.ini"), read_lines(reference / "input.zh")
    level = lower = same = 0
    pairs = zip(translator.translate(lines), moses_best(reference / "phrase.best"), strict=True)
    for (ours,), (text, features, total) in pairs:
        level += abs(ours.score - total) <= 0.01
        lower += ours.score < total - 0.01
        values = translator.feature_values(ours)
        assert values.keys() == features.keys()
        same += ours.tokens == text.split() and all(
            np.allclose(values[n], features[n], atol=2e-3) for n in values
        )
    print(f"level on {level}, lower on {lower}, same text and features on {same} of {len(lines)}")
    assert min(level, same) >= 0.9 * len(lines)
    assert lower <= 0.02 * len(lines)


@pytest.fixture
def model(reference, tmp_path):
    for name in (
        "phrase.ini",
        "phrase-table.gz",
        "lm.arpa.gz",
        "reordering-table.wbe-msd-bidirectional-fe.gz",
    ):
        shutil.copyfile(reference / name, tmp_path / name)
    return tmp_path / "phrase.ini"


def test_an_imported_model_needs_none_of_its_files(reference, model, tmp_path):
    text = (reference / "input.zh").read_bytes()
    expected, _ = reordermt("translate", model, "--nbest", 3, text=text)
    reordermt("import", model, tmp_path / "imported")
    assert "exists already" in reordermt("import", model, tmp_path / "imported", status=1)[1]
    for table in tmp_path.glob("*.gz"):
        table.unlink()
    assert reordermt("translate", tmp_path / "imported", "--nbest", 3, text=text)[0] == expected


def test_an_unsupported_feature_is_refused_by_name(model):
    model.write_text(model.read_text().replace("\nDistortion\n", "\nOpSequenceModel path=x\n"))
    assert (
        "the feature OpSequenceModel is not supported" in reordermt("translate", model, status=1)[1]
    )
