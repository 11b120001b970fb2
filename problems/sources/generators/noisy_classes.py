"""A table in which only some columns tell the classes apart."""

import numpy as np

from problems.data.limits import MOST_GENERATED_ENTRIES
from problems.data.table import Column, Table
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require

_NOISE_TERMS = 4


def noisy_classes(
    *, rows: int, signal: int = 5, noise: int = 15, classes: int = 3, seed: int = 0
) -> Instance:
    """Every cell is bell-shaped noise. In a signal column, each class shifts it its own way."""
    require("classes", classes, 2, 1000)
    require("signal", signal, 1, 10**5)
    require("noise", noise, 0, 10**5)
    require("rows", rows, 2 * classes, MOST_GENERATED_ENTRIES // (signal + noise))
    draws = Draws(seed)
    labels = np.arange(rows) % classes
    names = [f"signal{i + 1}" for i in range(signal)] + [f"noise{i + 1}" for i in range(noise)]
    columns = []
    for index, name in enumerate(names):
        values = draws.below(100, _NOISE_TERMS * rows).reshape(-1, rows).sum(axis=0)
        if index < signal:
            values += draws.sample(classes, classes)[labels] * 120 // (classes - 1)
        columns.append(Column(name, values.astype(np.float64)))
    table = Table((*columns, Column("class", labels.astype(np.float64))))
    name = f"noisy_classes:rows{rows}:signal{signal}:noise{noise}:classes{classes}:seed{seed}"
    return Instance(name, table)
