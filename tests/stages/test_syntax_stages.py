import pytest

from reordermt._core.errors import InputError
from reordermt._corpus.reading import read_lines
from reordermt._syntax.shallow import ShallowParser
from reordermt._syntax.trees import TreeFile, tree_to_line
from tests.stages.jobs import cleaned, file_of, run_stage

TEXT = ["a b", "", "c d", "e f"]


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_shards_parse_everything_that_the_whole_job_needs(monkeypatch):
    lines = [f"the w{n % 50} of w{n % 47}" for n in range(2000)]
    text = file_of("text", lines)
    settings = {"tool": ["classes", None], "language": "fi", "classes": 3}
    tagger = run_stage("tagger", settings, text=text)[0] / "model"
    tags = run_stage("tag", tagger=tagger, text=text)[0] / "tags.txt"
    settings = {"tool": ["shallow", None], "language": "fi"}
    inputs = {"parser": run_stage("parser", settings, tags=tags)[0] / "model", "tags": tags}
    for shard in range(2):
        folder, _ = run_stage("parse", {"shard": [shard, 2]}, text=text, **inputs)
        assert not (folder / "trees.json").exists()
    monkeypatch.delattr(ShallowParser, "parse")
    trees = list(TreeFile(run_stage("parse", text=text, **inputs)[0] / "trees.json"))
    assert [" ".join(tree.leaves()) for tree in trees] == lines
    assert [" ".join(tag for _, tag in tree.pos()) for tree in trees] == read_lines(tags)


def given(kind, lines):
    corpus = cleaned(TEXT[:3], TEXT[:3])  # as with `max_pairs: 3`
    files = {"given": file_of("given", lines), "described": file_of("described", TEXT)}
    return run_stage(f"given_{kind}", text=corpus / "source.txt", corpus=corpus, **files)


def test_given_tags_lose_the_lines_that_cleaning_dropped():
    folder, _ = given("tags", ["A B", "", "C D", "E F"])
    assert read_lines(folder / "tags.txt") == ["A B", "C D"]


def test_too_few_given_tags_are_refused_with_the_users_line():
    with pytest.raises(InputError, match="given, line 3: has 1 tags"):
        given("tags", ["A B", "", "C", "E F"])


def test_given_trees_lose_those_lines_too_and_failures_are_counted(caplog):
    folder, summary = given("trees", ["(())", "(())", "(S (C c) (D d))", "(())"])
    trees = list(TreeFile(folder / "trees.json"))
    assert list(map(tree_to_line, trees)) == ["(FAILED (X a) (X b))", "(S (C c) (D d))"]
    assert summary == "2 trees, 1 failed"
    assert "1 of 2 sentences have no parse" in caplog.text


def test_a_missing_tree_is_refused_with_both_counts():
    with pytest.raises(InputError, match="described has 4 lines, but given has 3 trees"):
        given("trees", ["(())"] * 3)


def test_an_order_lists_the_old_places():
    files = {"order": file_of("order", ["1 2 0"]), "text": file_of("text", ["a b c"])}
    assert read_lines(run_stage("permute", **files)[0] / "text.txt") == ["b c a"]
