"""Arrange samples into tables of instances by algorithms, within which all is comparable."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, get_args

import numpy as np

from problems.errors import InputError
from runner.analysis.labels import differences, flattened, natural_order, qualified
from runner.analysis.sample import CellKey, Cost, Sample, is_users_revision, task_of, why_seconds
from runner.analysis.selection import matches
from runner.analysis.view import View
from runner.plan import UNLIMITED

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

# These come first, so that tables read like the paper's. All others follow by name.
_FIRST_PROBLEMS = ("sat", "max_clique", "knapsack", "vertex_cover")
_FIRST_SEARCHES = ("shc", "ts", "sa")


@dataclass(frozen=True)
class Variant:
    """An algorithm with one choice of parameters: a column."""

    label: str
    algorithm: str
    params: str
    base_algorithm: str | None
    revision: str
    cell: CellKey = field(compare=False)
    """Any of its cells."""

    def is_named(self, name: str) -> bool:
        """Whether this is its label, its algorithm, or the label that it had before a renaming."""
        is_renamed_so = self.label == name or self.label.startswith(f"{name} (")
        return is_renamed_so or matches(self.cell, "algorithm", name)

    @property
    def is_plugin(self) -> bool:
        return is_users_revision(self.revision)


@dataclass(frozen=True, eq=False)
class Row:
    """One instance, with the samples of the variants that have run on it."""

    label: str
    samples: dict[Variant, Sample]
    best_utility: float
    """Of the best run on the instance, under any protocol and limit."""
    best_known: float | None
    """The best of those runs' objectives and the stated optimum."""

    @property
    def cell(self) -> CellKey:
        """Any of the row's cells, for what they say of the instance."""
        return next(iter(self.samples.values())).cell

    @property
    def is_best_stated(self) -> bool:
        """Whether `best_known` is from a catalogue or the user. If not, it is the best found."""
        stated = [sample.best_stated for sample in self.samples.values()]
        return self.best_known is not None and self.best_known in stated

    @property
    def has_target(self) -> bool:
        return self.cell.optimum is not None or self.reached

    @cached_property
    def aimed(self) -> dict[Variant, Sample]:
        """The samples, with the best value found as their target if they have no other."""
        if self.has_target:
            return self.samples
        return {v: sample.aimed_at(self.best_utility) for v, sample in self.samples.items()}

    @property
    def reached(self) -> bool:
        """Whether any run reached the target. If none did, only objectives tell runs apart."""
        return any(sample.successes for sample in self.samples.values())


@dataclass(frozen=True, eq=False)
class Block:
    """One problem under one protocol, budget and time limit."""

    setting: str
    """What sets it apart from the other blocks of its problem, if there are any."""
    variants: list[Variant]
    rows: list[Row]
    chosen_cost: Cost | None

    @cached_property
    def why_seconds(self) -> str:
        return why_seconds(sample for row in self.rows for sample in row.samples.values())

    @property
    def cost(self) -> Cost:
        return self.chosen_cost or ("seconds" if self.why_seconds else "evaluations")

    @property
    def cell(self) -> CellKey:
        """Any of the block's cells, for what they say of the problem and the protocol."""
        return self.rows[0].cell

    @property
    def title(self) -> str:
        return qualified(self.cell.problem, self.setting)

    @property
    def columns(self) -> dict[str, Any]:
        """The columns that name the block in a table of results."""
        cell = self.cell
        return {
            "problem": cell.problem,
            "setting": self.setting,
            "protocol": cell.protocol,
            "budget": cell.budget,
        }

    @cached_property
    def runs(self) -> int:
        """The number of runs in its fullest cell."""
        return max(sample.runs for row in self.rows for sample in row.samples.values())


def arrange(
    samples: Iterable[Sample], cost: Cost | None = None, view: View | None = None
) -> list[Block]:
    """The order and the labels depend on the samples alone, not on the order they come in."""
    if cost not in (None, *get_args(Cost)):
        raise InputError.unknown("cost", str(cost), get_args(Cost))
    filled = sorted((sample for sample in samples if sample.runs), key=lambda s: s.cell.cell_id)
    by_problem = grouped(filled, lambda sample: sample.cell.problem)
    problems = sorted(by_problem, key=lambda name: _place(name, _FIRST_PROBLEMS))
    return [
        block
        for problem in problems
        for block in _blocks(by_problem[problem], cost, view or View())
    ]


def studies(blocks: Iterable[Block]) -> list[list[Block]]:
    """Blocks of different problems that an overall figure may combine."""
    return list(grouped(blocks, lambda block: (block.cell.protocol, block.setting)).values())


def grouped(things: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for thing in things:
        groups[key(thing)].append(thing)
    return dict(groups)


def _blocks(samples: list[Sample], cost: Cost | None, view: View) -> list[Block]:
    """The blocks of one problem. They share their labels of instances and variants."""
    cells = [sample.cell for sample in samples]
    settings = _labels(cells, _block_key, lambda cell: "", _block_settings)
    instances = _labels(cells, _row_key, lambda cell: view.name(cell, "instance"), _row_settings)
    algorithms = _labels(
        cells, _variant_key, lambda cell: view.name(cell, "algorithm"), _variant_settings
    )
    stored = _labels(cells, _variant_key, lambda cell: cell.algorithm, _variant_settings)
    # A variant keeps its settings in its label when all its siblings have been given names.
    algorithms |= {key: own for key, own in stored.items() if algorithms[key] == (own[0], "")}
    variants = {
        key: Variant(
            qualified(*algorithms[key]),
            cell.algorithm,
            cell.params,
            cell.base_algorithm,
            cell.algorithm_revision,
            cell,
        )
        for key, cell in {_variant_key(cell): cell for cell in cells}.items()
    }
    samples.sort(key=lambda sample: _column_order(variants[_variant_key(sample.cell)]))
    samples.sort(key=lambda sample: view.place(sample.cell, "algorithm"))

    bests = {task: _best(of_task) for task, of_task in grouped(samples, task_of).items()}
    blocks = []
    for key, of_block in grouped(samples, lambda sample: _block_key(sample.cell)).items():
        rows = [
            Row(
                qualified(*instances[subject]),
                {variants[_variant_key(s.cell)]: s for s in of_row},
                *bests[task_of(of_row[0])],
            )
            for subject, of_row in grouped(of_block, lambda s: _row_key(s.cell)).items()
        ]
        rows.sort(key=lambda row: (view.place(row.cell, "instance"), natural_order(row.label)))
        columns = dict.fromkeys(variants[_variant_key(sample.cell)] for sample in of_block)
        blocks.append(Block(settings[key][1], list(columns), rows, cost))
    return sorted(blocks, key=lambda block: natural_order(block.setting))


def _labels(
    cells: list[CellKey],
    key: Callable[[CellKey], Hashable],
    name: Callable[[CellKey], str],
    settings: Callable[[CellKey], dict[str, Any]],
) -> dict[Hashable, tuple[str, str]]:
    """For each key: its name, and how it differs from the other keys of that name."""
    labels = {}
    for shared_name, namesakes in grouped({key(c): c for c in cells}.values(), name).items():
        told_apart = differences([settings(cell) for cell in namesakes])
        for cell, difference in zip(namesakes, told_apart, strict=True):
            # Equal values can be spelled in two ways, as 5 and 5.0 are.
            if told_apart.count(difference) > 1:
                difference = ", ".join(filter(None, [difference, f"cell={cell.cell_id[:8]}"]))
            labels[key(cell)] = shared_name, difference
    return labels


def _best(samples: list[Sample]) -> tuple[float, float | None]:
    values = [v for s in samples for v in (s.best_objective, s.best_stated) if v is not None]
    best = max if samples[0].cell.maximise else min
    utilities = np.concatenate([s.best_utility for s in samples])
    feasible = np.concatenate([s.feasible for s in samples])
    lowest = utilities[feasible] if feasible.any() else utilities  # As `Verdict.rank` has it.
    return float(lowest.min()), best(values, default=None)


def _block_key(cell: CellKey) -> Hashable:
    return cell.problem_params, cell.constraints, cell.problem_revision, cell.rules


def _block_settings(cell: CellKey) -> dict[str, Any]:
    return {
        **flattened(cell.problem_params),
        **flattened(f'{{"constraints": {cell.constraints or "{}"}}}'),
        **vars(cell.rules),
        "budget": cell.budget if cell.budget < UNLIMITED else None,
        "revision": cell.problem_revision,
    }


def _row_key(cell: CellKey) -> Hashable:
    return cell.instance_hash, cell.optimum


def _row_settings(cell: CellKey) -> dict[str, Any]:
    return {"content": cell.instance_hash, "optimum": cell.optimum}


def _variant_key(cell: CellKey) -> Hashable:
    return cell.algorithm, cell.params, cell.algorithm_revision


def _variant_settings(cell: CellKey) -> dict[str, Any]:
    return {**flattened(cell.params), "revision": cell.algorithm_revision}


def _column_order(variant: Variant) -> tuple[Any, ...]:
    """Each search is followed by its wrappers."""
    family = _place(variant.base_algorithm or variant.algorithm, _FIRST_SEARCHES)
    return family, variant.base_algorithm is not None, natural_order(variant.label)


def _place(name: str, first: Sequence[str]) -> tuple[Any, ...]:
    return first.index(name) if name in first else len(first), natural_order(name)
