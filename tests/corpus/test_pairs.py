import csv
import gzip
import io

import pytest

from reordermt._core.errors import InputError
from reordermt._corpus.pairs import read_pairs

PAIRS = [
    ("Grüß dich, Tom!", "Hello, Tom!"),
    ('"Geh; jetzt.', '"Go; now.'),
    ('Er sagte "ja" & ging.', 'He said "yes" & left.'),
    ('Bis bald."', 'See you."'),
]


def table(row, header=""):
    return header + "".join(row.format(*pair, n=n) + "\n" for n, pair in enumerate(PAIRS))


def spreadsheet(rows=PAIRS, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def memory(unit, declaration=""):
    units = table(f"<tu>{unit}</tu>").replace("& ", "&amp; ")
    return f'{declaration}<tmx version="1.4"><header srclang="de"/><body>\n{units}</body></tmx>'


DE, EN = '<tuv xml:lang="de"><seg>{0}</seg></tuv>', '<tuv xml:lang="en"><seg>{1}</seg></tuv>'
SAVED = {
    "plain.tsv": table("{0}\t{1}"),
    "codes.tsv": table("{0}\t{1}", "de\ten\n"),
    "reversed.tsv": table("{1}\t{0}", "English\tGerman\n"),
    "roles.tsv": table("{1}\t{n}\t{0}", "target_text\tid\tsource_text\n"),
    "unknown-header.tsv": table("{n}\t{0}\t{1}", "Nummer\tSatz\tÜbersetzung\n"),
    "tatoeba.tsv": table("{n}\tdeu\t{0}\t1{n}\teng\t{1}"),
    "crawled.tsv": table("http://a.de/{n}\thttp://a.com/{n}\t{0}\t{1}\t0.{n}"),
    "credit.tsv": table("{0}\t{1}\tCC-BY 2.0 (France) #{n}"),
    "three.tsv": table("{n}\tBonjour\t{1}\t{0}", "id\tfr\ten\tde\n"),
    "one-known-name.csv": spreadsheet([("English", "Tedesco"), *(p[::-1] for p in PAIRS)]),
    "word-ids.tsv": table("{1}\t{1}\t{0}", "id\tEnglish\tTedesco\n"),
    "times.tsv": table("2024-01-0{n} 10:00 AM\t{0}\t{1}"),
    "tab-in-cell.csv": spreadsheet([("Grüß\tdich, Tom!", "Hello, Tom!"), *PAIRS[1:]]),
    "spaced.csv": spreadsheet(quoting=csv.QUOTE_ALL).replace('","', '", "'),
    "title.tsv": table("{0}\t{1}\t\n\t\t", "My corpus\t\t\n\n"),
    "excel.txt": spreadsheet(delimiter="\t").encode("utf-16"),
    "broken-cell.tsv": spreadsheet([(s.replace(" ", "\n"), t) for s, t in PAIRS], delimiter="\t"),
    "commas.csv": spreadsheet([("de", "en"), *PAIRS]).encode("utf-8-sig"),
    "semicolons.csv": spreadsheet(delimiter=";"),
    "named.csv": "sep=;\n" + spreadsheet(delimiter=";", quoting=csv.QUOTE_ALL),
    "bars.txt": table("{0} ||| {1}"),
    "links.txt": table("{0} ||| {1} ||| 0-0 1-{n}"),
    "plain.tmx": memory(DE + EN),
    "reversed.tmx": memory(EN + DE, '\n<?xml version="1.0"?>'),
    "varieties.tmx": memory(
        DE.replace('xml:lang="de', 'lang="DE-AT') + EN.replace('"en', '"en-US')
    ),
    "markup.tmx": memory(
        "<note>no</note>" + DE.replace("{0}", '<bpt i="1">&lt;b></bpt><hi>{0}</hi>\x0b<ph/>') + EN
    ),
    "packed.tmx.gz": gzip.compress(memory(DE + EN).encode()),
    **{
        f"{name}.tmx": memory(DE + EN, f'<?xml version="1.0" encoding="{name}"?>').encode(name)
        for name in ("UTF-16", "ISO-8859-1", "GB18030")
    },
}


@pytest.fixture
def read(tmp_path):
    def read(name, content, *languages, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return [pair[:2] for pair in read_pairs(tmp_path / name, languages, **options).pairs]

    return read


@pytest.mark.parametrize("name", SAVED)
def test_every_way_of_saving_pairs_reads_alike(read, name):
    assert read(name, SAVED[name], "de", "en") == PAIRS


def test_a_memory_names_its_source_language(read):
    assert read("a.tmx", SAVED["reversed.tmx"]) == PAIRS
    assert read("a.tmx", SAVED["plain.tmx"], "en", "de") == [pair[::-1] for pair in PAIRS]


def test_columns_may_be_chosen(read):
    assert read("a.tsv", table("x y\t{1}\t{0}"), columns=[3, 2]) == PAIRS


@pytest.mark.parametrize(
    "first", [("Ich bin.", "I am."), ("So ist es", "So it is"), ("de", "of"), ("na", "or")]
)
def test_a_first_pair_is_no_header(read, first):
    assert read("a.tsv", table("{0}\t{1}", "\t".join(first) + "\n"), "de", "en")[0] == first


def test_labels_are_not_text(read):
    rows = "".join(f"wort {'a' * n}\t{'nv'[n % 2]}\tword {'a' * n}\n" for n in range(1, 50))
    assert read("a.tsv", rows)[0] == ("wort a", "word a")


def test_a_quote_inside_a_cell_is_text(read):
    assert read("a.csv", '5" Rohr,5" pipe\n"Ja, so",Yes\n') == [
        ('5" Rohr', '5" pipe'),
        ("Ja, so", "Yes"),
    ]


def test_a_missing_side_is_empty(read):
    assert read("a.tsv", "a\tb\nc\n\td\n") == [("a", "b"), ("c", ""), ("", "d")]


def test_a_dictionary_may_have_two_words_a_line(read):
    assert read("words", "Haus house\nHund dog\n", dictionary=True)[1] == ("Hund", "dog")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", "One side only.\nAnd more.\n", "holds no pairs.*two files"),
        ("a.tsv", "", "is empty"),
        ("a.txt", "a ||| b\nc ||| d\ne ||| f ||| g\n", "line 3: has 3 cells"),
        ("a.csv", "a,b\nc,d\ne, f,g\n", "line 3: has 3 cells"),
        ("a.tsv", "fr\tes\ten\na\tb\tc\n", "has columns for fr, es, en, not for de and en"),
        ("a.csv", "Swahili,French\na,b\n", "has columns for sw, fr, not for de and en"),
        ("a.xlsx", b"PK\x03\x04....", "damaged.*xlsx"),
        ("a.tmx", memory(DE + EN)[:-20], "line 5: is not well-formed"),
        ("a.tmx", memory(DE + EN.replace('"en', '"fr')), "no segments in 'en'"),
        ("a.tmx", '<?xml version="1.0"?><xliff/>', "no finished translations"),
    ],
)
def test_refusals(read, name, content, message):
    with pytest.raises(InputError, match=message):
        read(name, content, "de", "en")


@pytest.mark.parametrize(("name", "separator"), [("a.csv", ","), ("a.tsv", "\t")])
def test_quoted_cells_may_cross_the_borders_of_batches(read, small_batches, name, separator):
    pairs = [("a " + '"b"\n' * n + "c", f"d, {n} e") for n in range(9)]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(pairs)
    assert read(name, text.getvalue()) == [(" ".join(a.split()), b) for a, b in pairs]


def test_a_stray_quote_in_a_later_batch_makes_all_quotes_text(read, small_batches):
    pairs = [*[('"a b"', "c d")] * 7, ('"e f', "g h"), *[("i j", "k l")] * 4]
    assert read("a.tsv", "\n".join(map("\t".join, pairs))) == pairs
