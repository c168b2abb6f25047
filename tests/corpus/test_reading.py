import bz2
import gzip
import io
import lzma
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reordermt._core.errors import InputError
from reordermt._corpus.reading import as_written, line_batches, normalize, read_lines, read_parallel
from reordermt._corpus.references import read_references

LINES = ["über die Straße", "", "我们 走 吧", "café crème"]
TEXT = "\n".join(LINES) + "\n"
SAVED = {
    "bom": b"\xef\xbb\xbf" + TEXT.encode(),
    "bom after cat": TEXT.replace("我", "\ufeff我").encode("utf-8-sig"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr only": TEXT.replace("\n", "\r").encode(),
    "no final newline": TEXT[:-1].encode(),
    "dos end of file": TEXT.encode() + b"\x1a",
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 big-endian": f"\ufeff{TEXT}".encode("utf-16-be"),
    "utf-16 without mark": TEXT.encode("utf-16-le"),
    "utf-32": TEXT.encode("utf-32"),
    "gzip": gzip.compress(TEXT.encode()),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode("utf-16")),
    "decomposed": unicodedata.normalize("NFD", TEXT).encode(),
    "zero-width": TEXT.replace("ra", "r\u200b\xad\u2060a").encode(),
    **{f"space {s!a}": TEXT.replace(" ", s).encode() for s in "\r\f\x85\u2028\t\xa0\u3000"},
    "runs of spaces": TEXT.replace(" ", "   ").replace("\n", " \n ").rstrip(" ").encode(),
}


@pytest.fixture
def file(tmp_path):
    def write(content, name="text"):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return write


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize("declared", [None, "cp1252"])
def test_every_way_of_saving_reads_alike(file, how, declared):
    assert read_lines(file(SAVED[how]), declared) == LINES


@pytest.mark.parametrize(
    ("encoding", "line"), [("cp1252", "süß"), ("gb18030", "我们走吧"), ("shift_jis", "行こう")]
)
@pytest.mark.parametrize("end", ["\n", "\r"])
def test_legacy_encoding_must_be_declared(file, encoding, line, end):
    path = file((f"plain{end}" * 20_000 + line + end).encode(encoding))
    assert read_lines(path, encoding)[-1] == line
    with pytest.raises(InputError, match=r"text, line 20001: byte 0x.*`encoding:`"):
        read_lines(path)


def test_binary_and_truncated_files_are_refused(file):
    with pytest.raises(InputError, match=r"line 2: .*NUL"):
        read_lines(file(b"a long enough first line\n\0\0\0\0"))
    with pytest.raises(InputError, match="cannot be read"):
        read_lines(file(gzip.compress(TEXT.encode())[:-12]))


def test_joiners_stay_and_zero_width_space_separates_unspaced_scripts():
    for word in ("می\u200cخواهم", "ශ්\u200dරී", "👩\u200d🔬"):
        assert normalize(word) == word
    assert normalize("ខ្ញុំ\u200bស្រលាញ់") == "ខ្ញុំ ស្រលាញ់"
    assert normalize("ฉัน\u200bรัก") == "ฉัน รัก"


@given(st.text())
def test_normalising_twice_changes_nothing(line):
    assert normalize(normalize(line)) == normalize(line)


@given(st.sampled_from(["utf-8", "utf-16"]), st.integers(1, 9))
def test_lines_do_not_depend_on_how_bytes_arrive(encoding, step):
    class Trickle(io.BytesIO):
        def read1(self, size):
            return super().read1(step)

    batches = line_batches(Trickle(TEXT.encode(encoding)), "pipe")
    assert [normalize(line) for batch in batches for line in batch] == LINES


def test_unequal_files_name_both_counts(file):
    with pytest.raises(InputError, match=r"one has 2 lines, but .*two has 3"):
        read_parallel([file(b"a\nb\n", "one"), file(b"a\n\nb\n", "two")])


def test_empty_reference_line_is_no_reference(file):
    paths = [file(b"a\n\n\n", "one"), file(b"b\nc\n\n", "two")]
    assert read_references(paths) == [["a", "b"], ["c"], [""]]


def test_sample_folders(data):
    def read(folder):
        return read_parallel([folder / "train.de", folder / "train.en"])

    folders = [folder for folder in (data / "inputs").iterdir() if folder.is_dir()]
    assert len(folders) > 1
    for folder in folders:
        if folder.name.startswith("refuse-"):
            with pytest.raises(
                InputError, match="lines" if "unequal" in folder.name else "encoding"
            ):
                read(folder)
        else:
            assert read(folder) == read(data / "inputs" / "clean"), folder.name


def test_the_short_way_for_printable_lines_gives_what_the_long_way_does():
    printable = "".join(filter(str.isprintable, map(chr, range(0x21, 0x20000))))
    line = f" {printable} e\u0301 "
    assert line.isprintable()
    assert as_written(line) == as_written(f"{line}\t")
