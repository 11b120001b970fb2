"""The pairs of problem and algorithm that `check` tests a plug-in in."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product

from algorithms.algorithm import Algorithm, Descent
from algorithms.specialist import skip_reason, specialist_in
from problems.errors import InputError
from problems.instance import Instance
from problems.problem import Problem
from problems.sources.generators import ALL_GENERATORS
from problems.sources.generators.spec import generate
from runner.config.components import AlgorithmNames
from runner.config.composing import read_option
from runner.config.layers import completed, problem_layer, typed_layer
from runner.config.library import Library
from runner.config.plugins import import_target
from runner.config.settings import problem_request
from runner.plan import AlgorithmSpec, ProblemInstance
from runner.planning.algorithms import build_algorithms
from runner.planning.instances import instances_for
from runner.planning.problems import ProblemBuilder
from runner.request import values
from runner.request.keys import ReadingKeys, keys_of
from runner.request.request import ProblemRequest
from runner.request.values import Tree, merged, without

_PROBLEM_KEYS = ("problem", "instances", *keys_of(ReadingKeys))
_KEYS = (*_PROBLEM_KEYS, "algorithm", "algorithms")
# One that samples neighbours, one that scans them, and one that jumps between subsets.
_PARTNER_ALGORITHMS = ("shc", "ts", "compset_shc")
_PARTNER_PROBLEMS = ("sat", "max_clique", "knapsack")
# Below and above the 64 elements of one machine word.
_SAMPLE_SIZES = (12, 70)
_WEIGHTS = "mod200"
"""A specialist for graphs also meets vertex weights, unless it declines them."""
_WEIGHTED_SEED = ":seed12"
"""On its small graph, no subset that is best by size is best by weight, in any graph problem."""


@dataclass(frozen=True)
class Pair:
    tested: str
    instance: ProblemInstance
    algorithm: AlgorithmSpec

    def __str__(self) -> str:
        instance = self.instance
        text = f"{self.algorithm.name} on {instance.problem_name}, {instance.instance_name}"
        return text + ", with weights" * self.is_weighted

    @property
    def is_weighted(self) -> bool:
        return json.loads(self.instance.problem_params).get("weights") == _WEIGHTS


def pairs_to_check(library: Library, words: Sequence[str]) -> list[Pair]:
    """The pairs for these names and overrides. Without a name, every plug-in is tested.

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
        named = [each for each in own if each in problems]
        for problem in named or own or general:
            # What was typed is for the problems that were named, or else for a specialist's.
            is_meant = own and (problem in problems or not problems)
            settings = typed if is_meant else without(typed, *_PROBLEM_KEYS)
            plain = list(_pairs(library, name, problem, settings, None))
            takes_weights = own and "weights" in plain[0].instance.problem.added_parameters
            if takes_weights and "weights" not in settings.get("problem", {}):
                weighted = merged(settings, {"problem": {"weights": _WEIGHTS}})
                plain += _pairs(library, name, problem, weighted, None)
            pairs += plain
        found += _fitting(name, pairs)
    return found


def _served(library: Library, name: str, typed: Tree) -> list[str]:
    """The problems of a specialist. A general search has none."""
    problem = library.built_in_name("problem", _PARTNER_PROBLEMS[0])
    names = AlgorithmNames(library, _settings(library, problem, typed)["algorithm"])
    specialist = None if names.needs_inner(name) else specialist_in(_built(names, name))
    if specialist is None:
        return []
    if served := _names_of(library, specialist.serves):
        return served
    raise InputError(
        f"{name} serves no problem that has a YAML file. List the problem's class in `serves`, "
        "and pass the folder that holds its problem/NAME.yaml as --config-dir."
    )


def _names_of(library: Library, classes: Sequence[type[Problem]]) -> list[str]:
    """The problems whose files name these classes, in that order."""
    found = []
    class_names = {each.__name__ for each in classes}
    for name in library.files("problem"):
        with suppress(InputError):  # A broken file is reported when it is used.
            target = read_option(library, "problem", name).get("_target_")
            if str(target).rpartition(".")[2] in class_names:  # Import no unrelated plug-in.
                found.append((name, import_target(library, "problem", name, target).definition))
    return [name for each in classes for name, made in found if made is each]


def _built(names: AlgorithmNames, name: str) -> Algorithm:
    return build_algorithms(names.components(name))[0].built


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


def _with_wrapper(names: AlgorithmNames, name: str) -> list[str]:
    ours = partial(names.library.built_in_name, "algorithm")
    if names.needs_inner(name):
        return [f"{name}_{ours('shc')}", f"{name}_{ours('ts')}"]
    is_descent = name in names.sections and isinstance(_built(names, name), Descent)
    return [name, f"{ours('compset')}_{name}"] if is_descent else [name]


def _pairs(
    library: Library, tested: str, problem: str, typed: Tree, algorithms: Sequence[str] | None
) -> Iterator[Pair]:
    """The problem's samples under these algorithms, or else under the tested one."""
    settings = _settings(library, problem, typed)
    algorithms = algorithms or _with_wrapper(AlgorithmNames(library, settings["algorithm"]), tested)
    request = problem_request(library, problem, settings | {"algorithms": list(algorithms)})
    builder, specs = ProblemBuilder(request), build_algorithms(request.algorithms)
    for instance in _instances(request, builder):
        for built, spec in product(builder.build(instance), specs):
            yield Pair(tested, built, spec)


def _settings(library: Library, problem: str, typed: Tree) -> Tree:
    return completed(library, merged(problem_layer(library, problem), typed))


def _instances(request: ProblemRequest, builder: ProblemBuilder) -> list[Instance]:
    if builder.reads_instances and not request.instances:
        made = request.problem.code.definition
        is_weighted = request.problem.parameters.get("weights") == _WEIGHTS
        if not (samples := _samples(made, _WEIGHTED_SEED * is_weighted) or _samples(made, "")):
            raise InputError(
                f"{builder.name} needs a small instance to be checked on: add 'instances=[FILE]'."
            )
        return samples
    found = instances_for(request)
    if found.left_out:
        raise InputError(found.advice())
    return found.instances


def _samples(problem_class: type[Problem], seed: str) -> list[Instance]:
    """Instances from the first generator, the problem's or ours, that needs only `n` and fits."""
    own = problem_class.generators
    for name, generator in {**own, **ALL_GENERATORS}.items():
        try:
            samples = [generate(f"{name}:n{n}{seed}", generator) for n in _SAMPLE_SIZES]
        except InputError:
            continue
        if name in own or type(samples[0].data) is problem_class.data_type:
            return samples
    return []
