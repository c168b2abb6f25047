"""Paragraphs, literals, tags and terms, with a stored system of each family."""

import itertools
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reordermt
from reordermt._corpus.reading import as_written
from tests.fixtures.releases import FAMILIES, RELEASES, stored

LITERALS = [
    "https://Example.org/a_(b)?c=1&d=%20#e",
    "www.example.org",
    "first.last+tag@example.co.uk",
    *("{name}", "{0}", "{}", "{{ user.name }}", "${HOME}", "$PATH", "%APPDATA%", "__NAME__"),
    *("%s", "%1$s", "%(count)d", "%.2f", "%1", "[NAME]", "&amp;", "<br/>", "<unk>", "|||"),
    *("7", "3.14", "1,000.50", "10:30", "24/12/2026", "2026-12-24", "+4930123456"),
    *("example.com/help/faq", "https://x.org/{id}/Việt_Nam", "josé@example.com", "@bob_1", "#tag"),
    *('<a href="/x" download>', "<!-- a b -->", "<1>", "/usr/bin/env", "C:\\new\\a.txt", "\\n"),
    *("१२", "١٢:٣٠", "３．５", "1'000", "-5", "192.168.0.1:8080", "2024-01-05T10:30:00Z"),
    *("%zu", "%L1", "$name", "snake_case", "a.b.c()", "src/main.py", "--dry-run", "Ctrl+Alt+Del"),
    *("C#", "R&D", "3–5", "`a b`", "<code>a b</code>", "{n, plural, one {# a} other {# b}}"),
    *("❤️", "👨\u200d👩\u200d👧", "🇩🇪", "👍🏽"),
]
ODD_TOKENS = "| ||| [X] [X,1] ( <s> </s> <unk> NULL NON nan @0 << &amp;"


@cache
def system(name="hiero", **options):
    return reordermt.load(stored(name), **options)


@pytest.mark.parametrize("name", FAMILIES)
def test_a_paragraph_is_the_sum_of_its_sentences(name):
    sentences = ["Tac god séés.", "Dlihc dér hsif sékil.", "Néé uq?"]
    alone = [system(name).nbest(sentence, 4) for sentence in sentences]
    together = system(name).nbest(" ".join(sentences), 4)
    assert together[0].text.startswith("The cat sees the dog. The red child likes the fish. ")
    totals = sorted(sum(each.score for each in line) for line in itertools.product(*alone))
    assert [each.score for each in together] == pytest.approx(totals[::-1][:4])
    best = together[0]
    assert best.features["lm"] == pytest.approx([sum(own[0].features["lm"][0] for own in alone)])
    linked = {(best.source_tokens[i].lower(), best.tokens[j]) for i, j in best.links}
    assert {("tac", "cat"), ("hsif", "fish"), ("dér", "red"), ("uq", "uq")} <= linked
    assert max(step.end for step in best.derivation) == len(best.source_tokens)


@pytest.mark.parametrize("name", FAMILIES)
def test_literals_stay_intact(name):
    lines = [text for literal in LITERALS for text in (f"Tac {literal} séés.", f"{literal} tac")]
    outputs = system(name).translate("\n".join(lines)).split("\n")
    for number, output in enumerate(outputs):
        assert LITERALS[number // 2] in output
        assert "cat" in output.lower()


def test_a_number_that_the_model_would_spell_out_is_kept():
    assert "seven" in system(plain=True).translate("Tac 7 séés.")
    best = system().nbest("Tac 7 séés.")[0]
    assert "seven" not in best.text
    assert (1, best.tokens.index("7")) in best.links
    assert "'7'" in repr(best.derivation)


@pytest.mark.parametrize("name", [*FAMILIES, "best"])
def test_tags_move_with_their_words(name):
    output = system(name).translate('Tac <a href="x y">god <i>dér</i></a> <b>séés</b>.')
    assert output == 'The cat <b>sees</b> the <a href="x y"><i>red</i> dog</a>.'


@pytest.mark.parametrize("name", [*FAMILIES, "best", "hiero-extras"])
def test_terms_bind_and_are_ordered(name):
    terms = {"god": "sea lion", "séés": "spots", "qq rr": "tall queen", "Tac": "Felix"}
    translator = reordermt.load(stored(name), glossary=terms)
    wanted = system(name).translate("Hsif god dér séés.").replace("sees", "spots")
    assert translator.translate("Hsif god dér séés.") == wanted.replace("red dog", "red sea lion")
    assert "red dog" in wanted
    best = translator.nbest("Tac qq rr tac sékil.", 3)
    assert all("all queen" in each.text and each.text.count("Felix") == 1 for each in best)
    linked = {(best[0].source_tokens[i], best[0].tokens[j]) for i, j in best[0].links}
    assert {("qq", "tall"), ("rr", "queen")} <= linked


def test_a_system_of_the_first_release_translates_as_it_did_and_takes_a_glossary():
    first = stored("hiero", RELEASES[0])
    output = reordermt.load(first).translate("tac <b>god</b> séés p+ta. TAC $name SÉÉS")
    assert output == "The cat <b>dog sees the</b> p + ta. The cat $ name SÉÉS"
    translator = reordermt.load(first, glossary={"god": "hound"})
    assert translator.translate("Tac <b>god</b> séés.") == "The cat sees the <b>hound</b>."


def test_capitals_are_restored():
    assert system().translate("TAC GOD SÉÉS {name}") == system().translate(
        "Tac god séés {name}"
    ).upper().replace("{NAME}", "{name}")
    assert system().translate("Tac NASA séés.") == "The cat sees the NASA."
    assert system().translate("www.example.org") == "www.example.org"


@pytest.mark.parametrize("name", FAMILIES)
def test_one_line_for_each_line(name):
    lines = ["", ODD_TOKENS, "tac god séés . " * 1250, "unknown " * 5000]
    empty, odd, long, unknown = system(name, tokenized=True).translate("\n".join(lines)).split("\n")
    assert (empty, sorted(odd.split())) == ("", sorted(ODD_TOKENS.split()))
    assert long.count("sees") == 1250
    assert unknown.split() == ["unknown"] * 5000


@settings(max_examples=60)
@given(
    st.lists(
        st.sampled_from([*LITERALS, *'\u2060␣▁￭.?"( 。ß*_&', "Tac ", ". A", "<b>", "</b>"])
        | st.text()
    )
)
def test_any_text_gives_one_line(parts):
    [best] = system("phrase").nbest("".join(parts), 1)
    assert "\n" not in best.text
    assert "\u2060" not in best.text
    assert best.text.count("</b>") == as_written("".join(parts)).count("</b>")
    assert all(i < len(best.source_tokens) and j < len(best.tokens) for i, j in best.links)
