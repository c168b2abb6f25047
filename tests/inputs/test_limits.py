"""Each stated limit lets ordinary input through, and refuses what is past it."""

import bz2
import gzip
import io
import zipfile
from itertools import repeat

import pytest

from reordermt._config.loading import load_config
from reordermt._core.errors import InputError
from reordermt._corpus import unpacking
from reordermt._corpus.archives import extract_member
from reordermt._corpus.pairs import read_pairs
from reordermt._corpus.reading import line_batches, read_lines
from reordermt._syntax.trees import trees_in

UNIT = '<tu><tuv lang="de"><seg>{}</seg></tuv><tuv lang="en"><seg>b</seg></tuv></tu>'


@pytest.fixture
def file(tmp_path):
    def write(content):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "file"

    return write


@pytest.mark.parametrize("end", ["\n", "\r"])
def test_line_length(file, end):
    longest = "a" * 1_000_000
    assert read_lines(file(end.join([longest] * 3))) == [longest] * 3
    with pytest.raises(InputError, match="line 2: has over 1,000,000 characters"):
        read_lines(file(f"a{end}{longest}a{end}b{end}"))


def test_a_line_without_end_is_not_waited_for():
    class Endless(io.BytesIO):
        def read1(self, size):
            return b"a" * size

    with pytest.raises(InputError, match="line 1: has over"):
        list(line_batches(Endless(), "pipe"))


def test_a_memory_may_be_one_long_line(file):
    assert len(read_pairs(file(f"<tmx>{UNIT.format('a' * 1000) * 1100}</tmx>")).pairs) == 1100


def test_unpacked_size(file, tmp_path):
    megabyte = gzip.compress(b"a\n" * (1 << 19))
    assert sum(map(len, unpacking.file_chunks(file(megabyte * 60)))) == 60 << 20
    with pytest.raises(InputError, match="unpacks to over 64 MB"):
        read_lines(file(megabyte * 1000))
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("member", bytes(65 << 20))
    with pytest.raises(InputError, match="unpacks to over 64 MB"):
        extract_member(tmp_path / "a.zip", "member", tmp_path / "out", "a.zip")


def test_text_of_any_size_unpacks(file, monkeypatch):
    monkeypatch.setattr(unpacking, "FREE_BYTES", 1000)
    lines = [f"sentence {n * n}" for n in range(20_000)]
    assert read_lines(file(bz2.compress("\n".join(lines).encode()))) == lines


def test_xml_entities(file, tmp_path):
    def first(declarations, text):
        memory = f'<!DOCTYPE tmx SYSTEM "tmx14.dtd" [{declarations}]><tmx>{UNIT.format(text)}</tmx>'
        return read_pairs(file(memory)).pairs[0].source

    assert first('<!ENTITY us "Our Firm">', "&us;&nbsp;&lt;&#233;&eacute;") == "Our Firm <éé"
    (tmp_path / "other").write_text("text")
    for declarations in (
        '<!ENTITY a "aa"><!ENTITY b "&a;&a;">',
        f'<!ENTITY b "{"a" * 101}">',
        f'<!ENTITY b SYSTEM "{(tmp_path / "other").as_uri()}">',
        "",
    ):
        with pytest.raises(InputError, match="line 1: the entity 'b' is"):
            first(declarations, "&b;")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# a comment\n" * 25_000, "over 250,000 characters"),
        ("a: " + "[" * 5000, "30 levels"),
        ("a: &a [*a]", "aliases included"),
        (
            "k0: &k0 [x]\n" + "".join(f"k{n + 1}: &k{n + 1} [*k{n}, *k{n}]\n" for n in range(40)),
            "line 16: has over 100,000 values",
        ),
        ("a: !!python/name:os.getcwd", "has no tags"),
        (
            f"systems: {{a: {{lm: {{order: {[1] * 40}}}, runs: {[1] * 40}}}}}",
            "over 1,000 systems",
        ),
    ],
    ids=["size", "depth", "loop", "aliases", "tags", "sweeps"],
)
def test_configs(file, text, message):
    with pytest.raises(InputError, match=message):
        load_config(file(text))


def test_a_tree_of_any_depth_is_flattened():
    words = 5000
    penn = ["(S (N a) " * words + ")" * words]
    conllu = [f"{n + 1}\ta\t_\tN\t_\t_\t{n}\tdep\t_\t_" for n in range(words)]
    for lines in (penn, conllu):
        [tree] = trees_in(lines, "trees")
        assert tree.leaves() == list(repeat("a", words))
        assert tree.height() <= 121
