"""Two algorithms, tested against each other on each instance."""

from dataclasses import dataclass, replace

from runner.analysis.pairs import Match, Pair
from runner.analysis.statistics.intervals import percentile_interval, resampled_ratios
from runner.analysis.statistics.significance import (
    censored_signed_rank,
    holm,
    log_rank,
    signed_rank,
)


@dataclass(frozen=True)
class Comparison:
    """docs/statistics.md gives the meaning of each field."""

    problem: str
    setting: str
    protocol: str
    budget: int
    instance: str
    algorithm: str
    baseline: str
    pairs: int
    speedup: float | None = None
    speedup_low: float | None = None
    speedup_high: float | None = None
    speedup_bound: str | None = None
    mark: str | None = None
    p_better: float | None = None
    p_worse: float | None = None
    p_holm: float | None = None
    log_rank_z: float | None = None
    log_rank_p: float | None = None
    log_rank_p_holm: float | None = None
    objective_mark: str = "?"
    objective_p_better: float = 1.0
    objective_p_worse: float = 1.0
    objective_p_holm: float | None = None


def comparisons(pair: Pair) -> list[Comparison]:
    """One for each match. Together they are the family for Holm's correction."""
    tests = [_comparison(pair, match) for match in pair.matches]
    corrected = zip(
        tests,
        holm([test.p_holm for test in tests]),
        holm([test.log_rank_p for test in tests]),
        holm([test.objective_p_holm for test in tests]),
        strict=True,
    )
    return [
        replace(test, p_holm=signed, log_rank_p_holm=logged, objective_p_holm=objective)
        for test, signed, logged, objective in corrected
    ]


def _comparison(pair: Pair, match: Match) -> Comparison:
    """The comparison as a family of one."""
    ours, theirs = match.ours, match.theirs
    objectives = signed_rank(ours.cost, theirs.cost)
    by_objective = Comparison(
        **pair.block.columns,
        instance=match.row.label,
        algorithm=pair.algorithm.label,
        baseline=pair.baseline.label,
        pairs=ours.runs,
        objective_mark=objectives.mark,
        objective_p_better=objectives.p_better,
        objective_p_worse=objectives.p_worse,
        objective_p_holm=objectives.p_two_sided,
    )
    if not match.row.has_target:
        return by_objective
    runs = ours.evaluations, ours.solved, theirs.evaluations, theirs.solved
    test, (z, p) = censored_signed_rank(*runs), log_rank(*runs)
    low, high = (
        percentile_interval(resampled_ratios(theirs.evaluations, ours.evaluations))
        if ours.runs > 1
        else (None, None)
    )
    return replace(
        by_objective,
        speedup=match.speedup,
        speedup_low=low,
        speedup_high=high,
        speedup_bound=match.bound,
        mark=test.mark,
        p_better=test.p_better,
        p_worse=test.p_worse,
        p_holm=test.p_two_sided,
        log_rank_z=z,
        log_rank_p=p,
    )
