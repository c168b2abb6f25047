"""What docs/install.md promises: each platform installs without a compiler."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.commands import ROOT

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
PLATFORMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
)
OLDEST_MACOS = "14.0"
# They come as source, but are pure Python. The first is Snakemake's, the others are in extras.
PURE = {"connection-pool", "unidic-lite", "odfpy"}
LOCKS = sorted((ROOT / "envs").glob("requirements*.txt"))


def resolve(platform, python, *sources):
    uv = shutil.which("uv", path=Path(sys.executable).parent) or shutil.which("uv")
    if not uv:
        pytest.skip("uv is not installed")
    command = [uv, "pip", "compile", *sources, "--quiet", "--no-header", "--no-annotate"]
    command += ["--python", sys.executable, "--python-version", python]
    command += ["--python-platform", platform, "--only-binary", ":all:"]
    command += [f"--no-binary={name}" for name in sorted(PURE)]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    assert done.returncode == 0, done.stderr
    return dict(line.split("==") for line in done.stdout.split())


@pytest.mark.slow
@pytest.mark.parametrize("python", PYTHONS)
@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_package_and_its_lock_files_resolve_to_wheels(platform, python):
    project, is_windows = ROOT / "pyproject.toml", "windows" in platform
    for sources in ([project], [ROOT / "envs" / "requirements.txt", project]):
        found = resolve(platform, python, *sources)
        assert ("sil-thot" in found) == (platform != "aarch64-manylinux_2_28")
        assert ("snakemake" in found) == (python != "3.14" and not is_windows)
        assert found.keys() & PURE == ({"connection-pool"} if "snakemake" in found else set())
    resolve(platform, python, *LOCKS, project, "--extra=ja")


def dependencies():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    listed = [*project["dependencies"], *project["optional-dependencies"]["ja"]]
    return {canonicalize_name(Requirement(each).name) for each in listed}


def test_the_lock_files_have_every_dependency_and_nothing_of_the_machine_that_made_them():
    text = "".join(lock.read_text("utf-8") for lock in LOCKS if "dev" not in lock.name)
    assert dependencies() <= set(re.findall(r"^([\w-]+)==", text, re.MULTILINE))
    for lock in LOCKS:
        assert not re.search(r"://| /|index-url|find-links", lock.read_text("utf-8"))


def test_the_notice_names_every_dependency():
    words = re.findall(r"[\w.-]*\w", (ROOT / "NOTICE.md").read_text("utf-8"))
    assert dependencies() <= set(map(canonicalize_name, words))
