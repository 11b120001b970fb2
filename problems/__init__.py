"""What is searched: one file per problem. A plug-in imports all that it needs from here."""

import sys
from typing import TYPE_CHECKING

from problems._imports import FormerPaths, front_door

if TYPE_CHECKING:
    from problems.data.coverage import ValuedSets as ValuedSets
    from problems.data.distances import Distances as Distances
    from problems.data.facilities import Facilities as Facilities
    from problems.data.formula import Formula as Formula
    from problems.data.graph import Graph as Graph
    from problems.data.items import Items as Items
    from problems.data.program import LinearProgram as LinearProgram
    from problems.data.quadratic_form import QuadraticForm as QuadraticForm
    from problems.data.rules import Rules as Rules
    from problems.data.set_system import SetSystem as SetSystem
    from problems.data.weighted_formula import WeightedFormula as WeightedFormula
    from problems.errors import InputError as InputError
    from problems.formats import Source as Source
    from problems.forms.reduction import Reduction as Reduction
    from problems.instance import Instance as Instance
    from problems.kernels.compiled import (
        Scalars as Scalars,
        compiled as compiled,
        read_only as read_only,
    )
    from problems.kernels.lanes import lane_array as lane_array
    from problems.problem import Problem as Problem, Subset as Subset

HOMES = {
    "Formula": "problems.data.formula",
    "Graph": "problems.data.graph",
    "Items": "problems.data.items",
    "QuadraticForm": "problems.data.quadratic_form",
    "SetSystem": "problems.data.set_system",
    "WeightedFormula": "problems.data.weighted_formula",
    "ValuedSets": "problems.data.coverage",
    "Distances": "problems.data.distances",
    "Facilities": "problems.data.facilities",
    "LinearProgram": "problems.data.program",
    "Rules": "problems.data.rules",
    "Reduction": "problems.forms.reduction",
    "InputError": "problems.errors",
    "Source": "problems.formats",
    "Instance": "problems.instance",
    **dict.fromkeys(["Scalars", "compiled", "read_only"], "problems.kernels.compiled"),
    "lane_array": "problems.kernels.lanes",
    **dict.fromkeys(["Problem", "Subset"], "problems.problem"),
}
__all__ = list(HOMES)
__getattr__, __dir__ = front_door(__name__, HOMES)

sys.meta_path.insert(0, FormerPaths())
