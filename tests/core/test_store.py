import numpy as np
import pytest

from reordermt._core.arrays import Ragged, record
from reordermt._core.errors import InputError
from reordermt._core.formats import Format
from reordermt._core.store import Stored, save

KIND = Format("thing", 2)


@pytest.fixture
def folder(tmp_path):
    save(tmp_path, KIND, {"a": np.arange(100), "r": Ragged.of([[1], [], [2, 3]])}, word="é")
    return tmp_path


def test_round_trip(folder):
    stored = Stored(folder, KIND)
    assert stored.array("a", np.int64).tolist() == list(range(100))
    assert stored.ragged("r").lists() == [[1], [], [2, 3]]
    assert stored.facts["word"] == "é"


@pytest.mark.parametrize("name", ["a.npy", "index.json"])
@pytest.mark.parametrize("kept", [0, 0.1, 0.9])
def test_truncated_file_is_named(folder, name, kept):
    content = (folder / name).read_bytes()
    (folder / name).write_bytes(content[: int(kept * len(content))])
    with pytest.raises(InputError, match=rf"{name}: .*truncated"):
        Stored(folder, KIND).array("a", np.int64)


def test_array_of_another_model_is_refused(folder):
    np.save(folder / "a.npy", np.arange(5))
    with pytest.raises(InputError, match=r"a\.npy: .*damaged"):
        Stored(folder, KIND).array("a", np.int64)


def test_newer_format_is_refused(folder):
    with pytest.raises(InputError, match=r"format 2.*up to 1.*Upgrade"):
        Stored(folder, Format("thing", 1))


@pytest.mark.parametrize("length", [0, 3])
def test_padding_is_not_stored(tmp_path, length):
    inner = record(flag="?", count="i4")
    dtype = record(small="i1", pair=(inner, 2), large="f8")
    array = np.full(length * dtype.itemsize, 1, np.uint8).view(dtype)
    save(tmp_path, Format("test", 1), {"records": array})
    stored = Stored(tmp_path, Format("test", 1)).array("records", dtype)
    assert (stored == array).all()
    assert stored.view(np.uint8).sum() == length * (1 + 2 * (1 + 4) + 8)
