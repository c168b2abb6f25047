import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the checks on full corpora")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        for item in items:
            if "slow" in item.keywords:
                item.add_marker(pytest.mark.skip(reason="slow: run with ./run-tests --slow"))


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Has every process that the test starts run some code first. See tests/machines.py."""

    def become(code):
        (folder := tmp_path / "machine").mkdir(exist_ok=True)
        (folder / "sitecustomize.py").write_text(code, encoding="utf-8")
        paths = [str(folder), *filter(None, [os.environ.get("PYTHONPATH")])]
        monkeypatch.setenv("PYTHONPATH", os.pathsep.join(paths))

    return become


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("REORDERMT_DATA")
    if not folder:
        pytest.skip("set REORDERMT_DATA to the folder of corpora and Moses's outputs")
    return Path(folder).absolute()


@pytest.fixture(scope="session")
def reference(data):
    """Outputs of Moses, KenLM and atools on 2,000 pairs."""
    return data / "reference" / "small"


@pytest.fixture
def small_batches(monkeypatch):
    """So that a few lines cross the borders that a large corpus would."""
    for module in ("_corpus.streams", "_alignment.links", "_stages.added_links"):
        monkeypatch.setattr(f"reordermt.{module}.BATCH", 3)
