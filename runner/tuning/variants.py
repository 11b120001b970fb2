"""Tuned settings as algorithm files, and the sweep that tests them through those files."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from problems.errors import InputError
from runner.config.keywords import with_code
from runner.config.settings import read_request
from runner.config.yaml_files import as_yaml
from runner.plan import AlgorithmSpec, Plan
from runner.planning.algorithms import build_algorithms
from runner.request.component import INNER
from runner.store.durable import STAGING, write_durably
from runner.store.manifest import TEST
from runner.tuning.settings import Tuning, with_output, with_typed
from runner.tuning.tunable import Setting, Tunable, with_setting

_MARK = "# Written by `python -m runner tune`, which may write it again."


def variant_file(tuning: Tuning, tunable: Tunable) -> Path | None:
    """Where the variant is written. None if a part came from Python, which no `_target_` names."""
    names = (name for part in tunable.algorithm.parts() for name in (part.name, part.section))
    if any(("algorithm", name) in tuning.invocation.library.objects for name in names):
        return None
    return tuning.output / "algorithm" / f"{tunable.variant_name}.yaml"


def check_names_are_free(tuning: Tuning) -> None:
    library = tuning.invocation.library
    for tunable in tuning.tunables:
        name, file = tunable.variant_name, variant_file(tuning, tunable)
        if file and file.exists() and _MARK.encode() not in file.read_bytes():
            raise InputError.at(file, None, "would be overwritten. Move it, or change the output.")
        holder = library.files("algorithm").get(name)
        if ("algorithm", name) in library.objects or (
            holder and (file is None or holder != file.resolve())
        ):
            raise InputError(
                f"The tuned {tunable.name} will be called {name}, and "
                f"{holder or 'one of the algorithms'} has that name. Rename it."
            )


def write_variant(tuning: Tuning, tunable: Tunable, setting: Setting) -> None:
    """Write its file, with every parameter, so that the problem's own defaults go with it."""
    if variant_file(tuning, tunable) is None:
        return
    name, parts = tunable.variant_name, with_setting(tunable.algorithm, setting).parts()
    instances = ", ".join(tuning.names_of(tuning.split.training))
    for part, file in zip(parts, [name, f"{name}_search"], strict=False):
        wraps = {INNER: f"{name}_search"} if part.inner else {}
        keys = as_yaml({"_target_": part.code.target, **part.parameters, **wraps})
        title = f"{part.section}, tuned for {tuning.request.problems[0].problem.name}"
        text = f"# {ascii(title)[1:-1]}\n{_MARK}\n# Training: {ascii(instances)[1:-1]}\n{keys}"
        write_durably(tuning.output, f"algorithm/{file}.yaml", text.encode())
    if not any((staging := tuning.output / STAGING).iterdir()):
        staging.rmdir()


def config_folders(tuning: Tuning) -> tuple[Path, ...]:
    """The folders that a sweep of the variants needs as `--config-dir`."""
    library = tuning.invocation.library
    folders = list(library.user_folders)
    for tunable in filter(lambda each: variant_file(tuning, each), tuning.tunables):
        for part in tunable.algorithm.parts():
            home = library.file("algorithm", part.section).parent
            # A plug-in's code or program may lie beside its YAML file, and not beside ours.
            if home.parent in library.user_folders and any(
                path.suffix != ".yaml" for path in home.iterdir()
            ):
                folders.append(home)
        folders.append(tuning.output.resolve())
    return tuple(dict.fromkeys(folders))


def plan_test(tuning: Tuning, settings: Mapping[str, Setting]) -> tuple[Plan, list[AlgorithmSpec]]:
    """Every algorithm and variant on the test set, and the variant of each tunable."""
    (problem,), output = tuning.request.problems, tuning.output / TEST
    library = replace(tuning.invocation.library, user_folders=config_folders(tuning))
    for each in tuning.tunables:
        if variant_file(tuning, each) is None:
            built = each.build(settings[each.name]).built
            library, _ = with_code(library, "algorithm", {each.variant_name: built})
    names = [each.variant_name for each in tuning.tunables]
    listed = [*(each.name for each in problem.algorithms), *names]
    layers = with_output(with_typed(tuning.layers, problem.problem.name, algorithms=listed), output)
    request = read_request(replace(tuning.invocation, library=library), layers)
    request.revisions.update(tuning.plan.revisions)
    variants = build_algorithms(request.problems[0].algorithms[-len(names) :])
    cells = tuning.cells_on(tuning.split.test)
    for each, variant in zip(tuning.tunables, variants, strict=True):
        defaults = tuning.cells_on(tuning.split.test, each.default.name)
        cells += [replace(cell, algorithm=variant) for cell in defaults]
    plan = replace(tuning.plan, cells=tuple(cells), output=output, config_yaml=request.config_yaml)
    focus = plan.focus or (names[0] if len(names) == 1 else None)
    return replace(plan, focus=focus, revisions=request.revisions), variants
