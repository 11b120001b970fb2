"""The child process that is Ray's driver. It ends, and Ray with it, when its socket closes."""

import os
import shutil
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import NoReturn

from runner.execute.on_ray.messages import Start
from runner.execute.on_ray.session import end_session


def main(descriptor: int) -> None:
    os.set_inheritable(descriptor, False)
    driver = Connection(descriptor)
    start: Start = driver.recv()
    inbox: SimpleQueue[object] = SimpleQueue()
    threading.Thread(target=_listen, args=[driver, inbox, start], daemon=True).start()
    from runner.execute.on_ray.gateway.relay import Relay  # Slow, and the driver may die meanwhile.

    with suppress(BrokenPipeError):
        Relay(driver, inbox, start).serve()
    threading.Event().wait()


def _listen(driver: Connection, inbox: SimpleQueue[object], start: Start) -> NoReturn:
    with suppress(EOFError, OSError):
        while True:
            inbox.put(driver.recv())
    # The driver was killed, so it falls to us to leave nothing behind.
    end_session(os.getpid())
    shutil.rmtree(start.scratch, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    main(int(sys.argv[1]))
