"""`python -m runner tune`: find better parameters, and test them on runs that it never saw."""

from problems.errors import InputError
from runner.config.command_line import keys_help, parse_command_line
from runner.request.keys import TuningKeys

_HELP = """\
usage: python -m runner tune KEY=VALUE ...    the same again resumes it

Tune parameters on some instances and seeds, and compare the result with the
defaults on the others. It takes the keys of a sweep, with a space for at least
one algorithm.NAME.KEY:

  python -m runner tune problem=sat 'instances=[formulas/*.cnf]' \\
      'algorithm.ts.tenure=interval(1,50)' \\
      'algorithm.ts.stagnation=tag(log,interval(10,1e5))'

Spaces (quote them for the shell):
  interval(1,50)            whole numbers for a whole parameter, else any
  int(interval(1,50))       whole numbers in any case
  tag(log,interval(1,1e4))  on a log scale
  range(2,20,2)             2, 4, ... 18
  choice(a,b)               one of these

Keys of its own:
{keys}

The output folder gets training/, test/ and algorithm/tuned_NAME.yaml.
dry_run=true shows the split and the spaces. It needs: pip install optuna"""


def main(arguments: list[str]) -> int:
    command_line = parse_command_line(arguments)
    if command_line.wants_help:
        print(_HELP.format(keys=keys_help(TuningKeys)))
        raise SystemExit(0)  # As argparse does for the other commands.
    if command_line.wants_config:
        raise InputError("tune has no --cfg. To see the split and the spaces, add dry_run=true.")

    from runner.tuning.stages import run_tuning

    return 0 if run_tuning(command_line.invocation).complete else 1
