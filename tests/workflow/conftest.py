import shutil

import pytest

from tests.commands import reordermt
from tests.workflow.small import write_small


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A folder in which the small experiment has run undisturbed. Leave it as it is."""
    folder = write_small(tmp_path_factory.mktemp("finished"))
    reordermt("run", "--cores", 2, cwd=folder, PYTHONHASHSEED="1")
    return folder


@pytest.fixture
def copied(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copied")


@pytest.fixture
def fresh(tmp_path):
    """The small experiment, with nothing run."""
    return write_small(tmp_path)
