"""Clause weighting for weighted partial MaxSAT, after SATLike and NuWLS."""

from dataclasses import dataclass
from typing import NamedTuple

from algorithms import Descent, Run, Specialist, compiled
from algorithms.parameters import is_number, require_count
from algorithms.specialists.formulas.priced_clauses import PricedClauses, new_priced_clauses
from algorithms.specialists.formulas.weighted_scores import HARD, SOFT
from problems import InputError
from problems.forms import WeightedClauses
from problems.kernels.words import item_at

_SAMPLES = 50
_LEAST_CUT = 0.05
"""Lowering the weights takes long, so smaller cuts are saved up."""
_MOST = {"hard_step": 1000, "soft_step": 1000, "decay": 0.5, "noise": 1}


@compiled
class Style(NamedTuple):
    hard_step: float
    soft_step: float
    decay: float
    noise: float


@compiled
def weigh(priced: PricedClauses, run: Run, style: Style, stagnation: int) -> None:
    """Descend from the run's state, with the weights as they stand."""
    clauses = priced.clauses
    priced.begin(run)
    hard_rise = 1 + int(style.hard_step * priced.mean_weight)
    cut = 0.0
    while priced.incumbent.goes_on(run, stagnation):
        variable = clauses.best_improving(_SAMPLES, run.random)
        if variable < 0:
            tier = HARD if clauses.false_count(HARD) else SOFT
            for rank in range(clauses.false_count(tier) if tier == HARD or style.soft_step else 0):
                clause = clauses.false_clause(tier, rank)
                soft_rise = int(style.soft_step * item_at(clauses.base_weights, clause))
                clauses.raise_weight(clause, hard_rise if tier == HARD else soft_rise)
            cut += style.decay * (tier == SOFT)
            if cut >= _LEAST_CUT:
                clauses.lower_weights(cut)
                cut = 0.0
            if run.random.uniform() > style.noise:
                priced.incumbent.pause(run)
                continue
            clause = clauses.false_clause(tier, run.random.below(clauses.false_count(tier)))
            variable = clauses.best_in(clause, -1)
        priced.flip(run, variable)
    priced.incumbent.go_back(run)


@compiled
class _Weighting(NamedTuple):
    priced: PricedClauses
    style: Style
    stagnation: int

    def descend(self, run: Run) -> None:
        self.priced.clauses.forget_weights()
        self.priced.favour_hard_clauses()
        weigh(self.priced, run, self.style, self.stagnation)


@dataclass(frozen=True)
class MaxSatWeighting(Specialist, Descent):
    needs = WeightedClauses

    hard_step: float = 0.1
    """What a false hard clause gains at a local optimum, in mean weights of a soft clause."""
    soft_step: float | None = None
    """What a false soft clause gains at a feasible local optimum, in its own weights.

    None is 0 if there are hard clauses, and 0.3 if not."""
    decay: float | None = None
    """The share of all gains that is lost there. None is 0.001 with hard clauses, else 0.05."""
    noise: float = 1.0
    """The chance that a false clause is mended by force at a local optimum."""
    stagnation: int = 10**7
    """End the descent after this many moves in a row that don't beat its best."""

    def __post_init__(self) -> None:
        for name, most in _MOST.items():
            value = getattr(self, name)
            if value is None and name in ("soft_step", "decay"):
                continue
            if not (is_number(value) and 0 <= value <= most):
                raise InputError(f"{name} must be a number from 0 to {most}, not {value!r}.")
            object.__setattr__(self, name, float(value))
        require_count(self, "stagnation", least=1)

    def descent(self, n: int) -> _Weighting:
        soft_step, decay = (0.0, 0.001) if self.problem.clauses.is_hard.any() else (0.3, 0.05)
        style = Style(
            self.hard_step,
            soft_step if self.soft_step is None else self.soft_step,
            decay if self.decay is None else self.decay,
            self.noise,
        )
        return _Weighting(new_priced_clauses(self.problem), style, self.stagnation)
