"""Every key, declared once: its type in Python, its default, its check and its help.

The keywords of `sweep`, `tune` and `solve`, the flags of `solve`, `--help`, the keys that YAML may
hold and the stored config all follow from these classes. `--help` comes here, so imports are light.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, partial
from inspect import Parameter, signature
from os import PathLike
from typing import Annotated, Any, Literal, TypeAlias, TypedDict, TypeVar

from algorithms.algorithm import PROTOCOLS
from runner.request import values
from runner.request.values import Tree

_T = TypeVar("_T")
_Function = TypeVar("_Function", bound=Callable[..., Any])
Axis: TypeAlias = Iterable[_T] | _T
"""One value, or several that the grid tries in turn."""
File = str | PathLike[str]


@dataclass(frozen=True)
class Key:
    placeholder: str
    """Stands for the value in `--help`."""
    help: str
    check: Callable[[str, Any], Any] = lambda key, value: value
    """Gives the value its one canonical type, or raises `InputError`."""
    default: Any = None
    """Where it is None, None is also a value, which is not checked."""
    is_axis: bool = False
    is_name: bool = False
    """Its text stays as it was written, though YAML would read `1.10` as a number."""
    takes_objects: bool = False
    """From Python, its value need not be one that YAML could hold."""
    adds_up: bool = False
    """Its flag may be repeated, and each one adds to the others."""

    def checked(self, name: str, value: Any) -> Any:
        """The canonical value. That of an axis is a tuple of distinct ones."""
        if self.is_axis:
            return tuple(dict.fromkeys(self._one(name, each) for each in values.axis(name, value)))
        return self._one(name, value)

    def _one(self, name: str, value: Any) -> Any:
        return None if value is None and self.default is None else self.check(name, value)


_name = partial(Key, check=values.text, is_name=True)
_switch = partial(Key, "true", check=values.flag, default=False)
_size = partial(Key, "K", check=partial(values.count, least=0), is_axis=True)
_elements = partial(Key, "[A,B]", check=values.elements, is_name=True, takes_objects=True)
_seconds = partial(Key, "SECONDS", check=values.seconds)
_seed = partial(Key, "N", check=partial(values.count, least=0), default=0)
_several = partial(Key, "N", check=partial(values.count, most=10_000), default=1)
_reading = partial(Key, takes_objects=True)  # `ReadOptions.of` checks these.


def _choice(options: Sequence[str], help: str, **rest: Any) -> Key:
    """One of these words. The first is the default, unless another is given."""
    check = partial(values.choice, options=options)
    return replace(Key("|".join(options), help, check, options[0], is_name=True), **rest)


def _rules(key: str, value: Any) -> list[Tree]:
    from runner.request.rules import plain_rules  # It needs NumPy.

    return plain_rules(value)


class ReadingKeys(TypedDict, total=False):
    """How to read a file."""

    format: Annotated[str | None, _name("NAME", "read files as this format, not by content")]
    columns: Annotated[Any, _reading("A,B", "the columns of a table to use", is_name=True)]
    header: Annotated[bool | None, _reading("true|false", "whether the first line holds titles")]
    encoding: Annotated[str | None, _reading("NAME", "such as cp1251", is_name=True)]
    capacity: Annotated[Any, _reading("C", "of a knapsack whose file has none")]


class ConstraintKeys(TypedDict, total=False):
    """Constraints."""

    size: Annotated[Axis[int | None], _size("exactly K elements")]
    min_size: Annotated[Axis[int | None], _size("at least K elements")]
    max_size: Annotated[Axis[int | None], _size("at most K elements")]
    include: Annotated[Any, _elements("these elements are always in")]
    exclude: Annotated[Any, _elements("these elements are always out")]
    start: Annotated[Any, _elements("the members of the first subset")]
    rules: Annotated[
        Any,
        Key(
            "FILE|YAML",
            "budgets, counts, needs and conflicts, as in [{needs: {a: b}}]",
            _rules,
            is_name=True,
            takes_objects=True,
            adds_up=True,
        ),
    ]


class MeaningKeys(TypedDict, total=False):
    """What the elements and the values mean."""

    labels: Annotated[Iterable[Any] | None, _elements("the elements' names", check=values.labels)]
    maximise: Annotated[bool, _switch("for a function: higher is better")]


class ProblemKeys(ReadingKeys, ConstraintKeys, MeaningKeys, total=False):
    """What may differ from problem to problem in one sweep."""

    instances: Annotated[
        Any, Key("[...]", "catalogue names, files, folders, globs and generators", is_name=True)
    ]
    optima: Annotated[
        File | Mapping[str, float] | None,
        _name("FILE.csv", "targets for your instances; or optima.NAME=VALUE", check=values.optima),
    ]
    algorithms: Annotated[
        Any,
        _name(
            "[...]",
            "default: the paper's five",
            default=["shc", "compset_shc", "ts", "compset_ts", "sa"],
            is_axis=True,
        ),
    ]
    algorithm: Annotated[
        Mapping[str, Mapping[str, Any]],
        Key(".NAME.KEY=V", "a parameter, which reaches the wrapped search too", default={}),
    ]
    protocol: Annotated[
        Axis[str], _choice(PROTOCOLS, "fair (default), or the paper's restarts", is_axis=True)
    ]
    seeds: Annotated[int, Key("N", "runs per cell (default 20)", values.seed_count, 20)]
    first_seed: Annotated[int, _seed("the seed of the first (default 0)")]
    budget: Annotated[
        Axis[float | None],
        Key("N", "evaluations or moves per run (default 1e6), or null", values.limit, 1e6, True),
    ]
    time: Annotated[float | None, _seconds("a time_limit that lifts the default budget")]
    time_limit: Annotated[float | None, _seconds("per run; results then depend on the machine")]
    cpu_limit: Annotated[float | None, _seconds("of a run's own CPU; lifts the default budget")]
    memory_limit: Annotated[
        float | None, Key("GB", "a run that takes more memory fails", values.gigabytes)
    ]


class GridKeys(ProblemKeys, total=False):
    """The keys of a sweep, as YAML and the command line have them."""

    experiment: Annotated[
        Axis[str] | None, Key("NAME", "a ready grid, which the other keys change", is_name=True)
    ]
    problem: Annotated[Any, Key("NAME", "what to search; problem.KEY is a parameter", is_name=True)]
    problems: Annotated[
        Mapping[str, Mapping[str, Any]], Key(".NAME.KEY=V", "a key for one problem", default={})
    ]
    focus: Annotated[Any, _name("NAME", "the report tests this algorithm against every other")]
    output: Annotated[File | None, _name("FOLDER", "default: outputs/<experiment or problem>")]
    executor: Annotated[
        Literal["ray", "local", "slurm"] | str | Mapping[str, Any],
        Key(
            "ray|local|slurm",
            "Ray (default), threads, which start at once, or SLURM jobs. executor.workers "
            "defaults to every usable CPU, executor.address joins a Ray cluster, and SLURM takes "
            "executor.jobs, .cpus and .time",
            default="ray",
            is_name=True,
        ),
    ]
    shard: Annotated[str, Key("I/N", "run only share I of N, counting from 0", values.shard, "0/1")]
    max_failures: Annotated[
        int, Key("N", "give up after this many failed runs (default 100)", values.count, 100)
    ]
    report: Annotated[bool, Key("false", "skip the table and the report", values.flag, True)]
    dry_run: Annotated[bool, _switch("show the grid and what is missing; run nothing")]


class CallKeys(TypedDict, total=False):
    """What every function takes in place of the shell's own syntax."""

    n: Annotated[Any, Key("N", "the number of elements, of a function or of edges or clauses")]
    optimum: Annotated[float | None, Key("X", "stop at this objective", values.number)]
    overrides: Annotated[str | Sequence[str], Key("", "KEY=VALUE arguments", default=())]
    config_dir: Annotated[File | Sequence[File] | None, Key("DIR", "folders with plug-ins")]


class SweepKeys(GridKeys, CallKeys, total=False):
    """The keywords of `sweep`."""

    config_name: Annotated[str | None, _name("NAME", "a primary config of your own")]


class TuningKeys(TypedDict, total=False):
    """What `tune` takes beside the keys of a sweep."""

    trials: Annotated[int, Key("N", "settings to try per algorithm (default 64)", values.count, 64)]
    test_share: Annotated[float, Key("X", "of the instances (default 0.5)", values.share, 0.5)]
    tuning_seed: Annotated[
        int,
        _seed(
            "for the split and the proposals (default 0)",
            check=partial(values.count, least=0, most=2**32 - 1),
        ),
    ]
    cost: Annotated[
        Literal["evaluations", "seconds"] | None,
        _choice(("evaluations", "seconds"), "default: as the report compares", default=None),
    ]


class TuneKeys(SweepKeys, TuningKeys, total=False):
    """The keywords of `tune`."""


class SearchKeys(TypedDict, total=False):
    """The search."""

    budget: Annotated[float | None, Key("N", "evaluations, or moves, per instance", values.count)]
    time: Annotated[float | None, _seconds("for each instance (3 without a budget)")]
    seed: Annotated[int, _seed("default 0")]
    algorithm: Annotated[Any, Key("NAME", "default: the one that suits the instance", is_name=True)]
    workers: Annotated[int, _several("cores to use")]
    answers: Annotated[int, _several("the N best distinct subsets")]


class FunctionKeys(TypedDict, total=False):
    """For a utility that is a Python function."""

    output: Annotated[
        File | None, _name("FILE", "keep its calls here, and resume from them", check=values.path)
    ]
    noisy: Annotated[bool, _switch("evaluate the best subsets again, and give their means")]
    on_error: Annotated[
        Literal["stop", "worst"], _choice(("stop", "worst"), "after NaN or an exception")
    ]
    executor: Annotated[Literal["local", "ray"], _choice(("local", "ray"), "where workers run")]
    address: Annotated[str | None, _name("ADDRESS", "a Ray cluster to join")]


class SolveKeys(
    SearchKeys, ConstraintKeys, MeaningKeys, ReadingKeys, FunctionKeys, CallKeys, total=False
):
    """The keywords of `solve`."""

    progress: Annotated[
        bool | Callable[[Any], object], Key("", "print improvements, or pass them on", default=True)
    ]


@cache
def keys_of(group: type) -> dict[str, Key]:
    return {name: hint.__metadata__[0] for name, hint in group.__annotations__.items()}


def defaults_of(group: type) -> Tree:
    return {name: key.default for name, key in keys_of(group).items()}


def checked(group: type, settings: Mapping[str, Any]) -> Tree:
    """The canonical value of each key of the group, with defaults for those that are not set."""
    keys = keys_of(group)
    return {name: key.checked(name, settings.get(name, key.default)) for name, key in keys.items()}


def filled(kind: type[_T], settings: Mapping[str, Any], **others: Any) -> _T:
    """A dataclass whose fields, apart from the `others`, are the settings of the same names."""
    names = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    return kind(**{name: settings[name] for name in names if name in settings} | others)


def showing_keywords(group: type) -> Callable[[_Function], _Function]:
    """Give a function's `**keys` a signature that lists them, for `help` and for notebooks."""

    def decorate(function: _Function) -> _Function:
        own = signature(function)
        keywords = [
            Parameter(name, Parameter.KEYWORD_ONLY, default=default)
            for name, default in defaults_of(group).items()
        ]
        leading = list(own.parameters.values())[:-1]
        vars(function)["__signature__"] = own.replace(parameters=[*leading, *keywords])
        return function

    return decorate
