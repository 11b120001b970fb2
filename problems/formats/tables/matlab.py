"""MATLAB's `.mat`, with a matrix of examples and a vector of their labels."""

import io
import math
import struct
import zlib
from typing import Any

import numpy as np

from problems.data import limits
from problems.data.table import Table
from problems.data.titles import place_of
from problems.errors import InputError
from problems.formats.reader import Match, Reader
from problems.formats.text.libraries import parsing
from problems.formats.text.source import Source
from problems.formats.text.unpacking import most_unpacked
from problems.instance import Instance

_LABEL_NAMES = ("y", "gnd", "label", "labels", "class", "classes", "target")
_HEADER_BYTES = 128
_COMPRESSED = 15


def recognise(source: Source) -> Match:
    return (
        Match.CERTAIN
        if source.data[:6] == b"MATLAB" and source.data[126:128] in (b"IM", b"MI")
        else Match.NO
    )


def read(source: Source) -> list[Instance]:
    if source.data.startswith(b"MATLAB 7.3"):
        raise source.error(None, "version 7.3 is not read. Save it with save(FILE, '-v7').")
    with parsing(source.path, "MATLAB", len(source.data)):
        from scipy.io import loadmat, whosmat

        from problems.data.from_python.tables import table_from

        _check_expansion(source.data)
        listed = whosmat(io.BytesIO(source.data))
        shapes = {
            name: shape for name, shape, kind in listed if kind != "struct" and len(shape) == 2
        }
        names = _chosen(shapes, source.options.columns)
        if any(math.prod(shapes[name]) > limits.MOST_CELLS for name in names):
            raise InputError(f"the table is over the limit of {limits.MOST_CELLS:,} cells.")
        loaded = loadmat(io.BytesIO(source.data), variable_names=names)
        features = value = loaded[names[0]]
        layout = f"examples in {names[0]!r}"
        if len(names) > 1:
            labels = _labels(loaded[names[1]])
            is_turned = features.shape[0] != len(labels)
            value = features.T if is_turned else features, labels
            layout += f", one in each {'column' if is_turned else 'row'}; labels in {names[1]!r}"
        table = table_from(value, first=1)
    spare = [name for name, *_ in listed if name not in names]
    notes = (f"These variables were left out: {', '.join(spare)}.",) * bool(spare)
    return [Instance(source.name, table, notes=notes, layout=layout)]


def _chosen(shapes: dict[str, tuple[int, ...]], wanted: tuple[str, ...] | None) -> list[str]:
    """The variable with the examples, and the one with the labels unless they are among those."""
    if wanted:
        return [list(shapes)[place_of(name, list(shapes))] for name in wanted[:2]]
    matrices = [name for name, shape in shapes.items() if min(shape) > 1]
    vectors = [name for name, shape in shapes.items() if min(shape) == 1 < max(shape)]
    pairs = [[x, y] for x in matrices for y in vectors if max(shapes[y]) in shapes[x]]
    pairs = [pair for pair in pairs if pair[1].lower() in _LABEL_NAMES] or pairs
    if len(pairs) == 1 or (len(matrices) == len(shapes) == 1):
        return pairs[0] if pairs else matrices
    if not pairs:
        raise InputError("expected a matrix of examples, and a vector with a label for each.")
    options = " or ".join(f"'columns=[{x},{y}]'" for x, y in pairs[:4])
    raise InputError(f"several variables could be the examples and labels. Choose with {options}.")


def _labels(vector: Any) -> np.ndarray:
    labels = np.ravel(vector.toarray() if hasattr(vector, "toarray") else vector)
    return np.array([cell.item() for cell in labels]) if labels.dtype == object else labels


def _check_expansion(data: bytes) -> None:
    """Raise if the variables unpack to more than the limit. SciPy itself sets no bound."""
    left, position = min(most_unpacked(len(data)), limits.MOST_LIBRARY_BYTES), _HEADER_BYTES
    while position + 8 <= len(data):
        kind, size = struct.unpack_from("<II" if data[126:128] == b"IM" else ">II", data, position)
        position += 8 + size
        if kind == _COMPRESSED:
            left -= len(zlib.decompressobj().decompress(data[position - size : position], left + 1))
            if left < 0:
                raise InputError("it unpacks to more than the limit. Save it as CSV.")


READER = Reader("mat", Table, (".mat",), recognise, read, options=("columns",))
