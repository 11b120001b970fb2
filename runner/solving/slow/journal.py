"""A file with a line for each call, so that a search that is repeated pays for none again."""

import fcntl
import json
import math
import os
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from problems.errors import InputError
from problems.function import UtilityError, key_of
from problems.kernels.same_utility import same_utility
from problems.problem import Problem, Subset
from runner.code_hash import code_hash
from runner.store.durable import explaining_write_errors

_FORMAT = "compset-runner calls 1"
_CURE = "Name another file as output, or delete this one to start afresh."

Call = tuple[bytes, int]
"""A subset's key, and how often it has been evaluated before."""


class Journal:
    """The calls as JSON lines. U is text, since JSON lacks infinity. A failed call has `nan`."""

    def __init__(self, output: str | PathLike[str], problem: Problem) -> None:
        self.path = Path(output).expanduser()
        if self.path.is_dir():
            self.path /= "calls.jsonl"
        self.paid: dict[Call, float] = {}
        self._problem = problem
        self._digests: set[str] = set()
        self._samples: dict[str, tuple[Subset, float]] = {}
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._file = self.path.open("a+b")
        except OSError as error:
            raise InputError.at(self.path, None, f"cannot be written: {error.strerror}.") from error
        try:
            self._open()
        except BaseException:
            self._file.close()
            raise

    def add(self, subset: Subset, repeat: int, utility: float) -> None:
        members = np.flatnonzero(subset).tolist()
        self._write({"indices": members, "repeat": repeat, "utility": str(utility)})

    def check_calls(self) -> None:
        """Repeat the first, the last and the best call. No hash sees all that a function reads."""
        try:
            for subset, stored in {key_of(s): (s, u) for s, u in self._samples.values()}.values():
                with suppress(UtilityError):  # A failure says nothing of the value.
                    self._check_call(subset, stored)
        except BaseException:
            self._file.close()
            raise

    def _check_call(self, subset: Subset, stored: float) -> None:
        if not same_utility(now := self._problem.utility(subset), stored):
            then, now = (self._problem.target(value) for value in (stored, now))
            cause = f"it holds {then} for a subset that now has {now}: the data has changed."
            raise InputError.at(self.path, None, f"{cause} {_CURE}")

    def close(self) -> None:
        with self._file:
            # Calls may change what the function reaches, as when they fit a model in place.
            if (digest := code_hash(self._problem).digest) not in self._digests:
                self._write({"function": digest})

    def _open(self) -> None:
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError.at(self.path, None, "another search is writing to it.") from None
        except OSError:
            pass  # The file system has no locks, which only guard against a mistake.
        digest, whole_bytes = code_hash(self._problem).digest, self._read()
        if whole_bytes and digest not in self._digests:
            cause = "it holds calls of another function, or of this one with other data."
            raise InputError.at(self.path, None, f"{cause} {_CURE}")
        self._file.truncate(whole_bytes)  # A kill may have torn the last line.
        if not whole_bytes:
            self._digests.add(digest)
            self._write({"format": _FORMAT, "n": int(self._problem.n), "function": digest})

    def _read(self) -> int:
        self._file.seek(0)
        whole_bytes = 0
        for number, line in enumerate(self._file, 1):
            if number > 1 and not line.endswith(b"\n"):
                break
            try:
                self._take(json.loads(line), is_first=number == 1)
            except InputError:
                raise
            except (ValueError, LookupError, TypeError, AttributeError):
                cause = f"this is no line that solve has written. {_CURE}"
                raise InputError.at(self.path, number, cause) from None
            whole_bytes += len(line)
        return whole_bytes

    def _take(self, entry: Any, is_first: bool) -> None:
        if is_first and entry["format"] != _FORMAT:
            raise ValueError
        if is_first and entry["n"] != self._problem.n:
            cause = f"it holds calls for n={entry['n']}, not for n={self._problem.n}."
            raise InputError.at(self.path, None, f"{cause} {_CURE}")
        if "function" in entry:
            self._digests.add(entry["function"])
            return
        subset = np.zeros(self._problem.n, np.bool_)
        subset[entry["indices"]] = True
        text = entry["utility"]
        utility = int(text) if text.lstrip("-").isdecimal() else float(text)
        self.paid[key_of(subset), entry["repeat"]] = utility
        if math.isfinite(utility):
            self._samples.setdefault("first", (subset, utility))
            self._samples["last"] = subset, utility
            if utility < self._samples.get("best", (None, math.inf))[1]:
                self._samples["best"] = subset, utility

    def forget_failures(self) -> None:
        self.paid = {call: value for call, value in self.paid.items() if not math.isnan(value)}

    def _write(self, entry: dict[str, Any]) -> None:
        line = json.dumps(entry).encode() + b"\n"
        with explaining_write_errors(self.path):
            # Past the buffer, which would try to write it again when the file is closed.
            while line:
                line = line[os.write(self._file.fileno(), line) :]
