"""Pick the command, and turn what it raises into a message and an exit code."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from problems.errors import InputError
from runner import __version__
from runner.commands import COMMANDS

_FAILED = 1
_BAD_INPUT = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141
_MEMORY_CURE = "What is already stored is unharmed. Use fewer workers, or allow more memory."


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        code = _dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return _BAD_INPUT
    except MemoryError as error:
        cause = f" ({error})" if str(error) else ""
        print(f"Error: Out of memory{cause}. {_MEMORY_CURE}", file=sys.stderr)
        return _FAILED
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # A reader such as `head` has left. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return code


def _dispatch(arguments: list[str]) -> int:
    command = "sweep"
    if arguments and arguments[0] in COMMANDS:
        command = arguments.pop(0)
    elif arguments == ["--version"]:
        print(f"compset-runner {__version__}")
        return 0
    elif arguments == ["help"]:
        arguments = ["--help"]
    elif arguments and arguments[0].isidentifier():
        raise InputError(
            f"{InputError.unknown('command', arguments[0], COMMANDS)} "
            "A sweep takes KEY=VALUE settings, such as +experiment=sat: see --help."
        )
    code: int = import_module(f"runner.commands.{command}").main(arguments)
    return code
