"""KEY=VALUE arguments, in Hydra's grammar."""

import os
import re
import shlex
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from hydra.errors import HydraException

from problems.errors import InputError
from runner.config.grammar import read_value
from runner.config.spelling import escaped, marked, settled
from runner.config.sweeps import Choice, Interval
from runner.request.values import MISSING, Tree

_PATH_KEYS = ("instances", "optima", "output")


def parse_overrides(texts: Iterable[str]) -> list[Tree]:
    """A layer of settings for each, in order. `+KEY` means `KEY`, and `~KEY` `KEY=null`."""
    return list(map(_layer, texts))


def _layer(text: str) -> Tree:
    key, equals, written = text.partition("=")
    if not equals and not key.startswith("~"):
        raise InputError(
            f"{text!r} is not of the form KEY=VALUE. Write a list as one quoted argument, "
            "such as 'instances=[a.cnf,b.cnf]' or 'instances=[graphs/*.clq]'."
        )
    value: Any = None if key.startswith("~") else marked(_value(key, written))
    key = key.lstrip("+~")
    value = settled(value, key)
    if re.match(r"hydra[./]", key):
        raise InputError(
            f"{key} has no effect here. Choose the folder with output=FOLDER, and the launcher "
            "with executor=ray or executor=local."
        )
    if key.rpartition(".")[2] in _PATH_KEYS:
        _refuse_split_name(key, value)
        value = str(value) if value is MISSING else _literal_if_on_disk(value)
    for name in reversed(_path(key)):
        value = {name: value}
    layer: Tree = value
    return layer


def _path(key: str) -> list[str]:
    """The parts of a key. What follows `optima.` is one name, dots and all, as C125.9 is."""
    if match := re.fullmatch(r"((?:problems\.[^.]+\.)?optima)\.(.+)", key):
        return [*match[1].split("."), match[2]]
    return key.split(".")


def _value(key: str, written: str) -> Any:
    try:
        value = read_value(key, written)
    except HydraException as error:
        raise InputError(_quoting_advice(key, written)) from error
    if isinstance(value, Interval):
        cure = "a grid needs its values listed, as in [3,5,9] or range(1,10)"
        raise InputError(f"{key}={written}: {cure}.")
    return list(value.options) if isinstance(value, Choice) else value


def _quoting_advice(key: str, written: str) -> str:
    message = f"Cannot read the value of {key}={written}"
    if written[:1] + written[-1:] not in ("[]", "{}") and written.startswith(("[", "{")):
        return (
            f"{message}: a bracket is not closed. Put the whole argument in quotes, so that the "
            f"shell does not split it: '{key}=[a, b]'."
        )
    is_list = written.startswith("[") and written.endswith("]")
    items = written[1:-1].split(",") if is_list else [written]
    quoted = ",".join('"' + escaped(item.strip().strip("'\"")) + '"' for item in items)
    cure = shlex.quote(f"{key}=[{quoted}]" if is_list else f"{key}={quoted}")
    return (
        f"{message}. Text with non-ASCII letters, ',', '=' or brackets needs inner quotes, "
        f"as in {cure}"
    )


def _refuse_split_name(key: str, value: Any) -> None:
    """Refuse a file's name with a comma, of which the grammar has made two names."""
    if not isinstance(value, list):
        return
    is_list = key.endswith("instances")
    for first, second in pairwise(map(str, value)):
        for name in (f"{first},{second}", f"{first}, {second}"):
            if not is_list or (os.path.lexists(name) and not os.path.lexists(first)):
                cure = shlex.quote(f'{key}=["{name}"]' if is_list else f'{key}="{name}"')
                raise InputError(f"A name with a comma needs inner quotes, as in {cure}")


def _literal_if_on_disk(value: Any) -> Any:
    if isinstance(value, list):
        return [_literal_if_on_disk(item) for item in value]
    if isinstance(value, str) and "${" in value and os.path.lexists(value):
        return str(value)
    return value
