"""Corpora in the formats that translators have."""

import zipfile

import pytest

from reordermt._core.errors import InputError
from reordermt._corpus.pairs import read_pairs, read_two_files
from tests.commands import write_config
from tests.files import saving
from tests.files.saving import lines
from tests.training import packed_system

PAIRS = [
    ("The cat sleeps.", "El gato duerme."),
    ('He said "yes" & left.', 'Dijo "sí" y se fue.'),
    ("Is 2 < 3?", "¿Es 2 < 3?"),
    ("The horse eats, then sleeps.", "El caballo come, luego duerme."),
]


def texts(*paths, languages=None):
    found = read_two_files(*paths) if paths[1:] else read_pairs(*paths, languages)
    return [pair[:2] for pair in found.pairs]


def test_each_format_trains_to_the_same_bytes(tmp_path):
    systems = {}
    for name, paths in saving.in_each_format(tmp_path, PAIRS).items():
        assert texts(*paths, languages=["en", "es"]) == PAIRS, name
        names = [path.name for path in paths]
        files = dict(zip(("source", "target"), names, strict=True)) if names[1:] else names[0]
        config = {
            "languages": {"source": "en", "target": "es"},
            "corpus": {"train": files, "dev": files},
            "alignment": {"aligner": "fast_align"},
            "tuning": {"iterations": 1},
            "systems": {"one": {"model": "phrase"}},
        }
        folder = packed_system(write_config(tmp_path / "c.yaml", config), tmp_path)
        systems[name] = {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*.*")}
    assert len(systems["plain"]) > 5
    assert [name for name, files in systems.items() if files != systems["plain"]] == []


CATALOGUE = r"""# A comment
msgid ""
msgstr ""
"Language: pl\n"
"X-Accelerator-Marker: &\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 ? 1 : 2);\n"

msgctxt "menu"
msgid "&Open"
msgstr "&Otwórz"

#, fuzzy
msgid "Close"
msgstr "Otwórz"

msgid "Quit"
msgstr ""

msgid "%d cat"
msgid_plural "%d cats"
msgstr[0] "%d kot"
msgstr[1] "%d koty"
msgstr[2] "%d kotów"

msgid ""
"Two\n"
"lines"
msgstr "Dwie\nlinie"

#~ msgid "Old"
#~ msgstr "Stary"
"""


def test_po_gives_what_is_finished(tmp_path):
    path = lines(tmp_path / "pl.po", [CATALOGUE])
    wanted = [("Open", "Otwórz"), ("%d cat", "%d kot"), ("%d cats", "%d koty")]
    assert texts(path) == [*wanted, ("Two lines", "Dwie linie")]
    assert read_pairs(path).reading.endswith("less 2 fuzzy or untranslated")
    assert texts(path, languages=["pol", "en"])[0] == ("Otwórz", "Open")
    other = saving.po(tmp_path / "de.po", [("%d cats", "%d Katzen"), ("Close", "Zu")], "de")
    assert texts(other, path) == [("%d Katzen", "%d koty")]
    with pytest.raises(InputError, match="into 'pl', not 'fr'"):
        read_pairs(path, ["en", "fr"])


def test_xliff_gives_what_is_finished_without_its_codes(tmp_path):
    units = [
        '<source>Shut<x id="1" ctype="lb"/>it <g id="2">n</g>ow</source><target>Ciérralo</target>',
        '<source>No</source><target state="needs-review-translation">Sí</target>',
        "<source>Yes</source><alt-trans><target>Quizá</target></alt-trans>",
        '<source>A. B.</source><seg-source><mrk mtype="seg" mid="1">A.</mrk> <mrk mtype="seg" '
        'mid="2">B.</mrk></seg-source><target><mrk mtype="seg" mid="1">C.</mrk> <mrk mtype="seg" '
        'mid="2">D.</mrk></target>',
    ]
    wanted = [("Shut it now", "Ciérralo"), ("A.", "C."), ("B.", "D.")]
    assert texts(saving.xliff_1(tmp_path / "a.xlf", units)) == wanted


def test_tmx_has_a_space_for_a_break_and_knows_codes_in_any_spelling(tmp_path):
    segments = {
        "eng": 'Top<ph>&lt;br&gt;</ph>and <bpt i="1">b</bpt>b<ept i="1">b</ept>ottom',
        "pt_PT": "autocarro",
        "pt_BR": "ônibus",
        "tel_Telu": "బస్సు",
    }
    unit = "".join(f'<tuv xml:lang="{code}"><seg>{x}</seg></tuv>' for code, x in segments.items())
    path = lines(tmp_path / "a.tmx", [f"<tmx><body><tu>{unit}</tu></body></tmx>"])
    assert texts(path, languages=["en", "pt-BR"]) == [("Top and bottom", "ônibus")]
    assert texts(path, languages=["pt-pt", "te"]) == [("autocarro", "బస్సు")]


def test_verses_pair_by_number_without_notes_and_headings(tmp_path):
    source = r"""\id JON a comment
        \h Jonah
        \c 1 \s1 A heading
        \p \v 1 One\f + \fr 1:1 \ft A note.\f* \w word|strong="H1"\w*.
        \v 2 Two \q1 lines. \s Another \p More.
        \v 3 Three. \v 4 Four. \v 5 Five.
        \c 2 \v 1a Six \v 1b seven."""
    target = r"\id JON \c 1 \p \v 1 Uno. \v 2 \add Dos\add*. \v 3-4 Tres y cuatro. \c 2 \v 1 Seis."
    paths = lines(tmp_path / "a.sfm", [source]), lines(tmp_path / "b.txt", [target])
    assert texts(*paths) == [
        ("One word.", "Uno."),
        ("Two lines. More.", "Dos."),
        ("Three. Four.", "Tres y cuatro."),
        ("Six seven.", "Seis."),
    ]


@pytest.mark.parametrize("shift", [0, 120, 7000])
def test_subtitles_pair_by_time(tmp_path, shift):
    english = [(0, 900, "Hi."), (1000, 1900, r"I was\Nhere"), (2000, 2900, "all day.")]
    spanish = [(0, 900, r"{\i1}Hola.{\i0}"), (1000, 2900, "Estuve aquí."), (3000, 3500, "(Música)")]
    english += [(4700, 5500, "Why?"), (6900, 7500, "No.")]
    spanish += [(4700, 5500, "¿Por qué?"), (6900, 7500, "No sé.")]
    later = [(start + shift, end + shift, text) for start, end, text in spanish]
    assert texts(
        saving.srt(tmp_path / "a.srt", english), saving.srt(tmp_path / "b.srt", later)
    ) == [
        ("Hi.", "Hola."),
        ("I was here all day.", "Estuve aquí."),
        ("Why?", "¿Por qué?"),
        ("No.", "No sé."),
    ]


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("", "RUT 1:{}"),
        ("", "Song of Songs {}:2-9"),
        ("Verse\tEnglish\tKisii\n", "1SA 3.{}"),
        ("", "menu.item_{c}"),
        ("", "menuItem{C}"),
        ("key\tfirst one\tother one\n", "item{c}"),
    ],
)
def test_a_column_of_keys_is_no_source(tmp_path, header, key):
    keys = [key.format(n + 1, c="abcd"[n], C="ABCD"[n]) for n in range(4)]
    rows = [f"{own}\t{a}\t{b}" for own, (a, b) in zip(keys, PAIRS, strict=True)]
    assert texts(lines(tmp_path / "a.tsv", [header + "\n".join(rows)])) == PAIRS
    sides = [
        [f"{own}\t{x}" for own, x in zip(keys, side, strict=True)]
        for side in zip(*PAIRS, strict=True)
    ]
    assert texts(lines(tmp_path / "a", sides[0]), lines(tmp_path / "b", sides[1][::-1])) == PAIRS


def test_ranges_of_a_bible_extract_are_joined_in_a_config_too(tmp_path):
    lines(tmp_path / "a", ["One.", "Two.", "Three.", "Four.", "<range>", "", ""])
    lines(tmp_path / "b", ["Uno, dos.", "<range>", "...", "Cuatro.", "Cinco."])
    assert texts(tmp_path / "a", tmp_path / "b") == [
        ("One. Two.", "Uno, dos."),
        ("Three.", ""),
        ("Four.", "Cuatro. Cinco."),
    ]
    lines(tmp_path / "c", ["Uno.", "Dos.", "Tres.", "Cuatro.", "...", ""])
    lines(tmp_path / "d", ["One.", "Two.", "Three.", "Four.", "Five."])
    config = {
        "languages": {"source": "en", "target": "es"},
        "corpus": {"train": {"source": "a", "target": "b"}, "dev": {"source": "d", "target": "c"}},
        "alignment": {"aligner": "fast_align"},
        "tuning": {"iterations": 0},
        "systems": {"one": {"model": "phrase"}},
    }
    config["corpus"]["extra"] = config["corpus"]["dev"]
    packed_system(write_config(tmp_path / "c.yaml", config), tmp_path)
    (cleaned,) = tmp_path.glob("cache/clean/*")
    assert (cleaned / "dropped.tsv").read_text().split("\n")[1:3] == [
        "3\tempty",
        "5 of extra 1\tempty",
    ]
    assert "range" not in (cleaned / "target.txt").read_text("utf-8")


def test_tabs_in_cells_and_commas_in_a_tsv(tmp_path):
    rows = ['"a\tb"\tc d', "e f\tg h", "i j\tk l"]
    assert texts(lines(tmp_path / "a.tsv", rows))[0] == ("a b", "c d")
    assert texts(lines(tmp_path / "b.tsv", ['"a, b",c d', "e f,g h"]))[0] == ("a, b", "c d")


def test_all_sheets_of_pairs_are_read(tmp_path):
    sheets = [["Read me"]], [("no.", "en", "es"), (1, *PAIRS[0])], [("es", "en"), PAIRS[1][::-1]]
    assert texts(saving.xlsx(tmp_path / "a.xlsx", *sheets), languages=["en", "es"]) == PAIRS[:2]


def far_cell(path):
    sheet = '<worksheet><row><c r="A1"><v>1</v></c><c r="XFD1000000"><v>1</v></c></row></worksheet>'
    return archive(path, sheet)


def archive(path, sheet):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("xl/workbook.xml", "<workbook/>")
        file.writestr("xl/worksheets/sheet1.xml", sheet)


EXTERNAL = '<!DOCTYPE xliff [<!ENTITY a SYSTEM "secret.txt">]><xliff>&a;</xliff>'


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.xlf", EXTERNAL, "line 1: the entity 'a' is external"),
        ("a.xlf", "<xliff>" + "<g>" * 5000, "nests over 100"),
        ("a.tmx", "<tmx>" + "<hi>" * 5000, "nests over 100"),
        ("a.xlf", "<xliff>\n<file></xliff>", "line 2: is not well-formed"),
        ("a.xlsx", far_cell, "over 20,000,000 cells"),
        ("a.xlsx", lambda path: archive(path, EXTERNAL), "is external"),
        ("a.xlsx", lambda path: archive(path, " " * 70_000_000), "unpacks to over"),
        ("a.xlsx", lambda path: archive(path, "<a/>"), "spreadsheet|no sheet"),
        ("a.docx", lambda path: zipfile.ZipFile(path, "w").writestr("a", "b"), "not a spreadsheet"),
        ("a.jsonl", '{"en": "a", "es": "b"}\n{"en": ', "line 3: is not JSON"),
        ("a.jsonl", '{"a":' * 100_000, "nests over 30"),
        ("a.po", 'msgid "a"\nmsgstr "b"\nwhat', "line 3: is no valid PO"),
        ("a.pot", 'msgid "a"\nmsgstr ""', "has no translations"),
        ("a.srt", "1\n00:00:01,000 --> 00:00:02,000\nHi", "in one language"),
        ("a.pdf", "%PDF-1.4", "is a PDF document"),
        ("a.xml", '<?xml version="1.0"?><resources/>', "XML of a kind"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "made",
)
def test_what_cannot_be_read_is_refused_by_name(tmp_path, name, content, message):
    path = tmp_path / name
    content(path) if callable(content) else lines(path, [content])
    with pytest.raises(InputError, match=message):
        read_pairs(path)


def test_two_kinds_do_not_pair(tmp_path):
    files = saving.in_each_format(tmp_path, PAIRS)
    with pytest.raises(InputError, match="is plain text, which does not pair with a USFM file"):
        read_two_files(files["usfm"][0], files["plain"][1])


def test_books_may_have_their_own_names_and_a_suffix_may_be_a_language(tmp_path):
    english = lines(tmp_path / "a", (f"John 1:{n} {x}" for n, (x, _) in enumerate(PAIRS)))
    spanish = lines(tmp_path / "b", (f"Juan 1:{n} {x}" for n, (_, x) in enumerate(PAIRS)))
    assert texts(english, spanish) == PAIRS
    assert texts(lines(tmp_path / "a.en", ["Yes"]), lines(tmp_path / "a.po", ["Tak"])) == [
        ("Yes", "Tak")
    ]
