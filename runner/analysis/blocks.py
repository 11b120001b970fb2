"""Arrange samples into tables of instances by algorithms, within which all is comparable."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from runner.analysis.collecting import COLUMNS, collect_samples
from runner.analysis.labels import differences, flattened, natural_order, qualified
from runner.analysis.sample import CellKey, Sample
from runner.store.reading import read_batches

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


@dataclass(frozen=True, eq=False)
class Row:
    """One instance, with the samples of the variants that have run on it."""

    label: str
    samples: dict[Variant, Sample]

    @property
    def cell(self) -> CellKey:
        """Any of the row's cells, for what they say of the instance."""
        return next(iter(self.samples.values())).cell

    @property
    def has_target(self) -> bool:
        return self.cell.optimum is not None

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


def read_blocks(
    folder: str | PathLike[str], cell_ids: Collection[str] | None = None
) -> list[Block]:
    """The given cells of an output folder, or all, read a batch at a time."""
    samples = collect_samples(read_batches(Path(folder), COLUMNS))
    wanted = None if cell_ids is None else set(cell_ids)
    return arrange(s for s in samples if wanted is None or s.cell.cell_id in wanted)


def arrange(samples: Iterable[Sample]) -> list[Block]:
    """The order and the labels depend on the samples alone, not on the order they come in."""
    by_problem = grouped(sorted(samples, key=lambda s: s.cell.cell_id), lambda s: s.cell.problem)
    problems = sorted(by_problem, key=lambda name: _place(name, _FIRST_PROBLEMS))
    return [block for problem in problems for block in _blocks(by_problem[problem])]


def studies(blocks: Iterable[Block]) -> list[list[Block]]:
    """Blocks of different problems that an overall figure may combine."""
    return list(grouped(blocks, lambda block: (block.cell.protocol, block.setting)).values())


def grouped(things: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for thing in things:
        groups[key(thing)].append(thing)
    return dict(groups)


def _blocks(samples: list[Sample]) -> list[Block]:
    """The blocks of one problem. They share their labels of instances and variants."""
    cells = [sample.cell for sample in samples]
    settings = _labels(cells, _block_key, lambda cell: "", _block_settings)
    instances = _labels(cells, _row_key, lambda cell: cell.instance, _row_settings)
    algorithms = _labels(cells, _variant_key, lambda cell: cell.algorithm, _variant_settings)
    variants = {
        key: Variant(
            qualified(*algorithms[key]),
            cell.algorithm,
            cell.params,
            cell.base_algorithm,
            cell.algorithm_revision,
        )
        for key, cell in {_variant_key(cell): cell for cell in cells}.items()
    }
    samples.sort(key=lambda sample: _column_order(variants[_variant_key(sample.cell)]))

    blocks = []
    for key, of_block in grouped(samples, lambda sample: _block_key(sample.cell)).items():
        rows = [
            Row(qualified(*instances[subject]), {variants[_variant_key(s.cell)]: s for s in of_row})
            for subject, of_row in grouped(of_block, lambda s: _row_key(s.cell)).items()
        ]
        rows.sort(key=lambda row: natural_order(row.label))
        columns = dict.fromkeys(variants[_variant_key(sample.cell)] for sample in of_block)
        blocks.append(Block(settings[key][1], list(columns), rows))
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


def _block_key(cell: CellKey) -> Hashable:
    return cell.problem_params, cell.problem_revision, cell.protocol, cell.budget, cell.time_limit


def _block_settings(cell: CellKey) -> dict[str, Any]:
    return {
        **flattened(cell.problem_params),
        "protocol": cell.protocol,
        "budget": cell.budget,
        "time_limit": cell.time_limit,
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
