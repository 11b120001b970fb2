"""The default command: run a grid."""

from runner.config.command_line import help_text, parse_command_line


def main(arguments: list[str]) -> int:
    command_line = parse_command_line(arguments)
    if command_line.wants_help:
        print(help_text(command_line.invocation.library))
        return 0

    if command_line.wants_config:
        from runner.config.settings import shown_config

        print("---\n".join(map(shown_config, command_line.invocation.per_experiment())), end="")
        return 0

    from runner.sweeping import run_invocation

    return run_invocation(command_line.invocation)[1]
