"""The default command: run a grid."""

from runner.config.command_line import help_text, parse_command_line


def main(arguments: list[str]) -> int:
    command_line = parse_command_line(arguments)
    if command_line.wants_help:
        print(help_text(command_line.library))
        return 0

    if command_line.wants_config:
        from runner.config.planning import shown_config

        print("---\n".join(map(shown_config, command_line.per_experiment())), end="")
        return 0

    from runner.config.planning import plan_sweep
    from runner.config.settings import read_sweep

    sweeps = [read_sweep(single) for single in command_line.per_experiment()]
    # Every mistake shows before the first sweep starts.
    plans = [plan_sweep(sweep) for sweep in sweeps]

    from runner.sweeping import describe, run_sweep

    worst = 0
    for sweep, plan in zip(sweeps, plans, strict=True):
        if sweep.dry_run:
            describe(plan)
        else:
            worst = max(worst, run_sweep(plan))
        if worst > 1:
            break
    return worst
