"""The pairs of problem and algorithm that `check` tests a plug-in in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from algorithms.algorithm import Descent
from problems.errors import InputError
from problems.instance import Instance
from problems.sources.generators import ALL_GENERATORS
from problems.sources.generators.spec import generate
from runner.config import values
from runner.config.contenders import Contender, Roster
from runner.config.library import BUILT_IN, Library
from runner.config.part import Part
from runner.config.problem_recipe import ProblemRecipe
from runner.config.single import sweeping_part, typed_layer
from runner.config.subjects import find_for
from runner.config.trees import Tree, without
from runner.plan import Subject

_PROBLEM_KEYS = ("problem", "instances", "format")
_KEYS = (*_PROBLEM_KEYS, "algorithm", "algorithms")
# One that samples neighbours, one that scans them, and one that jumps between subsets.
_PARTNER_ALGORITHMS = ("shc", "ts", "compset_shc")
_PARTNER_PROBLEMS = ("sat", "max_clique", "knapsack")
# Below and above the 64 elements of one machine word.
_SAMPLE_SIZES = (12, 70)


@dataclass(frozen=True)
class Trial:
    tested: str
    subject: Subject
    contender: Contender
    files: tuple[Path, ...]

    def __str__(self) -> str:
        subject = self.subject
        return f"{self.contender.name} on {subject.problem_name}, {subject.instance_name}"


def trials(library: Library, words: Sequence[str]) -> list[Trial]:
    """Words are names and overrides. Without a name, every plug-in is tested."""
    # `algorithm=NAME` is the natural thing to type here, though a sweep refuses it.
    words = [word.removeprefix("algorithm=") for word in words]
    typed = typed_layer([word for word in words if "=" in word], _KEYS)
    problems, algorithms = _tested(library, [word for word in words if "=" not in word], typed)
    typed = without(typed, "algorithms") | {"problem": without(typed.get("problem", {}), "name")}
    if not problems and any(typed.get(key) for key in _PROBLEM_KEYS):
        raise InputError("An algorithm is checked on built-in samples: set only its parameters.")

    found: list[Trial] = []
    for name in problems:
        found += _pairs(library, name, sweeping_part(library, name, typed), _PARTNER_ALGORITHMS)
    for name in algorithms:
        for partner in _PARTNER_PROBLEMS:
            part = sweeping_part(library, partner, without(typed, *_PROBLEM_KEYS))
            found += _pairs(library, name, part, _with_wrapper(library, part, name))
    return found


def _tested(library: Library, names: list[str], typed: Tree) -> tuple[list[str], list[str]]:
    problem_files, algorithm_files = library.files("problem"), library.files("algorithm")
    for key, value in [
        ("problem", typed.get("problem", {}).get("name")),
        ("algorithms", typed.get("algorithms")),
    ]:
        names = [*names, *(() if value is None else values.names(key, value))]
    if not names:
        files = problem_files | algorithm_files
        names = [name for name, path in files.items() if not path.is_relative_to(BUILT_IN)]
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


def _with_wrapper(library: Library, part: Part, name: str) -> list[str]:
    roster = Roster(library, part.algorithm)
    if roster.needs_inner(name):
        return [f"{name}_shc", f"{name}_ts"]
    is_descent = name in part.algorithm and isinstance(roster.build(name)[0].algorithm, Descent)
    return [name, f"compset_{name}"] if is_descent else [name]


def _pairs(library: Library, tested: str, part: Part, algorithms: Sequence[str]) -> Iterator[Trial]:
    recipe = ProblemRecipe(library, part.name, part.problem)
    roster = Roster(library, part.algorithm)
    contenders = [contender for name in algorithms for contender in roster.build(name)]
    for instance in _instances(part, recipe):
        for subject in recipe.build(instance, "", recipe.points()):
            for contender in contenders:
                yield Trial(tested, subject, contender, recipe.target.files + contender.files)


def _instances(part: Part, recipe: ProblemRecipe) -> list[Instance]:
    if not (part.instances or recipe.is_sized):
        samples = _samples(recipe)
        if not samples:
            raise InputError(
                f"{part.name} needs a small instance to be checked on: add 'instances=[FILE]'."
            )
        return samples
    found = find_for(part, recipe)
    if found.left_out:
        raise InputError(found.advice())
    return found.instances


def _samples(recipe: ProblemRecipe) -> list[Instance]:
    """From the first generator, the problem's or ours, that needs only `n` and fits its data."""
    problem_class = recipe.target.callable
    own = problem_class.generators
    for name, generator in {**own, **ALL_GENERATORS}.items():
        try:
            samples = [generate(f"{name}:n{n}", generator) for n in _SAMPLE_SIZES]
        except InputError:
            continue
        if name in own or type(samples[0].data) is problem_class.data_type:
            return samples
    return []
