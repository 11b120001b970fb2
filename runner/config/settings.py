"""From the layers of settings to a `Request`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from problems.errors import InputError
from runner.config.components import AlgorithmNames, problem_component
from runner.config.invocation import Invocation
from runner.config.layers import Layers, algorithm_layer, completed, problem_layer, read_layers
from runner.config.library import Library
from runner.config.snapshot import GLOBAL, snapshot
from runner.config.yaml_files import as_yaml
from runner.plan import ExecutorSettings
from runner.planning.grid import check_request
from runner.planning.problems import problem_keys
from runner.request import values
from runner.request.component import shown_name
from runner.request.executors import read_executor
from runner.request.keys import GridKeys, ProblemKeys, checked, filled
from runner.request.request import GivenInstance, ProblemRequest, Request
from runner.request.values import Tree, merged, without
from runner.store.manifest import TRAINING, read_manifest

_Instances = tuple[str | GivenInstance, ...]


def read_request(invocation: Invocation, layers: Layers | None = None) -> Request:
    """What the invocation asks for. `layers` are its own, if the caller has amended them."""
    request = request_from(layers or read_layers(invocation), invocation.library.knowing({}))
    # A tuning keeps its first runs in a folder below its output.
    for folder in (request.output / TRAINING, request.output):
        with suppress(InputError):  # Whoever goes on to write there says what is wrong with it.
            request.revisions.update(read_manifest(folder)["revisions"])
    return replace(request, command=invocation.command, call=invocation.call)


def request_from(layers: Layers, library: Library) -> Request:
    settings = merged(layers.filed, layers.typed)
    trees = {
        name: problem_settings(layers, library, name, instances)
        for name, instances in select_instances(settings, library).items()
    }
    if len(trees) > 1 and (given := without(settings.get("problem", {}), "name")):
        _drop_others_parameters(given, trees, library)
    problems = tuple(problem_request(library, name, tree) for name, tree in trees.items())

    # The sweep's own keys may refer to a problem's, as in output=outputs/${problem.name}.
    top = checked(GridKeys, next(iter(trees.values())))
    default_output = Path("outputs", layers.experiment or "+".join(trees))
    optima = layers.typed.get("optima")
    request = filled(
        Request,
        top,
        problems=problems,
        output=Path(top["output"]).expanduser() if top["output"] else default_output,
        executor=read_executor(top["executor"]),
        revisions=library.revisions,
        typed_optima=tuple(optima) if isinstance(optima, dict) else (),
        notes=tuple(_idle_notes(layers.typed, problems, trees, library)),
    )
    may_skip_ray = request.executor == ExecutorSettings() and "executor" not in layers.typed
    return replace(
        request, config_yaml=snapshot(request, trees, library), may_skip_ray=may_skip_ray
    )


def problem_settings(layers: Layers, library: Library, name: str, instances: _Instances) -> Tree:
    """Every setting for one problem. The particular beats the general, and typed beats filed."""
    stack = [problem_layer(library, name)]
    for layer in (layers.filed, layers.typed):
        stack += [without(layer, "problems"), layer.get("problems", {}).get(name, {})]
    own = {"problem": {"name": shown_name(name)}, "instances": list(instances)}
    return completed(library, merged(*stack, own))


def problem_request(library: Library, name: str, settings: Tree) -> ProblemRequest:
    """One problem's share of a request, from its `completed` settings."""
    own = checked(ProblemKeys, settings)
    own["instances"] = _instances("instances", own["instances"] or None)
    names = AlgorithmNames(library, own["algorithm"])
    problem = problem_component(library, name, settings["problem"])
    return ProblemRequest.of(problem, names.components(*own["algorithms"]), own)


def shown_config(invocation: Invocation) -> str:
    """What `--cfg job` prints. With no problem chosen, the defaults of every key and algorithm."""
    layers, library = read_layers(invocation), invocation.library
    if _selects_nothing(settings := merged(layers.filed, layers.typed)):
        whole = completed(library, merged(algorithm_layer(library), settings))
        return GLOBAL + as_yaml(without(merged(whole, settings), "experiment"))
    request = request_from(layers, library)
    check_request(request)
    return request.config_yaml


def select_instances(settings: Tree, library: Library) -> dict[str, _Instances]:
    """Each problem's instances. `problem` and `instances` narrow or replace the experiment's."""
    listed = {
        name: _instances(f"problems.{name}.instances", own.get("instances"))
        for name, own in settings.get("problems", {}).items()
    }
    if (chosen := settings.get("problem", {}).get("name")) is not None:
        # An experiment on one problem lends its instances to another.
        lent = next(iter(listed.values())) if len(listed) == 1 else ()
        listed = {name: listed.get(name) or lent for name in values.names("problem", chosen)}
    if _selects_nothing(settings):
        raise InputError(
            f"Say what to run: +experiment=NAME ({', '.join(library.files('experiment'))}), or "
            "problem=NAME with 'instances=[...]'. See python -m runner --help."
        )
    wanted = _instances("instances", settings.get("instances"))
    if not wanted:
        return listed
    selected: dict[str, list[str | GivenInstance]] = {name: [] for name in listed}
    for spec in wanted:
        matches = {name: _matching(spec, specs) for name, specs in listed.items()}
        if not any(matches.values()):
            if chosen is None and len(listed) > 1:
                raise _unclaimed(str(spec), listed)
            matches = {name: [spec] for name in listed}
        for name, specs in matches.items():
            selected[name] += specs
    if chosen is not None:  # A problem that was asked for by name is never dropped.
        selected = {name: specs or list(wanted) for name, specs in selected.items()}
    return {name: tuple(dict.fromkeys(specs)) for name, specs in selected.items() if specs}


def _selects_nothing(settings: Tree) -> bool:
    return not settings.get("problems") and settings.get("problem", {}).get("name") is None


def _instances(key: str, value: object) -> _Instances:
    listed = [] if value is None else values.axis(key, value)
    specs = (each if isinstance(each, GivenInstance) else values.text(key, each) for each in listed)
    return tuple(dict.fromkeys(specs))


def _matching(pattern: str | GivenInstance, specs: _Instances) -> list[str | GivenInstance]:
    """The listed instances that a name or a pattern means. Named data replaces a namesake."""
    if isinstance(pattern, GivenInstance):
        return [pattern] if pattern.name in specs else []
    folded = pattern.casefold()
    return [spec for spec in specs if spec == pattern or fnmatchcase(str(spec).casefold(), folded)]


def _unclaimed(spec: str, listed: dict[str, _Instances]) -> InputError:
    known = [str(name) for specs in listed.values() for name in specs]
    return InputError(
        f"{InputError.unknown('instance', spec, known)} The experiment spans "
        f"{', '.join(listed)}: for an instance that it does not list, add problem=NAME."
    )


def _drop_others_parameters(given: Tree, trees: dict[str, Tree], library: Library) -> None:
    """Leave each `problem.KEY` of a sweep over several problems to those that have it."""
    keys = {
        name: problem_keys(problem_component(library, name, tree["problem"]))
        for name, tree in trees.items()
    }
    values.known_keys(given, {key for own in keys.values() for key in own}, "problem.")
    for name, own in keys.items():
        trees[name]["problem"] = without(trees[name]["problem"], *without(given, *own))


def _idle_notes(
    typed: Tree, problems: tuple[ProblemRequest, ...], trees: dict[str, Tree], library: Library
) -> Iterator[str]:
    names = AlgorithmNames(library, next(iter(trees.values()))["algorithm"])
    yield from names.idle_notes(typed, [each for own in problems for each in own.algorithms])
    for name in without(typed.get("problems", {}), *trees):
        yield f"problems.{name} is set, but {name} is not among the problems."
