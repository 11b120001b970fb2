"""Two algorithms, tested against each other on each instance."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from runner.analysis.matches import Match
from runner.analysis.pairs import Pair
from runner.analysis.speedup import seed_interval, typical_speedup
from runner.analysis.statistics.significance import (
    censored_signed_rank,
    holm,
    log_rank,
    rank_sum,
    runs_needed,
    signed_rank,
    verdict,
)


@dataclass(frozen=True)
class Verdict:
    """The one test of a match, corrected for its family."""

    verdict: str
    verdict_p: float
    verdict_p_holm: float | None
    win_chance: float
    seeds_needed: int | None


Verdicts = dict[Pair, dict[Match, Verdict]]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Two algorithms on one instance. docs/statistics.md gives the meaning of each field."""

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
    objective_mark: str
    objective_p_better: float
    objective_p_worse: float
    objective_p_holm: float | None
    cost: str
    verdict: str
    verdict_p: float
    verdict_p_holm: float | None
    win_chance: float
    seeds_needed: int | None
    typical_speedup: float | None = None
    typical_low: float | None = None
    typical_high: float | None = None


@dataclass(frozen=True)
class Wins:
    """A pair's instances by their verdict."""

    problem: str
    setting: str
    protocol: str
    budget: int
    algorithm: str
    baseline: str
    cost: str
    better: int
    undecided: int
    worse: int


def verdicts(pairs: list[Pair]) -> Verdicts:
    """Test each match of each pair. All of them are one family for Holm's correction."""
    tests = {match: rank_sum(*match.standings()) for pair in pairs for match in pair.matches}
    others = _passed_over(pairs)
    corrected = dict(zip(tests, holm([test.p for test in tests.values()], others), strict=True))

    def of_match(match: Match) -> Verdict:
        test = tests[match]
        found = verdict(corrected[match], test.z > 0)
        family = len(tests) + others
        needed = runs_needed(match.ours.runs, test.z, family) if found == "undecided" else None
        return Verdict(found, test.p, corrected[match], (1 + match.lead) / 2, needed)

    return {pair: {match: of_match(match) for match in pair.matches} for pair in pairs}


def wins_of(family: Verdicts) -> dict[Pair, Wins]:
    counts = {pair: Counter(v.verdict for v in found.values()) for pair, found in family.items()}
    return {
        pair: Wins(**pair.columns, better=n["better"], undecided=n["undecided"], worse=n["worse"])
        for pair, n in counts.items()
    }


def comparisons(family: Verdicts) -> dict[Pair, dict[str, Comparison]]:
    """Add speed-ups and further tests to the verdicts, by pair and by the instance's label.

    Each of the further tests is corrected for the same family.
    """
    tests = [(p, _comparison(p, m, v)) for p, found in family.items() for m, v in found.items()]
    others = _passed_over(family)
    signed = holm([test.p_holm for _, test in tests], others)
    logged = holm([test.log_rank_p for _, test in tests], others)
    objective = holm([test.objective_p_holm for _, test in tests], others)
    by_pair: dict[Pair, dict[str, Comparison]] = {pair: {} for pair in family}
    for i, (pair, test) in enumerate(tests):
        by_pair[pair][test.instance] = replace(
            test, p_holm=signed[i], log_rank_p_holm=logged[i], objective_p_holm=objective[i]
        )
    return by_pair


def _passed_over(pairs: Iterable[Pair]) -> int:
    return round(sum(pair.passed_over * len(pair.matches) for pair in pairs))


def _comparison(pair: Pair, match: Match, found: Verdict) -> Comparison:
    """One match's comparison, whose further tests are not corrected yet."""
    # After unequal work, the objectives say nothing of the algorithms.
    runs = slice(0 if match.has_unlike_budgets else None)
    objectives = signed_rank(match.ours.loss[runs], match.theirs.loss[runs])
    return Comparison(
        **pair.columns,
        **vars(found),
        **(_speed_tests(match) if match.has_target else {}),
        **(_speedups(match) if match.has_success else {}),
        instance=match.row.label,
        pairs=match.ours.runs,
        objective_mark=objectives.mark,
        objective_p_better=objectives.p_better,
        objective_p_worse=objectives.p_worse,
        objective_p_holm=objectives.p_two_sided,
    )


def _speed_tests(match: Match) -> dict[str, Any]:
    ours, theirs = match.ours, match.theirs
    runs = ours.spent(match.cost), ours.solved, theirs.spent(match.cost), theirs.solved
    test, (z, p) = censored_signed_rank(*runs), log_rank(*runs)
    return {
        "speedup_bound": match.bound,
        "mark": test.mark,
        "p_better": test.p_better,
        "p_worse": test.p_worse,
        "p_holm": test.p_two_sided,
        "log_rank_z": z,
        "log_rank_p": p,
    }


def _speedups(match: Match) -> dict[str, Any]:
    low, high = seed_interval([match])
    typical, (typical_low, typical_high) = typical_speedup([match])
    return {
        "speedup": match.speedup,
        "speedup_low": low,
        "speedup_high": high,
        "typical_speedup": typical,
        "typical_low": typical_low,
        "typical_high": typical_high,
    }
