"""Weka's ARFF, with dense or sparse rows, and KEEL's dialect of it."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from problems.data.table import Column, Table, distinct_names
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import NUMBER
from problems.formats.text.messages import decode, quote
from problems.formats.text.source import Line, Source
from problems.instance import Instance

_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_ATTRIBUTE = re.compile(rf"(?i)@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\{{.*\}}|[a-z]+).*")
_UNCOMMENTED = re.compile(rf"(?:{_QUOTED}|[^%])*+")
_VALUE = re.compile(rf"((?:{_QUOTED}|[^,])*+),")
_NUMERIC = ("numeric", "real", "integer")


class _Attribute(NamedTuple):
    name: str
    is_numeric: bool
    allowed: list[str] | None


def recognise(source: Source) -> Match:
    is_signed = source.opening("%").text.lower().startswith(("@relation", "@attribute"))
    return Match.CERTAIN if is_signed else Match.NO


def read(source: Source) -> list[Instance]:
    lines = _lines(source)
    attributes, roles = _attributes(source, lines)
    rows = {line.number: _row(source, line, attributes) for line in lines}
    if not (attributes and rows):
        cause = "the file ends early: it needs @attribute lines, @data, and then rows."
        raise source.error(source.last_line, cause)
    names = distinct_names(attribute.name for attribute in attributes)
    columns = (
        _column(source, name, attribute, cells, list(rows))
        for name, attribute, *cells in zip(names, attributes, *rows.values(), strict=True)
    )
    table, notes = _with_roles(source, Table(tuple(columns)), roles)
    with source.locating_errors(as_doubt=True):
        table = table.only(source.options.columns)
    return [Instance(source.name, table, notes=notes)]


def _with_roles(
    source: Source, table: Table, roles: dict[str, Line]
) -> tuple[Table, tuple[str, ...]]:
    """Keep the columns that KEEL's `@inputs` and `@outputs` name, and note the others."""
    named = {}
    for role, line in roles.items():
        with source.locating_errors(line.number):
            named[role] = [table.find(_unquoted(name)) for name in _values(line.text)]
    outputs = named.get("output", [])
    if len(outputs) > 1:
        raise source.error(roles["output"].number, "only one output is predicted. Keep one.")
    used = named.get("input", table.columns) if outputs else table.columns
    kept = tuple(column for column in table.columns if column in used or column in outputs)
    spare = ", ".join(repr(column.name) for column in table.columns if column not in kept)
    notes = (f"Left out, as neither input nor output: {spare}.",) * bool(spare)
    return Table(kept, label=outputs[0].name if outputs else None), notes


def _lines(source: Source) -> Iterator[Line]:
    """The lines at their full length, without comments."""
    for line in source.lines("%"):
        text = decode(source.text[line.start : line.end])
        if "%" in text and (content := _UNCOMMENTED.match(text)):
            text = content[0]
        yield line._replace(text=text.strip())


def _attributes(source: Source, lines: Iterator[Line]) -> tuple[list[_Attribute], dict[str, Line]]:
    attributes, roles = [], {}
    for line in lines:
        if line.text.lower() == "@data":
            break
        if line.text.lower().startswith("@relation"):
            continue
        if role := re.fullmatch(r"(?i)@(input|output)s?\s+(.+)", line.text):
            roles[role[1].lower()] = line._replace(text=role[2])
            continue
        found = _ATTRIBUTE.fullmatch(line.text)
        kind = found[2].lower() if found else ""
        if not found or not (kind[0] == "{" or kind in (*_NUMERIC, "string", "date")):
            raise source.error(
                line.number,
                "expected @data, or @attribute with a name and one of numeric, string, date and "
                f"{{VALUES}}. Found {quote(line.text)}.",
            )
        allowed = list(map(_unquoted, _values(found[2][1:-1]))) if kind[0] == "{" else None
        attributes.append(_Attribute(_unquoted(found[1]), kind in _NUMERIC, allowed))
    return attributes, roles


def _values(text: str) -> list[str]:
    text = text if "," in text else text.replace("\t", ",")
    return [value.strip() for value in _VALUE.findall(text + ",")]


def _unquoted(value: str) -> str:
    return re.sub(r"\\(.)", r"\1", value[1:-1]) if re.fullmatch(_QUOTED, value) else value


def _row(source: Source, line: Line, attributes: list[_Attribute]) -> list[str | None]:
    values = _sparse(source, line, attributes) if line.text[0] == "{" else _values(line.text)
    if len(values) != len(attributes):
        cause = f"expected {len(attributes)} values, one for each attribute, found {len(values)}."
        raise source.error(line.number, cause)
    return [None if value in ("?", "", "<null>") else _unquoted(value) for value in values]


def _sparse(source: Source, line: Line, attributes: list[_Attribute]) -> list[str]:
    """The values of a sparse row. What is left out is 0, or an attribute's first value."""
    values = [attribute.allowed[0] if attribute.allowed else "0" for attribute in attributes]
    for entry in filter(None, _values(line.text[1:].removesuffix("}"))):
        found = re.fullmatch(r"([0-9]{1,9})\s+(.+)", entry)
        if not found or int(found[1]) >= len(values) or line.text[-1] != "}":
            cause = f"expected {{INDEX VALUE, ...}} with indices below {len(values)}, found "
            raise source.error(line.number, f"{cause}{quote(entry)}.")
        values[int(found[1])] = found[2]
    return values


def _column(
    source: Source,
    name: int | str,
    attribute: _Attribute,
    cells: Sequence[str | None],
    lines: list[int],
) -> Column:
    allowed = set(attribute.allowed or ())
    for line, cell in zip(lines, cells, strict=True):
        if cell is None:
            continue
        if attribute.is_numeric and not (NUMBER.fullmatch(cell) and math.isfinite(float(cell))):
            raise source.error(line, f"{name!r} needs a number or ?, found {quote(cell)}.")
        if allowed and cell not in allowed:
            raise source.error(line, f"{quote(cell)} is not among the values of {name!r}. Add it.")
    if attribute.is_numeric:
        return Column(name, np.array([float(cell or "nan") for cell in cells]))
    return Column.of_text(name, cells)


READER = Reader("arff", Table, (".arff",), recognise, read, has_names=True, options=("columns",))
