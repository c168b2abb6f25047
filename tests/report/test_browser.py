"""The page, driven in headless Chromium."""

import shutil

import pytest
import sacrebleu
from playwright.sync_api import sync_playwright

from tests.report.studies import MARKUP, SYSTEMS

CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no browser: install Debian's chromium")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser):
    """Opens a report. A console error or a request for anything else fails the test."""
    page, errors, requests, reports = browser.new_page(offline=True), [], [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def open_report(folder):
        reports.append((folder / "report.html").as_uri())
        page.goto(reports[-1])
        return settled(page)

    yield open_report
    page.close()
    assert errors == []
    assert [url for url in requests if not url.startswith("data:")] == reports


def settled(page):
    page.wait_for_selector("#list[aria-busy=false]", state="attached")
    return page


def choose(page, **labels):
    for control, label in labels.items():
        page.select_option(f"#{control}", label=label)
    return listed(page)


def search(page, text):
    page.fill("#search", text)
    return listed(page)


def listed(page):
    items = settled(page).locator("#list > li")
    return items.evaluate_all("items => items.map(item => item.dataset.line - 1)")


def opened_derivation(page):
    page.locator("#list summary").first.click()
    page.wait_for_selector(".picture")
    return page.locator("#list > li").first


def output(study, name, of="test"):
    return study.systems[list(SYSTEMS).index(name)].runs[0].outputs[of]


def test_sorting_follows_sacrebleus_sentence_scores(visit, study, written):
    page, references = visit(written), study.sets[1].references
    metrics = ("BLEU", sacrebleu.BLEU(effective_order=True), 1), ("TER", sacrebleu.TER(), -1)
    for title, metric, direction in metrics:
        first, second = (
            [metric.sentence_score(*pair).score for pair in zip(lines, references, strict=True)]
            for lines in (output(study, "phrase").lines, output(study, "hiero").lines)
        )
        gains = [direction * (b - a) for a, b in zip(first, second, strict=True)]
        choose(page, first="phrase", second="hiero", metric=title)
        for order, reverse in (("B most improved", True), ("B most worsened", False)):
            shown = [gains[line] for line in choose(page, order=order)]
            assert shown == pytest.approx(sorted(gains, reverse=reverse)[:10], abs=0.02)
    choose(page, order="as in the file")
    page.click("#more")
    assert listed(page) == list(range(20))


def test_search_finds_words_and_lines(visit, study, written):
    page = visit(written)
    choose(page, set="dev", order="as in the file")
    expected = [i for i, lines in enumerate(study.sets[0].references) if "paints" in lines[0]]
    assert search(page, "PAINTS") == expected != []
    assert search(page, "#7") == [6]
    assert search(page, "zebra (") == []
    assert page.inner_text("#tally") == "No sentence matches."


def test_marked_words_are_those_that_differ(visit, study, written):
    page = visit(written)
    line = choose(page, first="phrase", second="hiero")[0]
    texts = page.locator("#list > li").first.locator(".text").all()[-2:]
    assert [t.inner_text() for t in texts] == [
        output(study, n).lines[line] for n in ("phrase", "hiero")
    ]
    unmarked = "e => [...e.childNodes].filter(n => !n.tagName).map(n => n.data).join('')"
    assert texts[0].evaluate(unmarked).split() == texts[1].evaluate(unmarked).split() != []


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        ("hiero", ["Inverted · S/S"]),
        ("phrase", ["Derivation"]),
        ("templates", ["NOUN ADJ → ADJ NOUN"]),
        ("ngram-sbr", ["Parse before", "Parse after", "VP: NP@0 W@1 → W@1 NP@0"]),
    ],
)
def test_each_kind_of_derivation_is_drawn(visit, study, written, system, expected):
    page = visit(written)
    line = choose(page, first="ngram", second=system)[0]
    panel = opened_derivation(page).locator(".panel").nth(1)
    assert all(text in panel.text_content() for text in expected)
    details, links = output(study, system).details[line], panel.locator(".picture").last
    assert links.locator("text").all_text_contents() == details["source"] + details["target"]
    assert links.locator("path").count() == len(details["links"])


def test_markup_stays_text(visit, written_with_markup):
    page = visit(written_with_markup)
    item = opened_derivation(page)
    assert page.inner_text("h1") == MARKUP
    assert item.locator(".text").all_inner_texts() == [MARKUP] * 4
    assert MARKUP in item.locator(".picture text").all_text_contents()
    assert page.locator("em").count() == 0
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


@pytest.mark.parametrize(("width", "media"), [(360, "screen"), (670, "print")])
def test_nothing_spills_over_a_phone_or_a_sheet_of_paper(visit, written, width, media):
    page = visit(written)
    opened_derivation(page)
    page.set_viewport_size({"width": width, "height": 700})
    page.emulate_media(media=media)
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
