"""Getting one file out of a published archive whose hash is pinned."""

import ftplib
import html
import logging
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path
from typing import IO, Any
from urllib.parse import urljoin, urlsplit
from urllib.request import url2pathname

import pooch
import requests

from reordermt._core.errors import InputError, suggest
from reordermt._corpus.unpacking import FREE_BYTES, MAX_RATIO, too_large

_TIMEOUT_SECONDS = 120


def download_package(requirement: str, sha256: str, folder: Path) -> Path:
    """A package from pip's configured index. pip gets only wheels: it would build an sdist."""
    options = ["--no-deps", "--only-binary=:all:", "--ignore-requires-python", "--no-input"]
    done = _pip("download", *options, "--dest", str(folder), requirement)
    if done.returncode == 0:
        return next(folder.glob("*.whl"))
    if archive := _download_sdist(requirement, sha256, folder):
        return archive
    reason = done.stderr.strip().rpartition("\n")[2]
    raise InputError(
        f"{requirement} could not be downloaded ({reason})",
        "Check the network and pip's index, or give the archive's `url` instead.",
    )


def _pip(*arguments: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "pip", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def _pip_setting(name: str) -> str | None:
    settings = dict(re.findall(r"^(\S+)='(.*)'$", _pip("config", "list").stdout, re.MULTILINE))
    scopes = (":env:", "download", "install", "global")
    return next(filter(None, (settings.get(f"{scope}.{name}") for scope in scopes)), None)


def _default_index() -> str:
    """pip's help names it. It may break the address over lines."""
    found = re.search(
        r"--index-url.*?default(http.*?)\)", "".join(_pip("download", "--help").stdout.split())
    )
    return found[1] if found else ""


def _download_sdist(requirement: str, sha256: str, folder: Path) -> Path | None:
    """Through the index's simple page (PEP 503), with pip's address and certificate."""
    if (_pip_setting("no-index") or "").lower() in ("1", "true", "yes", "on"):
        return None
    name, _, version = requirement.partition("==")
    index = _pip_setting("index-url") or _default_index()
    address = f"{index.rstrip('/')}/{re.sub(r'[-_.]+', '-', name).lower()}/"
    verify, headers = _pip_setting("cert") or True, {"Accept": "text/html"}
    try:
        page = requests.get(address, headers=headers, timeout=_TIMEOUT_SECONDS, verify=verify)
        for link in map(html.unescape, re.findall(r'href="([^"]+)"', page.text)):
            if sha256.lower() in link or link.partition("#")[0].endswith(f"-{version}.tar.gz"):
                return _retrieve(urljoin(page.url, link), folder, verify=verify)
    except OSError:
        pass  # pip has met the same fault, and words it better
    return None


def download_url(url: str, folder: Path) -> Path:
    try:
        return _retrieve(url, folder)
    except (OSError, ValueError, EOFError, ftplib.Error) as error:
        remedy = "Check the address and the network."
        raise InputError(f"cannot be downloaded ({error})", remedy, url) from None


def _retrieve(url: str, folder: Path, **options: Any) -> Path:
    scheme, _, path, *_ = urlsplit(url)
    if scheme == "file":
        return Path(shutil.copyfile(url2pathname(path), folder / "archive"))
    pooch.get_logger().setLevel(logging.WARNING)
    headers = {"Accept-Encoding": "identity"}  # or a .gz file might arrive unpacked
    http = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS, headers=headers, **options)
    return Path(
        pooch.retrieve(url, None, "archive", folder, downloader=http if "http" in scheme else None)
    )


def require_hash(archive: Path, sha256: str, name: str) -> None:
    if (actual := pooch.file_hash(archive)) != sha256.lower():
        remedy = "If you trust the new file, put its hash in the config."
        raise InputError(f"has SHA-256 {actual}, not the pinned {sha256}", remedy, name)


def extract_member(archive: Path, member: str, destination: Path, name: str) -> None:
    def copy(file: IO[bytes], size: int) -> None:
        if size > max(FREE_BYTES, MAX_RATIO * archive.stat().st_size):
            raise too_large(name)
        with file, destination.open("wb") as unpacked:
            shutil.copyfileobj(file, unpacked)

    if zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            members = zipped.namelist()
            if member in members:
                copy(zipped.open(member), zipped.getinfo(member).file_size)
                return
    elif tarfile.is_tarfile(archive):
        with tarfile.open(archive) as tarred:
            members = [entry.name for entry in tarred if entry.isfile()]
            if member in members and (file := tarred.extractfile(member)):
                copy(file, tarred.getmember(member).size)
                return
    else:
        raise InputError("is neither a zip nor a tar archive", "Leave `member` out.", name)
    raise InputError(f"has no member {member}", suggest(member, members), name)
