"""`python -m runner traits`: the shape of each instance's landscape."""

import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter

_DESCRIPTION = """\
Sample up to 100 local optima of each instance, and print:
  distance     the share of elements on which two optima differ
  correlation  between an optimum's U and its distance from the best subset found
  plateau      the share of an optimum's neighbours that have its U
  agreement    how often two optima that agree on an element have the best's value
  offspring    how often a descent from two optima's crossover beats an optimum

It takes a sweep's keys: problem, instances, budget and first_seed matter. An
instance costs up to twice the budget."""

_EXAMPLES = """\
examples:
  python -m runner traits problem=sat 'instances=[planted_sat:n200]'
  python -m runner traits problem=mine problem.n=50 --config-dir mine budget=1e5"""


def main(arguments: list[str]) -> int:
    parser = ArgumentParser(
        prog="python -m runner traits",
        usage="%(prog)s KEY=VALUE ... [--config-dir DIR] [--json]",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object per instance")
    options, settings = parser.parse_known_args(arguments)

    import json
    from dataclasses import asdict, fields

    from problems.errors import InputError
    from runner.blame import blaming
    from runner.config.command_line import parse_command_line
    from runner.config.settings import read_request
    from runner.plan import UNLIMITED
    from runner.planning.grid import plan_sweep
    from runner.study.traits import Traits, measure
    from runner.text import printable

    plan = plan_sweep(read_request(parse_command_line(settings).invocation), tell=lambda note: None)
    if any(cell.constraints_json or cell.rules.budget == UNLIMITED for cell in plan.cells):
        raise InputError("traits needs a budget of evaluations, and takes no constraints.")
    if not options.json:
        print(*(f"{field.name:>11}" for field in fields(Traits)), " instance")
    for instance, cell in {cell.instance: cell for cell in plan.cells}.items():
        with blaming(instance.files, "being measured"):
            traits = asdict(measure(instance.problem, cell.rules.budget, cell.seeds[0]))
        if options.json:
            names = {"problem": instance.problem_name, "instance": instance.instance_name}
            parameters = {"parameters": json.loads(instance.problem_params)}
            print(json.dumps(names | parameters | traits), flush=True)
        else:
            shown = ("-" if value is None else f"{value:.3g}" for value in traits.values())
            name = printable(f" {instance.problem_name} {instance.instance_name}")
            print(*(f"{text:>11}" for text in shown), name, flush=True)
    for name in plan.left_out:
        print(printable(f"Left out {name}: {plan.left_out[name]}"), file=sys.stderr)
    return 0
