"""Sending the user's code to workers as it is in memory."""

import sys
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager

import cloudpickle


@contextmanager
def by_value(modules: Collection[str]) -> Iterator[None]:
    """Pickle these modules' code as it is in memory. Their files may differ, or be out of reach."""
    with ExitStack() as stack:
        for name in set(modules) & sys.modules.keys() - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        yield
