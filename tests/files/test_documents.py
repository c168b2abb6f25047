"""Files are translated into files of their kind, which their usual libraries read back."""

import csv
import io

import pysubs2
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from translate.storage import pypo, xliff, xliff2

import reordermt
from reordermt._corpus.files.documents import open_document
from reordermt._corpus.files.segments import Wanted
from tests.commands import reordermt as command
from tests.files import saving
from tests.files.saving import lines
from tests.text.samples import SPANISH
from tests.training import toy_system


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return toy_system(tmp_path_factory.mktemp("es"), SPANISH, "en es", alignment={"samplers": 1})


@pytest.fixture
def translated(folder, tmp_path):
    def translated(name, content=None, glossary=None):
        path = tmp_path / name
        if content is not None:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        reordermt.load(folder, glossary=glossary).translate_file(path, tmp_path / "out")
        output = (tmp_path / "out").read_bytes()
        return output if isinstance(content, bytes) else output.decode()

    return translated


PO = r"""# Kept as it is.
msgid ""
msgstr ""
"Language: es\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\n"

#: a.c:1
msgid "The cat sleeps."
msgstr ""
"Su propia "
"traducción."

#. A note
#, c-format
msgctxt "menu"
msgid "&Close the window %s\n"
msgstr ""

msgid "cat"
msgid_plural "black cat"
msgstr[0] "minino"
msgstr[1] ""

#, fuzzy
msgid "horse"
msgstr "yegua"

msgid "\t\"window\""
msgstr ""

#~ msgid "door"
#~ msgstr ""
"""


def test_po(translated):
    output = translated("a.po", PO)
    _, kept, menu, plural, fuzzy, quoted, old = pypo.pofile(output.encode()).units
    assert output.startswith(PO[: PO.index("#. A note")])
    assert (kept.isfuzzy(), fuzzy.target, old.isobsolete()) == (False, "yegua", True)
    assert (menu.target, menu.getcontext()) == ("&Cerrar la ventana %s\n", "menu")
    assert menu.isfuzzy() and menu.hastypecomment("c-format") and plural.isfuzzy()
    assert plural.target.strings == ["minino", "gato negro"]
    assert quoted.target == '\t"ventana"'


def test_a_po_in_an_old_encoding_or_without_a_header_becomes_sound_utf8(translated):
    old = PO.replace("UTF-8", "ISO-8859-1").encode("latin-1")
    assert "traducción" in pypo.pofile(translated("a.po", old)).units[1].target
    bare = pypo.pofile(translated("a.pot", b'msgid "The cat was born in 1950."\nmsgstr ""\n'))
    assert (bare.gettargetlanguage(), bare.units[1].target) == ("es", "El gato nació en 1950.")


def test_a_catalogue_of_another_language_is_refused(translated):
    with pytest.raises(
        reordermt.InputError, match="into 'de', but the system translates into 'es'"
    ):
        translated("a.po", PO.replace("Language: es", "Language: de"))


def test_xliff_1(translated, tmp_path):
    units = [
        '<source>The <g id="1">black</g> cat sleeps.<x id="2"/></source><note>n</note>',
        "<source>cat</source><target>minino</target>",
        '<source>The <bpt id="1">&lt;b&gt;</bpt>white<ept id="1">&lt;/b&gt;</ept> cat eats.'
        "</source>",
        "<source>both</source><target/>",
    ]
    saving.xliff_1(tmp_path / "a.xlf", units, 'source-language="en"')
    output = translated("a.xlf")
    file = xliff.xlifffile.parsestring(output.encode())
    wanted = ["El gato negro duerme.", "minino", "El gato <b>blanco</b> come.", "ambos & otros"]
    assert [unit.target for unit in file.units] == wanted
    assert ["review" in (u.get_target_dom().get("state") or "") for u in file.units] == [1, 0, 1, 1]
    assert 'gato <g id="1">negro</g> duerme.<x id="2"/></target><note>' in output
    assert file.gettargetlanguage() == "es"


def test_xliff_2(translated, tmp_path):
    segments = [
        '<segment><source>The <pc id="1">black</pc> cat sleeps.</source></segment>',
        '<segment state="final"><source>cat</source><target>minino</target></segment>',
    ]
    saving.xliff_2(tmp_path / "a.xlf", segments)
    output = translated("a.xlf")
    units = xliff2.Xliff2File.parsestring(output.encode()).units
    assert [unit.target for unit in units] == ["El gato negro duerme.", "minino"]
    assert '<target>El gato <pc id="1">negro</pc> duerme.</target>' in output
    assert (output.count('state="initial"'), output.count('state="final"')) == (1, 1)


def test_subtitles(translated):
    text = "7\n00:00:01,000 --> 00:00:02,500\nThe <i>black</i>\ncat sleeps.\n\n"
    text += "9\n00:00:03,000 --> 00:00:04,000 X1:1\n{\\an8}- A cat runs.\n- The horse eats.\n"
    output = translated("a.srt", ("\ufeff" + text).replace("\n", "\r\n").encode("utf-16-le"))
    assert output.startswith("\ufeff7\r\n00:00:01,000 --> 00:00:02,500\r\n".encode("utf-16-le"))
    cues = pysubs2.SSAFile.from_string(output.decode("utf-16").replace("\r", ""))
    assert [(cue.start, cue.end) for cue in cues] == [(1000, 2500), (3000, 4000)]
    assert cues[0].plaintext.split() == ["El", "gato", "negro", "duerme."]
    assert cues[0].plaintext.count("\n") == 1
    assert cues[1].plaintext == "- Un gato corre.\n- El caballo come."


def test_usfm(translated):
    def book(title, first, note, second):
        head = f"\\id RUT The cat\n\\h {title}\n\\c 1\n\\r (Mark 1:2)\n\\p\n"
        return head + f"\\v 1-2 {first.format(note)}\n\\q1 \\v 3 {second}\n"

    note = "\\f + \\fr 1:1 \\ft {}\\f*".format
    source = book(
        "horse", "The black{} cat sleeps.", note("A cat runs."), "The \\nd white\\nd* cat eats."
    )
    wanted = book(
        "caballo",
        "El gato negro{} duerme.",
        note("Un gato corre."),
        "El gato \\nd blanco\\nd* come.",
    )
    assert translated("a.usfm", source) == wanted


def test_html(translated):
    page = """<!DOCTYPE html><html><head><title>{}</title><style>p {{ color: black }}</style></head>
        <body class=cat><!-- cat --><p>{}<br>{}</P><pre>The cat</pre><script>"<p>cat"</script>
        <ul><li>{}<li translate="no">horse</li></ul><p>&copy; 1950</p></body></html>"""
    source = page.format(
        "horse", "The <a href='a?b&amp;c'>black</a>\n cat sleeps.", "both", "cat <code>cat</code>"
    )
    wanted = page.format(
        "caballo",
        "El gato <a href='a?b&amp;c'>negro</a> duerme.",
        "ambos &amp; otros",
        "gato <code>cat</code>",
    )
    assert translated("a.html", source) == wanted


MARKDOWN = """---
title: cat
---
# {} #

> {}
> {}

1. {}
   - [ ] {}

```
The cat
```

| {} | 5 |
|----|---|
| `a\\|b` {} | {} |

<p>{}</p>

[ref]: http://a.org/cat "cat"
"""


def test_markdown(translated):
    english = ["horse", "The **black** cat", "sleeps.", "The [white][ref] cat eats.", "`cat` cat"]
    english += ["window", "cat", "![cat](cat.png) horse", "both"]
    source, wanted = MARKDOWN.format(*english), ["caballo", "El gato", "**negro** duerme."]
    output, parser = translated("a.md", source), MarkdownIt().enable("table")

    def structure(text):
        blocks = parser.parse(text.split("---\n", 2)[2])
        return [
            (t.type, t.info, sorted(c.type for c in t.children or () if c.type != "text"))
            for t in blocks
        ]

    assert structure(output) == structure(source)
    assert output.startswith("---\ntitle: cat\n---\n# caballo #\n")
    assert " ".join(wanted[1:]) in output.replace("\n> ", " ")
    for kept in (
        "1. El gato [blanco][ref] come.",
        "- [ ] `cat` gato",
        "\nThe cat\n",
        "`a\\|b` gato",
    ):
        assert kept in output
    assert output.endswith('<p>ambos &amp; otros</p>\n\n[ref]: http://a.org/cat "cat"\n')


def test_csv(translated):
    def rows(text, delimiter=","):
        return list(csv.reader(io.StringIO(text), delimiter=delimiter))

    output = translated("a.csv", 'id,en,es\r\n01,"cat",\r\n02,horse,yegua\r\n03,"cat\r\nhorse"\r\n')
    assert output.startswith('id,en,es\r\n01,"cat",gato\r\n')
    assert rows(output)[2:] == [["02", "horse", "yegua"], ["03", "cat\r\nhorse", "gato\r\ncaballo"]]
    output = translated("b.csv", "key;text\nmenu.cat;The cat sleeps.\nmenu.horse;=A1\n")
    assert rows(output, ";") == [
        ["key", "text"],
        ["menu.cat", "El gato duerme."],
        ["menu.horse", "=A1"],
    ]


@pytest.mark.parametrize(
    ("name", "term", "wanted"),
    [
        ("a.csv", '=SUM(1, "a")', '"\'=SUM(1, ""a"")"'),
        ("a.md", "# *a* [b]", r"\# \*a\* \[b\]"),
        ("a.html", "<script>a", "&lt;script&gt;a"),
    ],
)
def test_text_stays_text(translated, name, term, wanted):
    assert translated(name, "cat", {"cat": term}) == wanted


def test_plain_text_keeps_its_layout(translated):
    assert translated("a.txt", "  cat\t horse \r\n\r\n1950") == "  gato\t caballo \r\n\r\n1950"


MARKS = ["<b>", "</b>", "<p>", "*", "`", "[", "](a)", "\n", "\n\n", " ", "a", "|", ",", '"', "> "]
MARKS += [
    "\\v 1 ",
    "\\f + ",
    "\\f*",
    "\\w ",
    "\\w*",
    "1\n00:00:01,000 --> 00:00:02,000\n",
    "<rmt1>",
]


@given(
    st.sampled_from(["html", "md", "usfm", "srt", "csv", "txt"]), st.lists(st.sampled_from(MARKS))
)
def test_any_file_is_refused_or_loses_no_text(tmp_path, suffix, marks):
    path = tmp_path / f"a.{suffix}"
    path.write_text(text := "x".join(marks))
    try:
        document = open_document(path, Wanted())
    except reordermt.InputError:
        return
    for segment in document.segments:
        segment.take(segment.source)
    assert document.written().count(b"x") == text.count("x")


def test_the_command_writes_beside_its_inputs_and_never_over_them(folder, tmp_path):
    first, second = lines(tmp_path / "a.en.txt", ["cat"]), lines(tmp_path / "b.md", ["horse"])
    errors = command("translate", folder, "--threads", 2, first, second)[1]
    assert (tmp_path / "a.es.txt").read_text() + (
        tmp_path / "b.es.md"
    ).read_text() == "gato\ncaballo\n"
    assert "b.md: translated 1 segment" in errors
    (tmp_path / "link").symlink_to(first)
    for options in (["-o", tmp_path / "link"], ["-o", tmp_path]):
        assert "is an input" in command("translate", folder, first, *options, status=1)[1]
    assert first.read_text() == "cat\n"
    assert sorted(p.name for p in tmp_path.iterdir()) == [
        "a.en.txt",
        "a.es.txt",
        "b.es.md",
        "b.md",
        "link",
    ]
