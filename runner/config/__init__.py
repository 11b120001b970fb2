"""The doors to a `Request`: YAML files, the command line, and Python's keywords.

command_line or keywords -> invocation -> layers -> settings -> request.
Imports wait until a call, because `--help` passes through this package.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from runner.plan import Plan


def load_plan(arguments: Sequence[str]) -> "Plan":
    """The sweep that `python -m runner ARGUMENTS` would run. Notes go to standard error."""
    from runner.config.command_line import parse_command_line
    from runner.config.settings import read_request
    from runner.planning.grid import plan_sweep

    return plan_sweep(read_request(parse_command_line(arguments).invocation))


def rebuild_plan(config_yaml: str) -> "Plan":
    """The plan that had this `config_yaml`, from today's instance and plug-in files."""
    from runner.config.settings import request_from
    from runner.config.snapshot import restored
    from runner.planning.grid import plan_sweep

    with restored(config_yaml) as (layers, library):
        return plan_sweep(request_from(layers, library), tell=lambda note: None)
