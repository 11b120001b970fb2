"""From the names by which a user speaks of an instance's elements to their indices."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from problems.data.plain_value import plain_value
from problems.errors import InputError
from runner.console import some_of


class Elements:
    def __init__(self, labels: Sequence[Any]) -> None:
        self.labels = labels

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def by_text(self) -> dict[str, int]:
        return {str(plain_value(label)): index for index, label in enumerate(self.labels)}

    def index(self, key: str, element: Any) -> int:
        """That of a label or of its text. A whole number may have become a float, as 3.0."""
        for text in (str(element), str(element).removesuffix(".0"), f"{element}.0"):
            if text in self.by_text:
                return self.by_text[text]
        known = some_of(list(self.by_text), 5)
        if isinstance(self.labels, range):
            known = f"{self.labels[0]} to {self.labels[-1]}"
        raise InputError(f"{key} holds {element}, which is no element. They are {known}.")
