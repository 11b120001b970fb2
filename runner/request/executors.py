"""The `executor` section, checked."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from problems.errors import InputError
from runner.plan import ExecutorSettings, SlurmSettings
from runner.request import values
from runner.request.component import shown_name
from runner.request.values import Tree

_MOST_WORKERS = 100_000
_MOST_JOBS = 1000
"""The largest array that SLURM takes by default."""
_OUR_OPTIONS = (
    *("array", "job-name", "output", "error", "signal", "time", "cpus-per-task", "chdir"),
    *("quiet", "test-only", "wait", "wrap"),
)
_SWITCHES = (
    *("contiguous", "exclusive", "hold", "no-kill", "no-requeue", "overcommit", "oversubscribe"),
    *("reboot", "requeue", "spread-job", "use-min-nodes"),
)
"""The options of sbatch for which `yes` and `no` are no text to pass on."""
_TRUTHS = {"true": True, "false": False}
_ANSWERS = _TRUTHS | {"yes": True, "on": True, "1": True, "no": False, "off": False, "0": False}
_SECONDS_BY_FIELDS = {1: [60], 2: [60, 1], 3: [3600, 60, 1]}


def read_executor(tree: Tree) -> ExecutorSettings:
    values.known_keys(tree, ("name", "workers", "address", *_SLURM_KEYS), "executor.")
    name = shown_name(values.text("executor", tree.get("name")))
    values.choice("executor", name, ("local", "ray", "slurm"))
    workers = tree.get("workers")
    if workers is not None:
        workers = values.count("executor.workers", workers, most=_MOST_WORKERS)
    address = values.optional_text("executor.address", tree.get("address"))
    if address is not None and name != "ray":
        raise InputError(f"executor.address names a Ray cluster, which executor={name} can't join.")
    given = [key for key in _SLURM_KEYS if tree.get(key) is not None]
    if name == "slurm":
        own = {key: _SLURM_KEYS[key](f"executor.{key}", tree[key]) for key in given}
        return SlurmSettings(name, workers, **own)
    if given:
        raise InputError(f"executor.{given[0]} is a setting for SLURM. Add executor=slurm.")
    return ExecutorSettings(name, workers, address)


def keys_of_others(name: str) -> list[str]:
    """The keys of the other executors, which a file has set in vain once this one is typed."""
    owners = {"ray": ["address"], "slurm": list(_SLURM_KEYS)}
    return [key for owner, keys in owners.items() if owner != name for key in keys]


def _minutes(key: str, value: Any) -> int:
    """Whole minutes, from any of the forms that `sbatch --time` takes."""
    if match := re.fullmatch(r"(?:(\d{1,4})-)?(\d{1,7}(?::\d\d?){0,2})", str(value)):
        fields = list(map(int, match[2].split(":")))
        units = _SECONDS_BY_FIELDS[3 if match[1] else len(fields)]
        seconds = sum(field * unit for field, unit in zip(fields, units, strict=False))
        if minutes := 24 * 60 * int(match[1] or 0) + math.ceil(seconds / 60):
            return minutes
    raise values.refusal(key, value, "minutes, H:MM:SS or DAYS-H:MM:SS, above 0")


def _line(key: str, value: Any) -> str:
    """One line of text. SLURM writes a list with commas."""
    text = ",".join(values.text(key, each) for each in values.axis(key, value))
    if not text.isprintable():
        raise values.refusal(key, value, "one line")
    return text


def _options(key: str, value: Any) -> Tree:
    options: Tree = {}
    for written, given in values.section(key, value).items():
        name = str(written).replace("_", "-")
        if name in _OUR_OPTIONS or not re.fullmatch(r"[a-z][a-z-]*", name):
            raise InputError(
                f"{key}.{written} cannot be set. Give the long name of an option of sbatch, other "
                f"than those that the sweep sets itself: {', '.join(_OUR_OPTIONS)}."
            )
        if given is not None:
            text = (
                str(given).lower() if isinstance(given, bool) else _line(f"{key}.{written}", given)
            )
            # A site may have switches of its own, so true and false serve for any but free text.
            truths = _ANSWERS if name in _SWITCHES else {} if name == "comment" else _TRUTHS
            options[name] = truths.get(text.lower(), text)
            if name.endswith("requeue"):
                values.flag(f"{key}.{written}", options[name])
    return options


def _inner(key: str, value: Any) -> str:
    if value not in ("ray", "local"):
        raise values.refusal(key, value, "ray or local")
    return str(value)


_SLURM_KEYS: dict[str, Callable[[str, Any], Any]] = {
    "jobs": partial(values.count, most=_MOST_JOBS),
    "cpus": partial(values.count, most=_MOST_WORKERS),
    "time": _minutes,
    "partition": _line,
    "account": _line,
    "memory": _line,
    "sbatch": _options,
    "inner": _inner,
}
