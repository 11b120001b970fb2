"""What text means in YAML and in KEY=VALUE arguments, where Python's text means only itself.

There `???` is a missing value, `${...}` is another key's, and `1.10` is a number unless the key
takes names.
"""

import re
from typing import Any

import yaml
from omegaconf import OmegaConf

from runner.request.keys import GridKeys, keys_of
from runner.request.values import MISSING

_NAME_KEYS = [name for name, key in keys_of(GridKeys).items() if key.is_name]
_EXECUTOR_KEYS = "address|partition|account|time"
_TAKES_NAMES = re.compile(
    rf"(problems\.[^.]+\.)?({'|'.join(_NAME_KEYS)}|problem\.name|executor\.({_EXECUTOR_KEYS}))"
)
# Quoted text, a function's arguments, and braces are matched only to be passed over.
_PIECE = re.compile(
    r"""(["']).*?(?<!\\)\1|\(.*\)|\{.*\}|(?:^|(?<=[\[,]))\s*([0-9A-Za-z_.+-]+)\s*(?=$|[\],])"""
)


class Interpolation(str):
    """Text with a `${...}` that is still to be resolved."""


def marked(value: Any) -> Any:
    """A value from YAML or an argument, with its special text told apart from the literal."""
    if isinstance(value, dict):
        return {str(key): marked(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(marked, value))
    if isinstance(value, str) and "${" in value:
        return Interpolation(value)
    return MISSING if value == str(MISSING) else value


def escaped(text: str) -> str:
    """The text with every `${` in it safe from interpolation."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


def with_names_quoted(key: str, written: str) -> str:
    """The value of a KEY=VALUE argument, with each name in quotes. `null` keeps its meaning."""
    if not _TAKES_NAMES.fullmatch(key.lstrip("+")):
        return written
    return _PIECE.sub(
        lambda piece: f"'{piece[2]}'" if piece[2] and piece[2].lower() != "null" else piece[0],
        written,
    )


def respelled(value: Any, node: yaml.Node | None, key: str = "") -> Any:
    """Composed settings, with the names that came from this YAML node as it spells them."""
    if isinstance(value, dict) and isinstance(node, yaml.MappingNode):
        nodes = {str(name.value): child for name, child in node.value}
        return {
            name: respelled(item, nodes.get(name), f"{key}.{name}".lstrip("."))
            for name, item in value.items()
        }
    if not _TAKES_NAMES.fullmatch(key):
        return value
    if isinstance(value, list) and isinstance(node, yaml.SequenceNode):
        if len(value) == len(node.value):
            return [respelled(*pair, key) for pair in zip(value, node.value, strict=True)]
    elif isinstance(value, int | float) and isinstance(node, yaml.ScalarNode) and not node.style:
        read = OmegaConf.to_container(OmegaConf.create(f"- {node.value}"))
        return node.value if read == [value] else value
    return value
