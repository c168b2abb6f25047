"""Runs the code of docs/new-feature.md."""

import re
import runpy
from pathlib import Path

import numpy as np

from reordermt._decoding.decoder import Beam
from reordermt._models.features import by_name
from tests.decoding.chart_models import Model
from tests.oracles import derivations as oracle

PAGE = Path(__file__).parents[2] / "docs" / "new-feature.md"


class ModelWithInversions(Model):
    def named_values(self, trees, sentence):
        inverted = [tree for tree in oracle.subtrees(trees) if tree.rule.inverted]
        nested = sum(child.rule.inverted for tree in inverted for child in tree.children)
        own = {"inversions": [len(inverted)], "nested_inversions": [nested]}
        return super().named_values(trees, sentence) | own


def test_the_example_equals_brute_force(tmp_path):
    code = "\n".join(re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL))
    assert len(code.splitlines()) < 40
    (tmp_path / "example.py").write_text(code)
    model = ModelWithInversions(tmp_path, 2, {"swap_rule": True, "orientation": "bidirectional"})
    model.decoder = runpy.run_path(str(tmp_path / "example.py"))["with_inversions"](model.decoder)
    model.weights = np.append(model.weights, [0.3, 2.0])
    sentence = ["q", "a", "r", "s"]
    (nbest,) = model.decode([sentence], Beam(0, 0), 50)
    everything = model.all_derivations(sentence)
    best = sorted(max(score for score, *_ in found) for found in everything.values())
    np.testing.assert_allclose(nbest.scores, best[::-1][:50], atol=1e-4)
    model.assert_real(nbest, everything)
    assert by_name(model.decoder.features, nbest.values.max(axis=0))["nested_inversions"] == [2]
