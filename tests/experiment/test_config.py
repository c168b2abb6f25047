import pytest

from reordermt._config.loading import load_config
from reordermt._config.manual import manual
from reordermt._core.errors import InputError
from tests.commands import ROOT, write_toy

GOOD = """\
languages: {source: no, target: en}
corpus:
  tokenized: true
  train: {source: train.xx, target: train.en}
  dev: {source: dev.xx, target: dev.en}
  test:
    2016: {source: test.xx, target: [test.en, test.en]}
lm: {order: 3}
systems:
  a: {model: hiero}
  b:
    model: hiero
    orientation: bidirectional
    lm: {order: 5}
"""


@pytest.fixture
def load(tmp_path):
    write_toy(tmp_path, train=3)

    def load(old="", new="", encoding="utf-8"):
        assert old in GOOD
        (tmp_path / "mine.yaml").write_bytes(GOOD.replace(old, new).encode(encoding))
        return load_config(tmp_path / "mine.yaml")

    return load


def test_values_stay_as_typed_and_paths_follow_the_file(load, tmp_path):
    config = load()
    assert (config.name, config.languages.source) == ("mine", "no")
    assert config.corpus.test["2016"].target == [tmp_path / "test.en"] * 2


def test_a_system_overrides_the_top_level_key_by_key(load):
    config = load("lm: {order: 3}", "lm: {order: 3, text: dev.en}")
    assert [config.system(name).lm.order for name in "ab"] == [3, 5]
    assert config.system("b").lm.text == config.lm.text != []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_saved_on_windows(load, encoding):
    assert load("\n", "\r\n", encoding) == load()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("orientation:", "orientaton:", "line 13: systems.b.orientaton: .*'orientation'"),
        ("tokenized", "tokenised", "line 3: corpus.tokenised: unknown key.*'tokenized'"),
        ("languages", "langauges", "line 1: langauges: .*'languages'"),
        ("bidirectional", "bidirectionl", "line 13: .*'bidirectional'"),
        ("a: {model: hiero}", "a: {model: heiro}", "line 10: systems.a.model: .*'hiero'"),
        ("order: 3", "order: three", "line 8: lm.order: 'three' is not valid"),
        ("order: 3", "order: 3, arpa: dev.en", "line 8: lm.arpa: is a finished model"),
        ("source: dev.xx", "source: dve.xx", "line 5: corpus.dev.source: .*'dev.xx'"),
        ("  dev: {source: dev.xx, target: dev.en}\n", "", "corpus: has no `dev`"),
        ("2016", "dev", "line 7: corpus.test.dev: is the name of the dev set"),
        ("  b:", "  a:", "line 11: .*'a' appears twice"),
        ("  b:", "  A:", "line 11: systems.A: differs from 'a' only in case"),
        ("  b:", "\tb:", "line 11: is not valid YAML"),
        ("lm: {order: 3}", "baseline: c", "line 8: baseline: 'c' is not a system"),
        ("lm: {order: 3}", "name: cache", "line 8: name: results/cache is reserved"),
        ("orientation: bidirectional", "orientation_smoothing: 2", "line 13: .*has no effect"),
        ("tokenized: true", "encoding: utf9", "line 3: corpus.encoding: .*'utf-8'"),
        ("true\n  train: {", "false\n  train: {alignment: train.links, ", "need `tokenized: true`"),
        ("a: {model: hiero}", "a: {model: ngram, templates: true}", "does not apply to ngram"),
        ("hiero}", "hiero, labels: parent, tuning: {optimizer: mert}}", "mert cannot tune.*mira"),
        ("order: 5", "order: [4, five]", "line 14: systems.b.lm.order: 'five' is not valid"),
        ("lm: {order: 3}", "tagger: spacy:no_such_model", "line 8: tagger.source: .*install"),
        (GOOD, "- a list", "is not a config"),
    ],
)
def test_mistakes_are_named_with_their_line_and_remedy(load, old, new, message):
    with pytest.raises(InputError, match=f"mine.yaml.*{message}"):
        load(old, new)


def test_lists_are_sweeps_and_each_point_has_its_nearest_baseline(load):
    config = load("lm: {order: 3}", "lm: {order: [2, 3]}\nsearch: {pop_limit: [10, 20]}")
    assert list(config.systems) == ["a@2,10", "a@2,20", "a@3,10", "a@3,20", "b@10", "b@20"]
    point = config.system("a@3,10")
    assert (point.lm.order, point.search.pop_limit, config.system("b@20").lm.order) == (3, 10, 5)
    assert config.baselines("b@20") == ["a@2,20"]


@pytest.mark.parametrize(
    "path", [ROOT / "config.yaml", *sorted(ROOT.glob("experiments/**/*.yaml"))]
)
def test_the_shipped_configs_are_valid(path):
    systems = load_config(path).systems
    if path.parent.name == "low-resource":  # these are compared with published figures
        assert list(systems) == ["best"]
    else:
        assert len(systems) > 1


def test_the_manual_is_what_the_schema_gives():
    text = (ROOT / "docs" / "config.md").read_text("utf-8")
    assert text.endswith(manual()), "run: python -m reordermt._config.manual docs/config.md"
