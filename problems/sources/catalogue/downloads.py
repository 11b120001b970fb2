"""Fetching the catalogue's files into the cache."""

import os
import tarfile
import tempfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from problems.sources.catalogue.entries import Entry
from problems.sources.catalogue.shelf import download_folder, has_checksum, holds

_MOST_BYTES = 2**26
"""Of an archive's member: far above the largest file of the catalogue."""


class _Unavailable(Exception):
    """One address gave no good file. The message is a short reason."""


def download(wanted: Iterable[Entry]) -> dict[str, Path | str]:
    """Download the files. Gives, by file name, the place in the cache or why it is not there."""
    by_file = {entry.file: entry for entry in wanted}
    if not by_file or os.environ.get("RUNNER_OFFLINE", "").lower() not in ("", "0", "false"):
        return dict.fromkeys(by_file, "RUNNER_OFFLINE forbids downloads")
    from rich.console import Console
    from rich.progress import track

    console = Console(stderr=True)
    try:
        download_folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=download_folder()) as scratch:
            session = _Session(Path(scratch), by_file.values())
            if causes := session.hosts.why_none_answers():
                return dict.fromkeys(by_file, f"no download address could be reached ({causes})")
            console.print(f"Downloading instance files: {len(by_file)}", highlight=False)
            quiet = not console.is_terminal
            steps = track(by_file.values(), "", console=console, transient=True, disable=quiet)
            return {entry.file: session.fetch(entry) for entry in steps}
    except OSError as error:
        reason = f"the cache cannot be written ({error.strerror}: set RUNNER_CACHE to a folder)"
        return dict.fromkeys(by_file, reason)


class _Session:
    """Fetches each address once, however many files it holds."""

    def __init__(self, scratch: Path, wanted: Iterable[Entry]) -> None:
        from problems.sources.catalogue.hosts import Hosts  # It imports requests.

        self.hosts = Hosts(address for entry in wanted for address in entry.addresses)
        self._scratch = scratch
        self._answers: dict[str, Path | str] = {}

    def fetch(self, entry: Entry) -> Path | str:
        reasons = [] if entry.addresses else ["no address has the file as it is read"]
        for address in entry.addresses:
            try:
                path = self._get(address)
                path = self._extract(path, entry.file) if address.endswith(".tar.gz") else path
                if not (has_checksum(path, entry.sha256) if entry.sha256 else holds(path, entry)):
                    raise _Unavailable("wrong SHA-256" if entry.sha256 else "wrong content")
                place = download_folder() / entry.file
                place.parent.mkdir(exist_ok=True)
                return path.replace(place)
            except _Unavailable as reason:
                reasons.append(str(reason))
        return f"the download failed ({', then '.join(dict.fromkeys(reasons))})"

    def _get(self, address: str) -> Path:
        if address not in self._answers:
            self._answers[address] = self._retrieve(address)
        if isinstance(answer := self._answers[address], str):
            raise _Unavailable(answer)
        return answer

    def _retrieve(self, address: str) -> Path | str:
        path = self._scratch / f"answer-{len(self._answers)}"
        return self.hosts.save(address, path) or path

    def _extract(self, archive: Path, name: str) -> Path:
        try:
            with tarfile.open(archive) as members:
                for member in members:
                    wanted = PurePosixPath(member.name).name == name and member.isfile()
                    if wanted and (stream := members.extractfile(member)):
                        (self._scratch / name).write_bytes(stream.read(_MOST_BYTES))
                        return self._scratch / name
        except (tarfile.TarError, EOFError, zlib.error) as error:
            raise _Unavailable("damaged archive") from error
        raise _Unavailable("not in the archive")
