"""`instances list|fetch|inspect`: what is known, what is here, and how a file is understood."""

import argparse

_SETTINGS = {
    "problem": "read files as this problem does",
    "format": "read files in this format, whatever they look like",
    "columns": "the columns to use, by title or number: from,to",
    "header": "true or false: whether the first row holds titles",
    "encoding": "that of text which is not Unicode, such as cp1251",
    "capacity": "the knapsack's, for a table of items",
}


def main(arguments: list[str]) -> int:
    parser = _parser()
    options, later = parser.parse_known_args(arguments or ["list"])
    # Words may follow the flags, as when a message's advice is added to the last command.
    if later and (options.action != "inspect" or any(word.startswith("-") for word in later)):
        parser.error(f"unrecognized arguments: {' '.join(later)}")
    if options.action == "inspect":
        from runner.instances.inspecting import inspect_instances

        return inspect_instances(
            options.specs + later, {key: getattr(options, key) for key in _SETTINGS}, options.json
        )
    from runner.instances.listing import fetch_instances, list_instances

    return (list_instances if options.action == "list" else fetch_instances)(options.names)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m runner instances",
        description="List, fetch or inspect instances.",
        epilog="RUNNER_INSTANCES lists folders that hold catalogue files. "
        "RUNNER_OFFLINE=1 forbids downloads.",
    )
    actions = parser.add_subparsers(dest="action", required=True)
    for action, purpose in (
        ("list", "show the catalogue, which of it is here, and the generators"),
        ("fetch", "download the catalogue's missing files into the cache"),
    ):
        actions.add_parser(action, help=purpose, description=purpose).add_argument(
            "names",
            nargs="*",
            metavar="NAME",
            help="an instance, a pattern such as 'uf50-*', or a problem (default: all)",
        )
    purpose = "show how files, names or generator specs are understood"
    inspect = actions.add_parser("inspect", help=purpose, description=purpose)
    inspect.add_argument("specs", nargs="+", metavar="INSTANCE", help="as in instances=[...]")
    for key, meaning in _SETTINGS.items():
        inspect.add_argument(f"--{key}", help=meaning)
    inspect.add_argument("--json", action="store_true", help="print one JSON object per instance")
    return parser
