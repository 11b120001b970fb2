"""The table that the user designs: chosen columns, groups of instances, totals and winners."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import stdev

from runner.analysis.blocks import Block, Row, grouped
from runner.analysis.merits import DEFAULT_MERITS, MERITS, Merit
from runner.analysis.sample import Sample
from runner.analysis.selection import matches
from runner.analysis.view import View
from runner.report import wording
from runner.report.tables.best_values import BestValues
from runner.report.tables.table import Entry, Table, blank, plain
from runner.text import counted

_DAGGER = "\N{DAGGER}"


@dataclass(frozen=True)
class _Figure:
    value: float | None
    rank: tuple[float, ...] = ()
    """The lowest wins. Empty if it cannot."""
    spread: float | None = None
    is_partial: bool = False


_Line = dict[str, list[_Figure | None]]
"""By column, a figure for each algorithm. None where one has not run."""


def designed_table(block: Block, view: View) -> Table:
    headings = {key: view.columns.get(key) or MERITS[key].heading for key in view.columns}
    headings = headings or {key: MERITS[key].heading for key in DEFAULT_MERITS}
    lines = {row: _line(block, row, list(headings)) for row in block.rows}
    best, groups = BestValues(block.rows), _groups(block.rows, view)
    rows: list[list[Entry]] = []
    for name, members in groups.items():
        own = [lines[row] for row in members]
        if view.collapse:
            rows.append(plain(name or "all", len(own)) + _total("mean", own))
            continue
        if name:
            rows.append([Entry(name, "heading"), *blank(2 + len(headings) * len(block.variants))])
        rows += [_of_instance(row, lines[row], best) for row in members]
        rows += _totals(view.totals, own, "", 2) if len(groups) > 1 else []
    prefix, keys = (
        "overall " * (len(groups) > 1),
        ["instances"] if view.collapse else ["n", best.heading],
    )
    rows += _totals(view.totals, list(lines.values()), prefix, len(keys))
    caption = _caption(block, headings, rows) + best.note * (not view.collapse)
    return Table(
        view.caption or caption,
        ["group" if view.collapse else "instance"],
        [("", keys), *((variant.label, list(headings.values())) for variant in block.variants)],
        rows,
        shared_groups=1,
    )


def _of_instance(row: Row, line: _Line, best: BestValues) -> list[Entry]:
    """All its objectives get one precision, so that none seems to pass the best value."""
    columns = (line[key] for key in line if MERITS[key].kind == "objective")
    figures = [each for column in columns for each in column if each and each.value is not None]
    spread_to = (each.value and each.value + (each.spread or 0) for each in figures)
    shown = wording.objectives_of(row, *(each.value for each in figures), *spread_to)
    return plain(row.label, f"{row.cell.n:,}", best.text(row, shown)) + _entries(line, shown)


def _groups(rows: list[Row], view: View) -> dict[str, list[Row]]:
    if view.groups == "size":
        return grouped(sorted(rows, key=lambda row: row.cell.n), lambda row: f"n = {row.cell.n:,}")
    if view.groups == "family":
        return grouped(rows, lambda row: re.split(r"(?<=.)[\d:]", row.label)[0].rstrip("_-. "))
    named = view.groups if isinstance(view.groups, dict) else {}

    def group_of(row: Row) -> str:
        for name, patterns in named.items():
            if any(p == row.label or matches(row.cell, "instance", p) for p in patterns):
                return name
        return "others" if named else ""

    found = grouped(rows, group_of)
    return {name: found[name] for name in (*named, *found) if name in found}


def _line(block: Block, row: Row, keys: list[str]) -> _Line:
    samples = [row.aimed.get(variant) for variant in block.variants]
    return {key: [_figure(key, s, row) if s else None for s in samples] for key in keys}


def _figure(key: str, sample: Sample, row: Row) -> _Figure:
    merit, sign = MERITS[key], -1 if sample.cell.maximise else 1
    sample = sample if merit.kind == "count" else sample.by_objective()
    if not (sample.feasible_runs or merit.kind == "count"):
        return _Figure(None)
    if (value := merit.of(sample, row.best_known)) is None:
        return _Figure(None)
    lacking = 1 - sample.feasible_runs / sample.runs if merit.needs_all_runs else 0
    rank = {
        "objective": (lacking, sign * value),
        "count": (-value / sample.runs,),
        "share": (lacking, value),
        "cost": (lacking, sign * (sample.mean_objective or 0), value),
    }[merit.kind]
    return _Figure(value, rank, _spread(sample) if key == "mean_sd" else None, lacking > 0)


def _spread(sample: Sample) -> float | None:
    objectives = sample.objective[sample.feasible].tolist()
    is_defined = len(objectives) > 1 and all(map(math.isfinite, objectives))
    return stdev(objectives) if is_defined else None


def _winners(merit: Merit, figures: Sequence[_Figure | None]) -> list[bool]:
    """Which of them share the best rank. Nobody wins with no success at all."""
    ranks = [
        each.rank if each and (each.value or merit.kind != "count") else () for each in figures
    ]
    left = [place for place, rank in enumerate(ranks) if rank]
    for step in range(max(map(len, ranks))):
        least = min((ranks[place][step] for place in left), default=0)
        left = [place for place in left if wording.are_level(ranks[place][step], least)]
    return [place in left for place in range(len(figures))]


def _entries(line: _Line, objectives: wording.Formatter | None = None) -> list[Entry]:
    """The figures as text, algorithm by algorithm."""
    columns = []
    for key, figures in line.items():
        texts, winners = _texts(MERITS[key], figures, objectives), _winners(MERITS[key], figures)
        columns.append([Entry(t, "best" * won) for t, won in zip(texts, winners, strict=True)])
    return [entry for of_algorithm in zip(*columns, strict=True) for entry in of_algorithm]


def _texts(
    merit: Merit, figures: Sequence[_Figure | None], objectives: wording.Formatter | None
) -> Iterator[str]:
    scale, unit = (100, "%") if merit.kind == "share" else (1, "")
    values = [each.value * scale for each in figures if each and each.value is not None]
    if merit.kind == "objective":
        shown = objectives or wording.telling_apart(values)
    else:
        shown = wording.telling_apart(values, 3)
    for each in figures:
        if each is None or each.value is None:
            yield wording.NOTHING if each else ""
            continue
        spread = f" \N{PLUS-MINUS SIGN} {wording.objective(each.spread, 2)}"
        text = shown(each.value * scale) + unit + spread * (each.spread is not None)
        yield text + _DAGGER * each.is_partial


def _totals(kinds: Sequence[str], lines: list[_Line], prefix: str, gap: int) -> list[list[Entry]]:
    return [
        [Entry(prefix + kind, "" if place else "total"), *blank(gap), *_total(kind, lines)]
        for place, kind in enumerate(kinds)
    ]


def _total(kind: str, lines: list[_Line]) -> list[Entry]:
    if kind != "wins":
        columns = {key: zip(*(line[key] for line in lines), strict=True) for key in lines[0]}
        return _entries({key: [_pooled(kind, each) for each in columns[key]] for key in columns})
    counts = {}
    for key in lines[0]:
        won = zip(*(_winners(MERITS[key], line[key]) for line in lines), strict=True)
        counts[key] = list(map(sum, won))
    return [
        Entry(f"{own[place]:,}", "best" * (0 < own[place] == max(own)))
        for place in range(len(counts[key]))
        for own in counts.values()
    ]


def _pooled(kind: str, figures: Sequence[_Figure | None]) -> _Figure:
    """The mean or the sum. There is none with an instance missing, which could be the hardest."""
    known = [each for each in figures if each and each.value is not None]
    if len(known) < len(figures):
        return _Figure(None)
    total = sum(each.value or 0 for each in known)
    rank = tuple(map(sum, zip(*(each.rank for each in known), strict=True)))
    is_partial = any(each.is_partial for each in known)
    return _Figure(total if kind == "sum" else total / len(known), rank, None, is_partial)


def _caption(block: Block, headings: dict[str, str], rows: list[list[Entry]]) -> str:
    sentences = [
        f"{wording.description(block)}: {wording.objective_and_direction(block)} in "
        f"{counted(block.runs, 'run')}.",
        *(
            f"{text}: {MERITS[key].meaning}."
            for key, text in headings.items()
            if MERITS[key].meaning
        ),
        "Bold marks the best, perhaps by chance.",
    ]
    if any(entry.text.endswith(_DAGGER) for row in rows for entry in row[1:]):
        sentences.append(f"{_DAGGER} leaves out runs with no feasible answer, and ranks lower.")
    return " ".join(sentences)
