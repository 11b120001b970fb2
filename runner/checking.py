"""The pairs of problem and algorithm that `check` tests a plug-in in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

from algorithms.algorithm import Descent
from algorithms.specialist import skip_reason, specialist_in
from problems.errors import InputError
from problems.formats.options import READ_OPTIONS
from problems.instance import Instance
from problems.sources.generators import ALL_GENERATORS
from problems.sources.generators.spec import generate
from runner.config import values
from runner.config.algorithm_specs import AlgorithmBuilder
from runner.config.composing import read_defaults
from runner.config.fitting import served_problems
from runner.config.layers import problem_layer, typed_layer
from runner.config.library import Library
from runner.config.problem_instances import ProblemBuilder
from runner.config.settings import ProblemSettings, read_problem
from runner.config.values import Tree, merged, without
from runner.plan import AlgorithmSpec, ProblemInstance

_PROBLEM_KEYS = ("problem", "instances", "format", *READ_OPTIONS)
_KEYS = (*_PROBLEM_KEYS, "algorithm", "algorithms")
# One that samples neighbours, one that scans them, and one that jumps between subsets.
_PARTNER_ALGORITHMS = ("shc", "ts", "compset_shc")
_PARTNER_PROBLEMS = ("sat", "max_clique", "knapsack")
# Below and above the 64 elements of one machine word.
_SAMPLE_SIZES = (12, 70)


@dataclass(frozen=True)
class Pair:
    tested: str
    instance: ProblemInstance
    algorithm: AlgorithmSpec

    def __str__(self) -> str:
        instance = self.instance
        return f"{self.algorithm.name} on {instance.problem_name}, {instance.instance_name}"


def pairs_to_check(library: Library, words: Sequence[str]) -> list[Pair]:
    """Words are names and overrides. Without a name, every plug-in is tested.

    A specialist meets the problems that it serves, or those of them that are named too.
    """
    # `algorithm=NAME` is the natural thing to type here, though a sweep refuses it.
    words = [word.removeprefix("algorithm=") for word in words]
    typed = typed_layer([word for word in words if "=" in word], _KEYS, library)
    problems, algorithms = _tested(library, [word for word in words if "=" not in word], typed)
    typed = without(typed, "algorithms") | {"problem": without(typed.get("problem", {}), "name")}
    served = {name: _served(library, name, typed) for name in algorithms}
    if not (problems or any(served.values())) and any(typed.get(key) for key in _PROBLEM_KEYS):
        raise InputError("An algorithm is checked on built-in samples: set only its parameters.")

    found: list[Pair] = []
    partners = [library.built_in_name("algorithm", name) for name in _PARTNER_ALGORITHMS]
    for name in problems:
        found += _pairs(library, name, name, typed, partners)
    for name, own in served.items():
        general = [library.built_in_name("problem", partner) for partner in _PARTNER_PROBLEMS]
        pairs: list[Pair] = []
        for problem in [each for each in own if each in problems] or own or general:
            # What was typed is for the problems that were named, or else for a specialist's.
            is_meant = own and (problem in problems or not problems)
            settings = typed if is_meant else without(typed, *_PROBLEM_KEYS)
            pairs += _pairs(library, name, problem, settings, None)
        found += _fitting(name, pairs)
    return found


def _served(library: Library, name: str, typed: Tree) -> list[str]:
    """The problems of a specialist. A general search has none."""
    problem = library.built_in_name("problem", _PARTNER_PROBLEMS[0])
    settings = _settings(library, problem, without(typed, *_PROBLEM_KEYS))
    builder = AlgorithmBuilder(library, settings.algorithm)
    specialist = None if builder.needs_inner(name) else specialist_in(builder.build(name)[0].built)
    if specialist is None:
        return []
    if names := served_problems(library, specialist):
        return names
    raise InputError(
        f"{name} serves no problem that has a YAML file. List the problem's class in `serves`, "
        "and pass the folder that holds its problem/NAME.yaml as --config-dir."
    )


def _fitting(name: str, pairs: list[Pair]) -> list[Pair]:
    reasons = [skip_reason(pair.algorithm.built, pair.instance.problem) for pair in pairs]
    if all(reasons):
        raise InputError(
            f"{name} declines every sample ({reasons[0]}). Add 'instances=[FILE]' with a small "
            "instance that it takes."
        )
    return [pair for pair, reason in zip(pairs, reasons, strict=True) if reason is None]


def _tested(library: Library, names: list[str], typed: Tree) -> tuple[list[str], list[str]]:
    problem_files, algorithm_files = library.files("problem"), library.files("algorithm")
    for key, value in [
        ("problem", typed.get("problem", {}).get("name")),
        ("algorithms", typed.get("algorithms")),
    ]:
        names = [*names, *(() if value is None else values.names(key, value))]
    if not names:
        files = problem_files | algorithm_files
        names = [name for name, path in files.items() if not path.is_relative_to(library.built_in)]
    if not names:
        raise InputError("Name a problem or an algorithm, or a --config-dir with plug-ins in it.")
    for name in names:
        is_wrapped = name.partition("_")[0] in algorithm_files
        if name not in problem_files | algorithm_files and not is_wrapped:
            raise InputError(
                f"{InputError.unknown('name', name, problem_files | algorithm_files)} A plug-in "
                f"is problem/{name}.yaml or algorithm/{name}.yaml in the --config-dir folder."
            )
    problems = [name for name in names if name in problem_files]
    return problems, [name for name in names if name not in problems or name in algorithm_files]


def _with_wrapper(builder: AlgorithmBuilder, name: str) -> list[str]:
    ours = partial(builder.library.built_in_name, "algorithm")
    if builder.needs_inner(name):
        return [f"{name}_{ours('shc')}", f"{name}_{ours('ts')}"]
    is_descent = name in builder.sections and isinstance(builder.build(name)[0].built, Descent)
    return [name, f"{ours('compset')}_{name}"] if is_descent else [name]


def _pairs(
    library: Library, tested: str, problem: str, typed: Tree, algorithms: Sequence[str] | None
) -> Iterator[Pair]:
    """Without `algorithms`, the tested one is an algorithm."""
    settings = _settings(library, problem, typed)
    builder = AlgorithmBuilder(library, settings.algorithm)
    names = algorithms or _with_wrapper(builder, tested)
    problem_builder = ProblemBuilder(library, problem, settings.problem)
    specs = [spec for name in names for spec in builder.build(name)]
    for instance in _instances(settings, problem_builder):
        for built, spec in product(problem_builder.build(instance), specs):
            yield Pair(tested, built, spec)


def _settings(library: Library, problem: str, typed: Tree) -> ProblemSettings:
    below = merged(read_defaults(library), problem_layer(library, problem))
    return read_problem(library, problem, merged(below, typed))


def _instances(settings: ProblemSettings, builder: ProblemBuilder) -> list[Instance]:
    if not (settings.instances or builder.is_sized):
        samples = _samples(builder)
        if not samples:
            raise InputError(
                f"{settings.name} needs a small instance to be checked on: add 'instances=[FILE]'."
            )
        return samples
    found = builder.find(settings.instances, settings.format, options=settings.reading)
    if found.left_out:
        raise InputError(found.advice())
    return found.instances


def _samples(builder: ProblemBuilder) -> list[Instance]:
    """From the first generator, the problem's or ours, that needs only `n` and fits its data."""
    problem_class = builder.imported.callable
    own = problem_class.generators
    for name, generator in {**own, **ALL_GENERATORS}.items():
        try:
            samples = [generate(f"{name}:n{n}", generator) for n in _SAMPLE_SIZES]
        except InputError:
            continue
        if name in own or type(samples[0].data) is problem_class.data_type:
            return samples
    return []
