"""Tuning: settings -> split -> proposing and racing on the training runs -> variants -> verdicts.

Optuna and Hydra are imported at the call, so that `tune --help` needs neither.
"""

from typing import TYPE_CHECKING, Unpack

from runner.request.keys import TuneKeys, showing_keywords

if TYPE_CHECKING:
    from runner.tuning.stages import Tuned


@showing_keywords(TuneKeys)
def tune(**keys: Unpack[TuneKeys]) -> "Tuned":
    """Tune on some instances and seeds, and compare with the defaults on the others.

        tuned = runner.tune(problem="sat", instances=formulas, output="outputs/tuning",
                            algorithm={"ts": {"tenure": "interval(1,50)"}})

    The keywords are those of `runner.sweep`, and `trials`, `test_share`, `tuning_seed` and `cost`.
    Bad input raises `InputError`. After an interrupt, the same call goes on.
    """
    from runner.config.keywords import invocation_of
    from runner.tuning.stages import run_tuning

    return run_tuning(invocation_of(keys, "tune"))
