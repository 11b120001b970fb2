"""Forms: the structures that specialists, exact solvers and instance writers work on.

A standard problem, such as `SetCover`, has its form as a base class. Any other problem gets one by
stating itself as a standard problem, in `Problem.standard_forms`.
"""

from problems.forms.clauses import Clauses, WeightedClauses
from problems.forms.conflict_graph import ConflictGraph
from problems.forms.coverage import Coverage
from problems.forms.dispersion import Dispersion
from problems.forms.facilities import Location
from problems.forms.form import Form
from problems.forms.knapsacks import Knapsacks
from problems.forms.linear_rows import LinearRows
from problems.forms.quadratic import Quadratic
from problems.forms.sets import Cover, Partition

__all__ = [
    "Clauses",
    "ConflictGraph",
    "Cover",
    "Coverage",
    "Dispersion",
    "Form",
    "Knapsacks",
    "LinearRows",
    "Location",
    "Partition",
    "Quadratic",
    "WeightedClauses",
]
