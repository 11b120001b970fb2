"""From a command line and YAML files to a `Plan`.

request (flags) -> job (every setting, checked) -> plan (instances read, algorithms built).
Imports wait until a call, because `--help` passes through this package.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from runner.plan import Plan


def load_plan(arguments: Sequence[str]) -> "Plan":
    """The sweep that `python -m runner ARGUMENTS` would run. Notes go to standard error."""
    from runner.config.job import read_job
    from runner.config.planning import plan_job
    from runner.config.request import parse_request

    return plan_job(read_job(parse_request(arguments)))


def rebuild_plan(config_yaml: str) -> "Plan":
    """The plan that had this `config_yaml`, from today's instance and plug-in files."""
    from runner.config.planning import plan_job
    from runner.config.snapshot import restored

    with restored(config_yaml) as job:
        return plan_job(job, tell=lambda note: None)
