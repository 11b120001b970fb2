"""A problem's data in a few words, by which a user can tell that it was read as meant."""

from typing import Any

from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.data.items import Items
from problems.data.quadratic_form import QuadraticForm
from problems.data.set_system import SetSystem
from problems.data.table import Table
from problems.data.weighted_formula import WeightedFormula


def described(data: Any) -> str:
    match data:
        case Graph():
            return f"a graph of {data.n:,} vertices and {data.edge_count:,} edges"
        case Formula():
            return f"a formula of {data.n:,} variables and {data.clause_count:,} clauses"
        case WeightedFormula():
            return f"{described(data.formula)}, of which {int(data.is_hard.sum()):,} are hard"
        case Items():
            count = len(data.capacities)
            return f"{data.n:,} items for {count:,} knapsack{'s' * (count != 1)}"
        case SetSystem():
            return f"{data.n:,} columns that cover {data.row_count:,} rows"
        case QuadraticForm():
            return f"a quadratic form in {data.n:,} variables"
        case Table():
            return f"a table of {data.row_count:,} rows and {data.column_count:,} columns"
    return f"data of the type {type(data).__name__}"
