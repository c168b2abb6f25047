import os
import shutil

import pytest

from reordermt._core.locks import locked
from tests.commands import reordermt
from tests.workflow.small import write_small


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A folder in which the small experiment has run undisturbed. Leave it as it is."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base  # one run for all workers
    folder, done = shared / "finished", shared / "finished.done"
    with locked(shared / "finished.lock"):
        if not done.exists():
            folder.mkdir(exist_ok=True)
            reordermt("run", "--cores", 2, cwd=write_small(folder), PYTHONHASHSEED="1")
            done.touch()
    return folder


@pytest.fixture
def copied(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copied")


@pytest.fixture
def fresh(tmp_path):
    """The small experiment, with nothing run."""
    return write_small(tmp_path)
