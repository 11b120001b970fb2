"""Tuned settings as algorithm files, and the sweep that tests them through those files."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from problems.errors import InputError
from runner.config.algorithm_specs import AlgorithmBuilder
from runner.config.composing import read_option, resolved
from runner.config.library import Library
from runner.config.overrides import escaped
from runner.config.python_objects import with_algorithms
from runner.config.snapshot import as_yaml, snapshot
from runner.plan import AlgorithmSpec, Plan
from runner.store.durable import STAGING, write_durably
from runner.tuning.settings import Tuning
from runner.tuning.tunable import Setting, Tunable

_MARK = "# Written by `python -m runner tune`, which may write it again."


def variant_file(tuning: Tuning, tunable: Tunable) -> Path | None:
    """None if a part of it was given as a Python object, which no `_target_` can name."""
    objects = tuning.sweep.library.objects
    if any(("algorithm", own) in objects for own in tunable.builder.sections_of(tunable.name)):
        return None
    return tuning.output / "algorithm" / f"{tunable.variant_name}.yaml"


def check_names_are_free(tuning: Tuning) -> None:
    library = tuning.sweep.library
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
    """Every parameter is written out, so that the problem's own defaults go with it."""
    if variant_file(tuning, tunable) is None:
        return
    sections, name = tunable.sections(setting), tunable.variant_name
    owners = tunable.builder.sections_of(tunable.name)
    instances = ", ".join(tuning.names_of(tuning.split.training))
    for own, file in zip(owners, [name, f"{name}_search"], strict=False):
        wraps = {"search": f"{name}_search"} if own != owners[-1] else {}
        keys = as_yaml(escaped(sections[own] | wraps)).partition("\n")[2]
        title = f"{own}, tuned for {tuning.sweep.problems[0].name}"
        text = f"# {ascii(title)[1:-1]}\n{_MARK}\n# Training: {ascii(instances)[1:-1]}\n{keys}"
        write_durably(tuning.output, f"algorithm/{file}.yaml", text.encode())
    if not any((staging := tuning.output / STAGING).iterdir()):
        staging.rmdir()


def config_folders(tuning: Tuning) -> tuple[Path, ...]:
    """Those that a sweep of the variants needs."""
    library = tuning.sweep.library
    folders = list(library.user_folders)
    for tunable in filter(lambda each: variant_file(tuning, each), tuning.tunables):
        for own in tunable.builder.sections_of(tunable.name):
            home = library.file("algorithm", own).parent
            # A plug-in's code or program may lie beside its YAML file, and not beside ours.
            if home.parent in library.user_folders and any(
                path.suffix != ".yaml" for path in home.iterdir()
            ):
                folders.append(home)
        folders.append(tuning.output.resolve())
    return tuple(dict.fromkeys(folders))


def plan_test(tuning: Tuning, settings: Mapping[str, Setting]) -> tuple[Plan, list[AlgorithmSpec]]:
    """Every algorithm and variant on the test set, and the variant of each tunable."""
    (problem,) = tuning.sweep.problems
    library: Library = replace(tuning.sweep.library, user_folders=config_folders(tuning))
    for each in tuning.tunables:
        if variant_file(tuning, each) is None:
            built = each.build(settings[each.name]).built
            library, _ = with_algorithms(library, {each.variant_name: built})
    names = [each.variant_name for each in tuning.tunables]
    sections = problem.algorithm | {
        name: resolved(read_option(library, "algorithm", name))
        for name in library.names("algorithm")
        if name.removesuffix("_search") in names or name in names
    }
    variants = [AlgorithmBuilder(library, sections).build(name)[0] for name in names]
    cells = tuning.cells_on(tuning.split.test)
    for each, variant in zip(tuning.tunables, variants, strict=True):
        defaults = tuning.cells_on(tuning.split.test, each.default.name)
        cells += [replace(cell, algorithm=variant) for cell in defaults]
    problem = replace(problem, algorithms=(*problem.algorithms, *names), algorithm=sections)
    output = tuning.output / "test"
    sweep = replace(tuning.sweep, problems=(problem,), library=library, output=output)
    plan = replace(tuning.plan, cells=tuple(cells), output=output, config_yaml=snapshot(sweep))
    focus = plan.focus or (names[0] if len(names) == 1 else None)
    return replace(plan, focus=focus), variants
