"""One run with every family of system, and the commands that take their folders."""

import json

import pytest

from tests.commands import lines_of, reordermt, scores, write, write_config, write_toy
from tests.toy import ADJECTIVES, VERBS

WORD_FOR_WORD = {"model": "phrase", "phrases": {"max_length": 1}, "search": {"distortion_limit": 0}}
SYSTEMS = {
    "monotone": {"model": "ngram", "search": {"distortion_limit": 0}},
    "ngram-sbr": {
        "model": "ngram",
        "preorder": "sbr",
        "search": {"distortion_limit": 0},
        "tuning": {"optimizer": "simplex", "objective": "nist-bleu"},
    },
    "phrase": {
        "model": "phrase",
        "lexicalized_reordering": "word",
        "runs": 2,
        "class_lm": {"classes": 4},
    },
    "words": WORD_FOR_WORD,
    "templates": WORD_FOR_WORD | {"templates": True, "max_template_length": [1, 7]},
    "labels": {"model": "hiero", "labels": "parent", "preorder": "sbr"},
    "strict": {"model": "hiero", "labels": "parent", "label_matching": "strict"},
}
SENTENCE, TAGS = "tac dér god llat séés .", "NOUN ADJ NOUN ADJ VERB PUNCT"


def tag_of(token):
    word = token[::-1].replace("é", "e")
    return (
        "ADJ"
        if word in ADJECTIVES
        else "VERB"
        if word in VERBS
        else "PUNCT"
        if word == "."
        else "NOUN"
    )


def tree_of(line):
    *words, verb, stop = (f"({tag_of(token)} {token})" for token in line.split())
    subject, object_ = (
        f"(NP {noun}" for noun in "\t".join(words).replace("\t(ADJ", " (ADJ").split("\t")
    )
    return f"(S {subject}) (VP {object_}) {verb}) {stop})"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("families")
    config = write_toy(folder, train=150)
    corpus = config["corpus"]
    for name, files in {"train": corpus["train"], "dev": corpus["dev"], **corpus["test"]}.items():
        lines = lines_of(folder / f"{name}.xx")
        write(folder / f"{name}.tags", (" ".join(map(tag_of, line.split())) for line in lines))
        write(folder / f"{name}.trees", map(tree_of, lines))
        files |= {"tags": f"{name}.tags", "trees": f"{name}.trees"}
    corpus["train"]["alignment"] = "train.links"
    config |= {"systems": SYSTEMS, "evaluation": {"patterns": "NOUN ADJ", "resamples": 500}}
    config["tagger"] = {"target": "classes", "classes": 6}
    reordermt("run", write_config(folder / "toy.yaml", config), cwd=folder)
    return folder / "results" / "toy"


def table(results, name):
    headings, *rows = (line.split("\t") for line in lines_of(results / "tables" / f"{name}.tsv"))
    return {row[0]: dict(zip(headings, row, strict=True)) for row in rows}


@pytest.mark.parametrize(
    ("system", "without"),
    [("ngram-sbr", "monotone"), ("templates@7", "words"), ("templates@7", "templates@1")],
)
def test_a_method_gives_word_order_to_a_search_that_cannot_jump(results, system, without):
    right = {
        n: float(r["NOUN ADJ: % right"]) for n, r in table(results, "tag-patterns-on-test").items()
    }
    assert right[system] == 100 > right[without] + 20
    rows = scores(results)
    assert float(rows[system, "test"]["bleu"]) > float(rows[without, "test"]["bleu"])


def test_the_analyses_are_there(results):
    assert "ngram-sbr: test" in table(results, "monotonicity")
    assert "labels" in table(results, "labelled-grammars")
    sizes = table(results, "grammar-sizes-on-test")
    assert list(sizes) == ["labels", "strict"] and int(sizes["strict"]["rules"]) > 0
    assert list(results.glob("plots/sweep-of-max*.svg"))


def test_a_second_run_has_its_own_weights(results):
    first, second = (results / "systems" / "phrase" / run / "system.json" for run in ("", "runs/2"))
    assert (
        json.loads(first.read_text("utf-8"))["weights"]
        != json.loads(second.read_text("utf-8"))["weights"]
    )


def test_translate_gives_what_the_run_gave(results):
    folder, system = results.parents[1], results / "systems" / "templates@7"
    options = "--tags", folder / "test.tags"
    output, _ = reordermt("translate", system, *options, text=(folder / "test.xx").read_bytes())
    assert output.splitlines() == lines_of(system / "test.txt")


def test_links_and_permutations_count_the_original_words(results, tmp_path):
    system, trees = results / "systems" / "ngram-sbr", tmp_path / "trees"
    write(trees, [tree_of(SENTENCE)])
    reordered = reordermt("reorder", system, "--trees", trees, text=SENTENCE)[0]
    assert reordered == "dér tac séés llat god .\n"
    assert (
        reordermt("reorder", system, "--trees", trees, "--permutation", text=SENTENCE)[0]
        == "1 0 4 3 2 5\n"
    )
    output = reordermt("translate", system, "--trees", trees, "--links", text=SENTENCE)[0]
    assert output == "the red cat sees the tall dog . ||| 0-2 1-1 2-6 3-5 4-3 5-7\n"


def test_a_system_asks_for_what_it_was_trained_on(results, tmp_path):
    def refusal(command, system, *options):
        return reordermt(command, results / "systems" / system, *options, text=SENTENCE, status=1)[
            1
        ]

    write(tmp_path / "tags", [TAGS.removesuffix(" PUNCT")])
    assert "--trees FILE" in refusal("translate", "ngram-sbr")
    assert "--tags FILE" in refusal("translate", "templates@1")
    assert "tags, line 1: has 5 tags" in refusal(
        "translate", "templates@1", "--tags", tmp_path / "tags"
    )
    assert "preorder: btg" in refusal("reorder", "phrase")
