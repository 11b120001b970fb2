"""Fetching the catalogue's files into the cache."""

import logging
import os
import queue
import tarfile
import tempfile
import threading
import time
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

from problems.sources.catalogue.entries import Entry
from problems.sources.catalogue.shelf import download_folder, has_checksum

_PATIENCE_SECONDS = 5.0
"""For a host's first answer, name look-up included."""
_STALL_SECONDS = 20.0
_RETRY_SECONDS = 60.0
_MOST_BYTES = 2**26
"""Of an archive's member: far above the largest file of the catalogue."""

_network_down_until: dict[str, float] = {}
"""By host. The problems of one experiment share a host, so they wait for it once between them."""


class _Unavailable(Exception):
    """One address gave no good file. The message is a short reason."""


def download(wanted: Iterable[Entry]) -> dict[str, Path | str]:
    """For each entry's file name, its place in the cache, or the reason why it is not there."""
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
            if not session.hosts:
                return dict.fromkeys(by_file, "no download address could be reached")
            console.print(f"Downloading instance files: {len(by_file)}", highlight=False)
            quiet = not console.is_terminal
            steps = track(by_file.values(), "", console=console, transient=True, disable=quiet)
            return {entry.file: session.fetch(entry) for entry in steps}
    except OSError as error:
        return dict.fromkeys(by_file, f"the cache cannot be written ({error.strerror})")


def _host(address: str) -> str:
    return "{0.scheme}://{0.netloc}".format(urlsplit(address))


def _reachable_hosts(addresses: Iterable[str]) -> set[str]:
    """Ask all hosts at once, from threads that can be left behind: look-ups have no timeout."""
    import requests

    samples = {_host(address): address for address in addresses}
    if any(_network_down_until.get(host, 0) > time.monotonic() for host in samples):
        return set()
    answering: queue.SimpleQueue[str] = queue.SimpleQueue()

    def ask(host: str) -> None:
        try:
            requests.head(samples[host], timeout=_PATIENCE_SECONDS)
        except requests.RequestException:
            return
        answering.put(host)

    threads = [threading.Thread(target=ask, args=[host], daemon=True) for host in samples]
    for thread in threads:
        thread.start()
    deadline = time.monotonic() + _PATIENCE_SECONDS
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))
    if answering.empty():
        _network_down_until.update(dict.fromkeys(samples, time.monotonic() + _RETRY_SECONDS))
    return {answering.get() for _ in range(answering.qsize())}


class _Session:
    """Asks no address twice, and no host again that has stopped answering."""

    def __init__(self, scratch: Path, wanted: Iterable[Entry]) -> None:
        self.hosts = _reachable_hosts(address for entry in wanted for address in entry.addresses)
        self._scratch = scratch
        self._answers: dict[str, Path | str] = {}

    def fetch(self, entry: Entry) -> Path | str:
        reasons = []
        for address in entry.addresses:
            try:
                path = self._get(address)
                path = self._extract(path, entry.file) if address.endswith(".tar.gz") else path
                if not has_checksum(path, entry.sha256):
                    raise _Unavailable("wrong SHA-256")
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
        import pooch
        import requests

        if _host(address) not in self.hosts:
            return "no answer"
        pooch.get_logger().setLevel(logging.ERROR)
        downloader = pooch.HTTPDownloader(timeout=(_PATIENCE_SECONDS, _STALL_SECONDS))
        try:
            # The checksum is the member's where the address is an archive, so `fetch` checks it.
            return Path(pooch.retrieve(address, None, path=self._scratch, downloader=downloader))
        except requests.HTTPError as error:
            return f"HTTP {getattr(error.response, 'status_code', 'error')}"
        except (requests.ConnectionError, requests.Timeout):
            self.hosts.discard(_host(address))
            return "no answer"
        except requests.RequestException:
            return "broken transfer"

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
