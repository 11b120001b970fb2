"""The range check of generators' parameters."""

from problems.errors import InputError


def require(what: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise InputError(f"{what} must be from {least:,} to {most:,}, not {value:,}.")
