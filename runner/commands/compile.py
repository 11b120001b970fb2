"""`python -m runner compile`: fill the kernel cache ahead of time."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter

_DESCRIPTION = """\
Compile now what would otherwise be compiled on first use, and run nothing.
With no settings, that is what solve needs for a sample of each built-in
problem. With a sweep's settings, it is what that sweep needs.

The code suits this CPU model alone. Several of these commands can run at once."""

_EXAMPLES = """\
examples:
  python -m runner compile
  python -m runner compile +experiment=paper"""


def main(arguments: list[str]) -> int:
    parser = ArgumentParser(
        prog="python -m runner compile",
        usage="%(prog)s [KEY=VALUE ...] [--config-dir DIR]",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    settings = parser.parse_known_args(arguments)[1]

    from runner.precompiling import cells_of_samples, cells_of_sweep, fill_cache

    print(fill_cache(cells_of_sweep(settings) if settings else cells_of_samples()))
    return 0
