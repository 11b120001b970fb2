from dataclasses import dataclass

from algorithms import Descent, Specialist
from algorithms.specialists.probsat import ProbSat
from problems.qubo import Qubo
from problems.sat import Sat


def sampling(run, rate=0.5, sizes=(1, 2)):
    while True:
        run.score(run.rng.random(run.n) < rate)


class Diagonal:
    def __init__(self, linear):
        self.linear = linear

    def descend(self, run):
        run.start_from(self.linear < 0)


@dataclass(frozen=True)
class DiagonalOnly(Specialist, Descent):
    serves = (Qubo,)

    def descent(self, n):
        return Diagonal(self.problem.form.linear)


class OwnSat(Sat):
    @classmethod
    def posed(cls, instance, parameters):
        from dataclasses import replace

        return replace(super().posed(instance, parameters), optimum=1)


@dataclass(frozen=True)
class OwnWalk(ProbSat):
    serves = (OwnSat,)
