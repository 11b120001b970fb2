"""An instance from Python values, where a file would otherwise be."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

from problems.data.facilities import Facilities
from problems.data.formula import Formula
from problems.data.from_python.facilities import facilities_instance
from problems.data.from_python.formulas import formula_instance, weighted_instance
from problems.data.from_python.graphs import graph_instance, weighted_graph_instance
from problems.data.from_python.knapsacks import items_instance
from problems.data.from_python.quadratic_forms import form_instance
from problems.data.from_python.set_systems import hypergraph_instance, set_system_instance
from problems.data.graph import Graph
from problems.data.items import Items
from problems.data.limits import MOST_ELEMENTS
from problems.data.quadratic_form import QuadraticForm
from problems.data.read_options import applied_options
from problems.data.set_system import Hypergraph, SetSystem
from problems.data.table import Table
from problems.data.weighted_formula import WeightedFormula
from problems.data.weighted_graph import WeightedGraph
from problems.errors import InputError
from problems.instance import Instance

_CONVERTERS: dict[type | None, Callable[[Any, int | None], Instance]] = {
    Facilities: facilities_instance,
    Formula: formula_instance,
    Graph: graph_instance,
    Items: items_instance,
    WeightedFormula: weighted_instance,
    WeightedGraph: weighted_graph_instance,
}


def instance_from(value: Any, data_type: Any, n: int | None) -> Instance:
    """Elements count from 0, as Python's do, unless the data names them or is a `Formula`."""
    if isinstance(value, Instance):
        return value
    if data_type is None or isinstance(value, data_type):
        made = value
    elif data_type in _CONVERTERS:
        return _CONVERTERS[data_type](value, n)
    else:
        made = _construct(value, data_type)
    if n is not None:
        raise InputError("n is for edges and clauses. This data states its own size.")
    if isinstance(made, Instance):
        return made
    labels = None if isinstance(made, Formula) else range(MOST_ELEMENTS)
    return Instance("data", made, labels=labels)


def _construct(value: Any, data_type: Any) -> Any:
    """Data that states its own size. A plug-in's type may bring a `from_python` of its own."""
    if data_type is SetSystem:
        return set_system_instance(value)
    if data_type is Hypergraph:
        return hypergraph_instance(value)
    if data_type is QuadraticForm:
        return form_instance(value)
    if data_type is Table:
        from problems.data.from_python.tables import table_from  # Arrow is slow to import.

        return table_from(value).only(applied_options().columns)
    if hasattr(data_type, "from_python"):
        return data_type.from_python(value)
    wanted = f"a file, or a {data_type.__module__}.{data_type.__name__}"
    if dataclasses.is_dataclass(data_type):
        keys = [field.name for field in dataclasses.fields(data_type) if field.init]
        wanted += f", or a dict of its fields ({', '.join(keys)})"
    if not isinstance(value, Mapping):
        raise InputError(f"This problem takes {wanted}, not a {type(value).__name__}.")
    try:
        return data_type(**value)
    except TypeError as error:
        raise InputError(f"This problem takes {wanted}: {error}.") from error
