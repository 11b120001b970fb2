"""One call of a utility in another process. It imports little, so that workers start soon."""

import os
import pickle
import signal
import threading
import time
import traceback
from collections.abc import Mapping
from typing import Any

import cloudpickle
import numpy as np

from runner.own_packages import claim_packages

DIED = "A worker died while it loaded or called your utility. It may have run out of memory."
_loaded: dict[str, Any] = {}


class _Raised:
    """Unpickles as the exception, with the cause and the traceback that pickling would drop."""

    def __init__(self, error: Exception) -> None:
        trace = "".join(traceback.format_exception(error.__cause__ or error)).rstrip()
        self._parts = _portable(error), error.__cause__ and _portable(error.__cause__), trace

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, self._parts


def _portable(error: BaseException) -> bytes:
    try:
        pickled: bytes = cloudpickle.dumps(error)
        pickle.loads(pickled)
    except Exception:
        return pickle.dumps(RuntimeError(f"{type(error).__name__}: {error}"))
    return pickled


def _restored(pickled: bytes, cause: bytes | None, trace: str) -> Any:
    error = pickle.loads(pickled)
    error.__cause__ = cause and pickle.loads(cause)
    (error.__cause__ or error).add_note(f"In the worker:\n{trace}")
    return error


def call(bits: bytes, shared: Mapping[str, Any] = _loaded) -> Any:
    """U of a packed subset, or the exception in its place."""
    problem = shared["problem"]
    try:
        return problem.utility(unpacked(bits, problem.n))
    except Exception as error:
        return _Raised(error)


def unpacked(bits: bytes, n: int) -> Any:
    return np.unpackbits(np.frombuffer(bits, np.uint8), count=n).view(np.bool_)


def begin(shared: bytes, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole process group.
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    claim_packages()
    _loaded.update(pickle.loads(shared))


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
