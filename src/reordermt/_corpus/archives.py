"""Getting one file out of a published archive whose hash is pinned."""

import hashlib
import shutil
import subprocess
import sys
import tarfile
import urllib.request
import zipfile
from http.client import HTTPException
from pathlib import Path

from reordermt._core.errors import InputError, suggest

_TIMEOUT_SECONDS = 120


def download_package(requirement: str, folder: Path) -> Path:
    """A wheel from pip's configured index. Only wheels: pip would run an sdist's build code."""
    options = ["--no-deps", "--only-binary=:all:", "--ignore-requires-python", "--no-input"]
    command = [sys.executable, "-m", "pip", "download", *options, "--dest", str(folder)]
    done = subprocess.run([*command, requirement], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        reason = done.stderr.strip().rpartition("\n")[2]
        raise InputError(
            f"pip could not download a wheel of {requirement} ({reason})",
            "Check the network and pip's index, or give the archive's `url` instead.",
        )
    return next(folder.glob("*.whl"))


def download_url(url: str, folder: Path) -> Path:
    path = folder / "archive"
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as got, path.open("wb") as file:
            shutil.copyfileobj(got, file)
    except (OSError, ValueError, HTTPException) as error:
        remedy = "Check the address and the network."
        raise InputError(f"cannot be downloaded ({error})", remedy, url) from None
    return path


def require_hash(archive: Path, sha256: str, name: str) -> None:
    with archive.open("rb") as file:
        actual = hashlib.file_digest(file, "sha256").hexdigest()
    if actual != sha256.lower():
        remedy = "If you trust the new file, put its hash in the config."
        raise InputError(f"has SHA-256 {actual}, not the pinned {sha256}", remedy, name)


def extract_member(archive: Path, member: str, destination: Path, name: str) -> None:
    if zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            members = zipped.namelist()
            if member in members:
                destination.write_bytes(zipped.read(member))
                return
    elif tarfile.is_tarfile(archive):
        with tarfile.open(archive) as tarred:
            members = [entry.name for entry in tarred if entry.isfile()]
            if member in members and (file := tarred.extractfile(member)):
                destination.write_bytes(file.read())
                return
    else:
        raise InputError("is neither a zip nor a tar archive", "Leave `member` out.", name)
    raise InputError(f"has no member {member}", suggest(member, members), name)
