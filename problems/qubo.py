"""Quadratic unconstrained binary optimisation: the least, or the greatest, x'Qx."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any, ClassVar

from problems.constraints.space import Space
from problems.data.effective_instances import with_optimum_for
from problems.data.quadratic_form import QuadraticForm
from problems.data.stated_form import StatedForm
from problems.data.whole_numbers import scaled_cost
from problems.forms import Quadratic
from problems.forms.form import Restriction
from problems.instance import Instance
from problems.kernels.flip_gains import FlipGainKernels
from problems.problem import Kernel, Subset
from problems.sources.generators import Generators
from problems.sources.generators.random_quadratics import random_qubo


class Qubo(Quadratic):
    data_type: ClassVar[type] = QuadraticForm
    generators: ClassVar[Generators] = MappingProxyType({"random_qubo": random_qubo})
    objective_name = "value"
    file_formats = ("biqmac",)

    def __init__(self, form: QuadraticForm, maximise: bool = False) -> None:
        self.maximise = maximise
        self.form = form.negated() if maximise else form
        """U, which is minimised whichever way the objective goes."""
        self.n = form.n
        self._sign = -1 if maximise else 1
        self._kernels = FlipGainKernels(self.form)

    @classmethod
    def effective_instance(cls, instance: Instance, parameters: Mapping[str, Any]) -> Instance:
        return with_optimum_for(instance, "maximise", parameters.get("maximise") or None)

    @property
    def _offset(self) -> int:
        return self.form.offset if isinstance(self.form, StatedForm) else 0

    def utility(self, subset: Subset) -> int:
        return self.form.value(subset)

    def objective(self, subset: Subset) -> float:
        value = self._sign * self.utility(subset) + self._offset
        return value if self.form.scale == 1 else value / self.form.scale

    def target(self, optimum: float) -> int:
        units = math.floor(scaled_cost(self._sign * optimum, self.form.scale))
        return units - self._sign * self._offset

    def restrictions(self, space: Space, toll: int = 0) -> Iterator[Restriction]:
        left = self.form.left_open(space.included, space.is_free)
        form = Qubo(replace(left, linear=left.linear + toll))
        yield Restriction(form, self.form.value(space.included), space)

    def kernel(self, scans: bool) -> Kernel:
        return self._kernels.new()
