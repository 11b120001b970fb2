"""From a command line and YAML files to a `Plan`.

command_line -> layers -> settings (all checked) -> planning (instances read, algorithms built).
Imports wait until a call, because `--help` passes through this package.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from runner.plan import Plan


def load_plan(arguments: Sequence[str]) -> "Plan":
    """The sweep that `python -m runner ARGUMENTS` would run. Notes go to standard error."""
    from runner.config.command_line import parse_command_line
    from runner.config.planning import plan_sweep
    from runner.config.settings import read_sweep

    return plan_sweep(read_sweep(parse_command_line(arguments)))


def rebuild_plan(config_yaml: str) -> "Plan":
    """The plan that had this `config_yaml`, from today's instance and plug-in files."""
    from runner.config.planning import plan_sweep
    from runner.config.snapshot import restored

    with restored(config_yaml) as sweep:
        return plan_sweep(sweep, tell=lambda note: None)
