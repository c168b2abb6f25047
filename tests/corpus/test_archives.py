import hashlib
import tarfile
import zipfile

import pytest

from reordermt._core.errors import InputError
from reordermt._corpus.archives import download_package, extract_member, require_hash
from reordermt._corpus.splitting import read_table


@pytest.fixture
def wheel(tmp_path, monkeypatch):
    """A wheel in a folder that stands in for pip's index."""
    path = tmp_path / "index" / "pairs-1.0-py3-none-any.whl"
    path.parent.mkdir()
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("data/pairs.tsv", '\ufeff1\t"a\tb\r\n\r\n2\tc\td\r\n')
        file.writestr(
            "pairs-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: pairs\nVersion: 1.0\n"
        )
        file.writestr("pairs-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\n")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(path.parent))
    return path


def test_table_from_a_package(wheel, tmp_path):
    sha256 = hashlib.sha256(wheel.read_bytes()).hexdigest()
    archive = download_package("pairs==1.0", sha256, tmp_path)
    require_hash(archive, sha256, "pairs")
    extract_member(archive, "data/pairs.tsv", tmp_path / "table", "pairs")
    assert list(read_table(tmp_path / "table", [3, 2], None, "pairs")) == [("b", '"a'), ("d", "c")]
    with pytest.raises(InputError, match=r"line 1: has 3 .* not 4"):
        list(read_table(tmp_path / "table", [2, 4], None, "pairs"))


def test_member_of_a_tar(wheel, tmp_path):
    with tarfile.open(tmp_path / "all.tgz", "w:gz") as file:
        (tmp_path / "text").write_text("words")
        file.add(tmp_path / "text", "inner/text")
    extract_member(tmp_path / "all.tgz", "inner/text", tmp_path / "out", "all")
    assert (tmp_path / "out").read_text() == "words"


def test_refusals(wheel, tmp_path):
    with pytest.raises(InputError, match="could not be downloaded"):
        download_package("pairs==2.0", "0" * 64, tmp_path)
    with pytest.raises(InputError, match="not the pinned"):
        require_hash(wheel, "0" * 64, "pairs")
    with pytest.raises(InputError, match=r"Did you mean 'data/pairs\.tsv'"):
        extract_member(wheel, "data/pair.tsv", tmp_path / "out", "pairs")
