"""A whole tuning: train, write the variants, test them, and tell the result."""

import os
import shlex
import textwrap
from dataclasses import dataclass, field, replace
from pathlib import Path

import pyarrow as pa

from algorithms.algorithm import Algorithm
from problems.errors import InputError
from runner.config.invocation import Invocation
from runner.console import say, some_of
from runner.python_sweep import grid_runs
from runner.request.values import Tree
from runner.store.manifest import TRAINING
from runner.store.schema import RUN_SCHEMA
from runner.sweeping import DONE, INTERRUPTED, run_sweep
from runner.text import counted, printable
from runner.tuning import variants
from runner.tuning.search import best_setting
from runner.tuning.settings import Tuning, read_tuning
from runner.tuning.training import open_training
from runner.tuning.tunable import Setting, Tunable
from runner.tuning.verdict import verdict_lines

_WIDTH = 80


@dataclass(frozen=True)
class Tuned:
    """What `tune` returns, as docs/tuning.md describes it. A dry run fills the first three."""

    output: Path
    training_instances: list[str]
    test_instances: list[str]
    parameters: dict[str, Tree] = field(default_factory=dict)
    algorithms: dict[str, Algorithm] = field(default_factory=dict, repr=False)
    runs: pa.Table = field(default_factory=RUN_SCHEMA.empty_table, repr=False)
    complete: bool = True


def run_tuning(invocation: Invocation) -> Tuned:
    tuning = read_tuning(invocation)
    variants.check_names_are_free(tuning)
    split = tuning.split
    result = Tuned(tuning.output, tuning.names_of(split.training), tuning.names_of(split.test))
    _tell_plan(tuning, result)
    if tuning.request.dry_run:
        say(f"Dry run: nothing was run. The results would go to {tuning.output}.")
        return result

    settings = _train(tuning)
    plan, specs = variants.plan_test(tuning, settings)
    say("\nThe test, on runs that the tuning never saw:")
    if (code := run_sweep(plan)) == INTERRUPTED:
        raise KeyboardInterrupt
    runs = grid_runs(plan)
    for tunable in tuning.tunables:
        _print_result(tuning, tunable, settings[tunable.name], runs)
    return replace(
        result,
        parameters={t.default.name: t.parameters(settings[t.name]) for t in tuning.tunables},
        algorithms={spec.name: spec.built for spec in specs},
        runs=runs,
        complete=code == DONE,
    )


def _train(tuning: Tuning) -> dict[str, Setting]:
    settings = {}
    try:
        with open_training(replace(tuning.plan, output=tuning.output / TRAINING)) as training:
            for tunable in tuning.tunables:
                settings[tunable.name] = best_setting(tuning, tunable, training)
                variants.write_variant(tuning, tunable, settings[tunable.name])
    except KeyboardInterrupt:
        what = "call" if tuning.plan.call else "command"
        say(f"The finished runs are stored. To go on, repeat the {what}.")
        raise
    say(f"Stored {counted(training.new_runs, 'new run')} in {tuning.output / TRAINING}.")
    return settings


def _tell_plan(tuning: Tuning, result: Tuned) -> None:
    split = tuning.split
    for side, names, seeds in (
        ("Training", result.training_instances, split.training_seeds),
        ("Test", result.test_instances, tuning.plan.cells[0].seeds),
    ):
        instances = f"{counted(len(names), 'instance')} ({some_of(names)})"
        say(f"{side}: {instances}, seeds {seeds[0]} to {seeds[-1]}.")
    if split.shares_the_instance:
        say(
            "With one instance, only the seeds are split. The test then tells nothing about "
            "other instances."
        )
    for tunable in tuning.tunables:
        trials = counted(tuning.trials, "setting")
        say(f"{tunable.default.name} gets {trials} beside its default, judged by {tunable.unit}:")
        for (name, key), space in tunable.spaces.items():
            say(f"  {name}.{key}: {space}")


def _print_result(tuning: Tuning, tunable: Tunable, setting: Setting, runs: pa.Table) -> None:
    lines = [f"Default: {tunable.describe({})}"]
    lines.append(f"Tuned:   {tunable.describe(setting) if setting else 'none beat the default'}")
    try:
        lines += verdict_lines(runs, tunable) if setting else ()
    except InputError as error:
        lines.append(f"There is no verdict: {error}")
    print()
    print(printable(f"{tunable.variant_name} against {tunable.default.name}, on the test set:"))
    for line in map(printable, lines):
        print(textwrap.fill(line, _WIDTH, initial_indent="  ", subsequent_indent="    "))
    if file := variants.variant_file(tuning, tunable):
        folders = (("--config-dir", _nearby(each)) for each in variants.config_folders(tuning))
        words = [word for pair in folders for word in pair]
        print(printable(f"  Written to {file}. To use it, add to a sweep:"))
        print(printable("    " + shlex.join([*words, f"algorithms=[{tunable.variant_name}]"])))
    else:
        print("  To use it, give the result's `.algorithms` to runner.sweep as `algorithms`.")


def _nearby(folder: Path) -> str:
    return os.path.relpath(folder) if folder.is_relative_to(Path.cwd()) else str(folder)
