"""Row weighting for 0/1 programs, after NuPBO and Feasibility Jump, with Lagrange multipliers."""

from dataclasses import dataclass
from typing import NamedTuple

from algorithms import Run, Specialist, compiled, require_count
from algorithms.specialists.programs.candidates import Candidates, new_candidates
from algorithms.specialists.programs.incumbent import Incumbent, new_incumbent
from algorithms.specialists.programs.weighted_rows import WeightedRows, new_weighted_rows
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.forms import LinearRows

_FAVOUR = 4
"""How many times as patient a round is in the style that found the incumbent."""
_LONGEST_PATIENCE = 2**40


@compiled
class Style(NamedTuple):
    knapsack_rate: float
    equality_rate: float
    """What the multiplier of such a row gains for each unit that its weight does."""
    first_price: float
    price_step: float
    """The price is the weight of the objective. Without a step, the cost is capped instead."""
    makes_pairs: bool


_STYLES = (
    Style(0.0, 0.0, 0.0, 0.3, False),
    Style(3.0, 3.0, 300.0, 0.1, True),
    Style(2.0, 3.0, 0.0, 0.0, False),
    Style(20.0, 20.0, 1000.0, 0.1, False),
    Style(1.0, 4.0, 30.0, 1.0, False),
)
_PLAIN_STYLES = tuple(Style(0.0, 0.0, 0.0, step, False) for step in (0.3, 0.0, 1.0, 0.03, 0.1))
"""For a model with no row that gets a multiplier. As they are as many, no more is compiled."""


@compiled
class _Search(NamedTuple):
    rows: WeightedRows
    candidates: Candidates
    incumbent: Incumbent
    styles: tuple[Style, ...]
    patience: int

    def search(self, run: Run) -> None:
        self.incumbent.begin(run, self.rows)
        self.candidates.reset()
        patience, favourite, turn = self.patience, -1, 0
        while not run.over():
            length = patience * (_FAVOUR if turn == favourite else 1)
            if self._improves_in_round(run, self.styles[turn], length):
                favourite = turn
            turn = (turn + 1) % len(self.styles)
            if turn == 0:
                patience = min(2 * patience, _LONGEST_PATIENCE)

    def _improves_in_round(self, run: Run, style: Style, patience: int) -> bool:
        """Walk from the incumbent, with fresh weights, until so many steps bring nothing."""
        rows, incumbent = self.rows, self.incumbent
        rows.set_rates(style.knapsack_rate, style.equality_rate)
        incumbent.go_back(rows)
        self.candidates.set_price(style.first_price, style.price_step == 0)
        idle, has_improved, owes_partner = 0, False, False
        while idle < patience and not run.over():
            variable, was_forced = self._choose(run, style, owes_partner)
            owes_partner = was_forced and style.makes_pairs
            if variable >= 0:
                incumbent.flip(rows, variable)
                self.candidates.forbid(variable, run.random)
            idle += 1
            if incumbent.offer(rows):
                idle, has_improved = 0, True
            incumbent.report(run, rows)
        return has_improved

    def _choose(self, run: Run, style: Style, owes_partner: bool) -> tuple[int, bool]:
        """The variable to flip, or -1, and whether a local optimum forced that flip."""
        rows, candidates, is_capped = self.rows, self.candidates, style.price_step == 0
        is_too_costly = rows.state.cost >= self.incumbent.state.cost
        violated = rows.violated.size()
        candidates.next_step()
        is_stuck = is_capped and not is_too_costly
        if not (is_capped or owes_partner):
            if candidates.sample_all(rows, run.random, style.equality_rate > 0):
                return candidates.best(), False
            is_stuck = True
            candidates.forget_best()
            candidates.raise_price(style.price_step if is_too_costly else 0.0)
        if is_stuck:
            rows.raise_violated()
        if violated and (is_stuck or owes_partner):
            # The last row is the one that broke last, most likely by the first flip of the pair.
            place = violated - 1 if owes_partner else run.random.below(violated)
            candidates.sample_row(rows, run.random, rows.violated.members[place])
        else:
            candidates.sample_costly(rows, run.random)
        return candidates.best(), is_stuck


@dataclass(frozen=True)
class ProgramWeighting(Specialist):
    needs = LinearRows
    starts_at_random = False

    patience: int = 1000
    """The first rounds end after this many steps without a new best, and one per four variables."""

    def __post_init__(self) -> None:
        require_count(self, "patience", least=1, most=_LONGEST_PATIENCE)

    def declines(self, problem: LinearRows) -> str | None:
        return problem.why_no_model()

    def honours(self, constraints: Constraints) -> bool:
        return not (constraints.include or constraints.exclude)

    def searcher(self, n: int) -> _Search:
        model, space = self.problem.linear_model(), space_of(self.constraints, n)
        if space.is_bounded:
            model = model.with_size_between(space.min_size, space.max_size)
        rows, incumbent = new_weighted_rows(model), new_incumbent(model, space)
        patience = self.patience + len(model.costs) // 4
        has_multipliers = ((rows.reaches > 1) | (rows.lower == rows.upper)).any()
        styles = _STYLES if has_multipliers else _PLAIN_STYLES
        return _Search(rows, new_candidates(model.costs), incumbent, styles, patience)
