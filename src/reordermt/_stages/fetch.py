"""Download a file whose hash is pinned, or one member of such an archive."""

from pathlib import Path
from tempfile import TemporaryDirectory

from reordermt._corpus.archives import download_package, download_url, extract_member, require_hash
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    package, url, sha256, member = map(job.settings.get, ("package", "url", "sha256", "member"))
    origin, file = str(package or url), job.output / "file"
    with TemporaryDirectory(dir=job.output) as scratch:
        if package:
            archive = download_package(origin, str(sha256), Path(scratch))
        else:
            archive = download_url(origin, Path(scratch))
        require_hash(archive, str(sha256), origin)
        if member:
            extract_member(archive, member, file, origin)
        else:
            archive.rename(file)
    return f"{file.stat().st_size / 1e6:.1f} MB"
