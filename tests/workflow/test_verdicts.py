"""What a run says when its comparisons cannot be trusted."""

import pytest

from tests.commands import lines_of, reordermt, scores, write, write_config
from tests.tuning.long_sentences import pairs


def written(folder, name, rows):
    sources, targets, links = zip(*rows, strict=True)
    write(folder / f"{name}.xx", map(" ".join, sources))
    write(folder / f"{name}.en", map(" ".join, targets))
    write(folder / f"{name}.links", (" ".join(f"{s}-{t}" for s, t in row) for row in links))
    return {"source": f"{name}.xx", "target": f"{name}.en"}


@pytest.mark.slow
def test_an_untuned_system_and_a_copy_of_dev_get_no_marks(tmp_path):
    train = written(tmp_path, "train", pairs(0, 400)) | {"alignment": "train.links"}
    dev, test = written(tmp_path, "dev", pairs(1, 100)), written(tmp_path, "test", pairs(2, 100))
    config = {
        "name": "toy",
        "languages": {"source": "xx", "target": "en"},
        "corpus": {"tokenized": True, "train": train, "dev": dev},
        "tuning": {"iterations": 2, "pop_limit": 20},
        "search": {"pop_limit": 20},
        "evaluation": {"resamples": 200},
        "systems": {
            "small": {"model": "phrase", "training_pairs": 10},
            "tuned": {"model": "phrase"},
            "untuned": {"model": "phrase", "tuning": {"iterations": 0}},
        },
    }
    config["corpus"]["test"] = {"test": test, "again": dict(dev)}
    output, _ = reordermt("run", write_config(tmp_path / "config.yaml", config), cwd=tmp_path)
    folder = tmp_path / "results" / "toy"
    rows = scores(folder)
    assert min(float(row["bleu_gain"]) for row in rows.values() if row["baseline"]) > 2
    assert [key for key, row in rows.items() if row["bleu_mark"] or row["bleu_p"]] == [
        ("tuned", "test")
    ]
    assert "warning: tune untuned: The weights were not tuned" in output
    for text in (output, (folder / "report.html").read_text("utf-8")):
        assert "untuned gets no verdict." in text
    assert len(lines_of(folder / "tables" / "tuning.tsv")) == 1 + 3 + 3 + 1
