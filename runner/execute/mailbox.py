"""A queue between threads that is emptied in one go."""

from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import TypeVar

T = TypeVar("T")


def take_all(queue: SimpleQueue[T], timeout: float) -> list[T]:
    """Everything in the queue, after waiting up to `timeout` seconds for the first item."""
    items = []
    with suppress(Empty):
        items.append(queue.get(timeout=timeout))
        while True:
            items.append(queue.get_nowait())
    return items
