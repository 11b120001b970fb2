"""Tuning: settings -> split -> proposing and racing on the training runs -> variants -> verdicts.

Optuna and Hydra are imported at the call, so that `tune --help` needs neither.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from runner.tuning.stages import Tuned


def tune(**keys: Any) -> "Tuned":
    """Tune on some instances and seeds, and compare with the defaults on the others.

        tuned = runner.tune(problem="sat", instances=formulas, output="outputs/tuning",
                            algorithm={"ts": {"tenure": "interval(1,50)"}})

    The keywords are those of `runner.sweep`, and `trials`, `test_share`, `tuning_seed` and `cost`.
    Bad input raises `InputError`. After an interrupt, the same call goes on.
    """
    from runner.tuning.settings import command_line_from_python
    from runner.tuning.stages import run_tuning

    return run_tuning(command_line_from_python(keys))
