"""Elements that are to lie far apart."""

from typing import Any

from problems.data.distances import Distances
from problems.data.points import Points
from problems.forms.form import Form
from problems.kernels.compiled import read_only
from problems.kernels.distance_rows import MatrixRows, point_rows


class Dispersion(Form):
    """Every subset is feasible. U is minus the sum, or the least, of the members' distances."""

    family = "dispersions"

    distances: Distances
    takes_least: bool

    def rows(self) -> Any:
        """The distances, for compiled code."""
        source = self.distances.source
        is_points = isinstance(source, Points)
        return point_rows(source, source) if is_points else MatrixRows(read_only(source))  # type: ignore[arg-type]
