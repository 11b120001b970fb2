"""Asking web servers for files: with patience where it helps, and a plain cause where not."""

import socket
import ssl
import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path
from time import monotonic, sleep, time
from typing import NamedTuple
from urllib.parse import urlsplit

import requests

_PATIENCE_SECONDS = 5.0
"""For a host's first answer, name look-up included."""
_STALL_SECONDS = 20.0
_PAUSES = (1, 2, 4)
_LONGEST_PAUSE = 60
_REMEMBERED_SECONDS = 60.0
_BUSY = (429, 503)
_TRANSIENT = (408, 500, 502, 504, *_BUSY)
_SILENT = "no answer"

_unreachable: dict[str, tuple[float, str]] = {}
"""By host, until when and why. The problems of one experiment wait for it once between them."""


class _Fault(NamedTuple):
    cause: str
    is_transient: bool = False
    is_the_hosts: bool = True
    """Its other files would fare no better."""
    asked_pause: float = 0


class Hosts:
    """The servers behind some addresses. One that has failed for good is not asked again."""

    def __init__(self, addresses: Iterable[str]) -> None:
        self._samples = {_host(address): address for address in addresses}
        self._failed = _probe(self._samples)

    def why_none_answers(self) -> str | None:
        if len(self._failed) < len(self._samples):
            return None
        return "; ".join(dict.fromkeys(self._failed.values())) or "none is known"

    def save(self, address: str, path: Path) -> str | None:
        """Download to `path`, and retry after transient faults. Returns the cause if it fails."""
        if cause := self._failed.get(_host(address)):
            return cause
        pauses = iter(_PAUSES)
        while fault := _attempt(address, path):
            pause = next(pauses, None)
            if pause is None or not fault.is_transient:
                if fault.is_the_hosts:
                    self._failed[_host(address)] = fault.cause
                return fault.cause
            sleep(max(pause, fault.asked_pause))
        return None


def _host(address: str) -> str:
    return "{0.scheme}://{0.netloc}".format(urlsplit(address))


def _probe(samples: dict[str, str]) -> dict[str, str]:
    """Ask all hosts at once, from threads that can be left behind: look-ups have no timeout."""
    known = {host: cause for host, (until, cause) in _unreachable.items() if until > monotonic()}
    causes: dict[str, str | None] = {host: known.get(host, _SILENT) for host in samples}

    def ask(host: str) -> None:
        try:
            requests.head(samples[host], timeout=_PATIENCE_SECONDS)
            causes[host] = None
        except requests.RequestException as error:
            fault = _fault_of(error)
            causes[host] = None if fault.is_transient and fault.cause != _SILENT else fault.cause

    asked = samples.keys() - known.keys()
    threads = [threading.Thread(target=ask, args=[host], daemon=True) for host in asked]
    for thread in threads:
        thread.start()
    deadline = monotonic() + _PATIENCE_SECONDS
    for thread in threads:
        thread.join(max(0, deadline - monotonic()))
    failed = {host: cause for host, cause in causes.items() if cause}
    for host in failed.keys() & asked:
        _unreachable[host] = monotonic() + _REMEMBERED_SECONDS, failed[host]
    return failed


def _attempt(address: str, path: Path) -> _Fault | None:
    try:
        timeouts = _PATIENCE_SECONDS, _STALL_SECONDS
        with requests.get(address, stream=True, timeout=timeouts) as answer:
            if not answer.ok:
                return _refusal(answer.status_code, answer.headers.get("Retry-After", ""))
            with path.open("wb") as file:
                file.writelines(answer.iter_content(1 << 16))
    except requests.RequestException as error:
        return _fault_of(error)
    return None


def _refusal(status: int, retry_after: str) -> _Fault:
    pause = float(retry_after) if retry_after.isdecimal() else 0
    with suppress(ValueError, OverflowError):
        pause = parsedate_to_datetime(retry_after).timestamp() - time()
    if pause > _LONGEST_PAUSE:
        return _Fault(f"HTTP {status}: the server asks us to come back in {pause:,.0f} s")
    return _Fault(f"HTTP {status}", status in _TRANSIENT, status in _BUSY, pause)


def _fault_of(error: Exception) -> _Fault:
    """Describe a failed request in our own words: the error's text may hold a proxy's password."""

    def behind(*kinds: type[BaseException]) -> bool:
        return any(isinstance(cause, kinds) for cause in _chain(error))

    if behind(ssl.SSLCertVerificationError):
        return _Fault("TLS: its certificate is not trusted, which REQUESTS_CA_BUNDLE can mend")
    if behind(requests.exceptions.ChunkedEncodingError):
        return _Fault("broken transfer", is_transient=True, is_the_hosts=False)
    if behind(ConnectionResetError, ssl.SSLEOFError):
        return _Fault("the connection was reset", is_transient=True)
    if behind(requests.exceptions.ProxyError, requests.exceptions.InvalidSchema):
        return _Fault("the proxy that https_proxy or http_proxy names does not let us through")
    if behind(ssl.SSLError):
        return _Fault("TLS: no secure connection could be agreed")
    if behind(socket.gaierror):
        return _Fault("its name is not found: is there a network?")
    if behind(ConnectionRefusedError):
        return _Fault("the connection was refused")
    if behind(requests.ConnectionError, requests.Timeout):
        return _Fault(_SILENT, is_transient=True)
    return _Fault(type(error).__name__, is_the_hosts=False)


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
