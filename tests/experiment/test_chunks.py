from dataclasses import replace
from pathlib import Path

import pytest

from reordermt._experiment.chunks import map_chunks
from reordermt._experiment.jobs import Job

LINES = [f"line {number}" for number in range(20_000)]


@pytest.fixture
def redone(tmp_path, monkeypatch):
    """How many of some lines a stage has to work on."""
    monkeypatch.chdir(tmp_path)
    job = Job("tag", "tag", "", "code", {}, {}, {}, [], {}, None, Path())

    def count(lines, tool="tool", **changes):
        seen = []

        def work(chunk):
            seen.extend(chunk)
            return [line.upper() for line in chunk]

        results = map_chunks(replace(job, **changes), tool, work, lines)
        assert "settings" in changes or results == [line.upper() for line in lines]
        return len(seen)

    return count


def test_an_edit_redoes_only_its_chunk(redone):
    assert redone(LINES) == len(LINES)
    assert redone(LINES) == 0
    assert 0 < redone(["new", *LINES]) < 3000
    assert 0 < redone([*LINES[:9000], *LINES[9001:]]) < 3000


def test_other_tools_and_other_code_redo_all(redone):
    assert redone(LINES) == redone(LINES, tool="other") == redone(LINES, code="new") == len(LINES)


def test_shards_share_out_all_the_work(redone):
    shares = [redone(LINES, settings={"shard": [number, 3]}) for number in range(3)]
    assert sum(shares) == len(LINES)
    assert min(shares) > 0
    assert redone(LINES) == 0


def test_a_damaged_chunk_is_redone(redone):
    redone(LINES[:10])
    (path,) = Path("chunks").rglob("*.json")
    path.write_text(path.read_text().replace("LINE 3", "LINE 4"))
    assert redone(LINES[:10]) == 10
