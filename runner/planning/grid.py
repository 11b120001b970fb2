"""Expands a request into the cells of its grid."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from pathlib import Path

from algorithms.program.engine import require_time_limit
from algorithms.program.program import OutsideSolver
from algorithms.specialist import skip_reason, specialist_in, usable_forms
from problems.constraints import Constraints
from problems.errors import InputError
from runner.blame import blaming
from runner.console import say, some_of
from runner.plan import AlgorithmSpec, Cell, Plan, ProblemInstance
from runner.planning.algorithms import build_algorithms, count_variants
from runner.planning.constraints import constrained
from runner.planning.instances import instances_for
from runner.planning.optima import read_optima
from runner.planning.problems import ProblemBuilder
from runner.request.component import shown_name
from runner.request.keys import filled
from runner.request.request import ProblemRequest, Request
from runner.request.values import limit_cells

_Tell = Callable[[str], None]


def check_request(
    request: Request, tell: _Tell = say
) -> list[tuple[ProblemRequest, ProblemBuilder, list[AlgorithmSpec]]]:
    """Check and build all that needs no instance to be read or downloaded."""
    checked = []
    for own in request.problems:
        builder = ProblemBuilder(own)
        builder.check()
        _count_cells(own, builder, 1)
        specs = build_algorithms(own.algorithms)
        for spec in specs:
            if isinstance(spec.built, OutsideSolver):
                require_time_limit(spec.name, all(rules.is_timed for rules in own.rules))
        checked.append((own, builder, specs))
    _check_focus(request.focus, [spec for _, _, specs in checked for spec in specs])
    for note in request.notes:
        tell(note)
    return checked


def plan_sweep(request: Request, tell: _Tell = say) -> Plan:
    checked = check_request(request, tell)
    optima = {repr(own.optima): read_optima(own.optima) for own in request.problems}

    cells: list[Cell] = []
    left_out: dict[str, str] = {}
    advice: dict[str, None] = {}
    skipped = _SkippedPairs()
    for own, builder, specs in checked:
        found = instances_for(own)
        _count_cells(own, builder, len(found.instances), before=len(cells))
        if found.left_out:
            left_out |= found.left_out
            advice[found.advice()] = None
        for note in builder.notes(found.instances):
            tell(note)
        instances = builder.build_distinct(found.instances, optima[repr(own.optima)], tell)
        tasks = _under_constraints(instances, own, tell)
        grid = (
            Cell(instance, spec, rules, own.seeds, constraints)
            for (instance, constraints), rules, spec in product(tasks, own.rules, specs)
        )
        cells += filter(skipped.admits, grid)
    advice |= dict.fromkeys(skipped.notes())
    if not cells:
        raise InputError("\n".join(["There is nothing to run.", *advice]))
    for note in advice:
        tell(note)
    _check_focus(request.focus, [cell.algorithm for cell in cells])
    for stated in optima.values():
        for note in stated.review(request.typed_optima, list(left_out)):
            tell(note)

    return filled(
        Plan,
        vars(request),
        cells=tuple(cells),
        plugins=_importable([file for cell in cells for file in cell.files]),
        left_out=left_out,
        focus=request.focus and shown_name(request.focus),
    )


def _count_cells(
    request: ProblemRequest, builder: ProblemBuilder, instances: int, before: int = 0
) -> None:
    axes = {
        "instances": instances,
        "settings of the problem": len(builder.points),
        "sets of constraints": len(request.constraints),
        "limits and protocols": len(request.rules),
        "variants of the algorithms": count_variants(request.algorithms),
    }
    limit_cells(axes, before)


class _SkippedPairs:
    """The pairs of an algorithm and an instance that a grid leaves out, each with its reason."""

    def __init__(self) -> None:
        self._places: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def admits(self, cell: Cell) -> bool:
        instance, spec = cell.instance, cell.algorithm
        with blaming(cell.files, f"asking whether {spec.name} takes {instance.instance_name}"):
            reason = skip_reason(spec.built, instance.problem, cell.constraints)
        if reason is not None:
            specialist = specialist_in(spec.built)
            is_for_all = specialist and not usable_forms(specialist, instance.problem)
            place = instance.problem_name if is_for_all else instance.instance_name
            self._places[spec.name, reason][place] = None
        return reason is None

    def notes(self) -> list[str]:
        """One note for all of them, or none."""
        skipped = [
            f"{name} on {some_of(list(places))} ({reason})"
            for (name, reason), places in self._places.items()
        ]
        return [f"Skipped, as they don't fit: {'; '.join(skipped)}."] if skipped else []


def _check_focus(focus: str | None, specs: Sequence[AlgorithmSpec]) -> None:
    names = list(dict.fromkeys(spec.name for spec in specs))
    if focus is not None and shown_name(focus) not in names:
        raise InputError(f"focus={focus} must name an algorithm that runs: {', '.join(names)}.")


def _under_constraints(
    instances: Sequence[ProblemInstance], request: ProblemRequest, tell: _Tell
) -> Iterator[tuple[ProblemInstance, Constraints]]:
    """Each instance under each distinct set of constraints."""
    dropped: dict[str, None] = {}
    for instance in instances:
        pairs = (constrained(instance, stated) for stated in request.constraints)
        for pair in {pair[1]: pair for pair in pairs}.values():
            if pair[0].optimum != instance.optimum:
                dropped[instance.instance_name] = None
            yield pair
    if dropped:
        tell(
            f"The known optimum of {some_of(list(dropped))} does not hold under constraints, and "
            "is left out. To set a target, add optima.NAME=VALUE."
        )


def _importable(files: Sequence[Path]) -> tuple[Path, ...]:
    by_stem: dict[str, Path] = {}
    for file in files:
        if by_stem.setdefault(file.stem, file) != file:
            raise InputError(f"{file} and {by_stem[file.stem]} have one name. Rename either.")
    return tuple(by_stem.values())
