"""The compact table that ends a sweep."""

import sys
import textwrap
from collections.abc import Callable, Collection, Iterator

from rich.cells import cell_len, chop_cells

from runner.analysis.blocks import Block, Row, arrange
from runner.analysis.sample import Sample
from runner.paper.agreement import agreement_sentence, agreements
from runner.report import answer, wording
from runner.report.findings import Findings
from runner.text import counted, printable

WIDTH = 80
_WIDEST_NAME = 22
_WIDEST_HEADING = 28
_MOST_ROWS = 100
_GAP = "  "


def print_summary(findings: Findings, cell_ids: Collection[str] | None = None) -> None:
    """Print the given cells, or all, and then the report's answer, within 80 columns."""
    for line in summary_lines(findings, cell_ids):
        print(line)


def summary_lines(findings: Findings, cell_ids: Collection[str] | None) -> Iterator[str]:
    blocks, notes = findings.blocks, []
    wanted = set(cell_ids or ())
    if cell_ids is not None and any(s.cell.cell_id not in wanted for s in findings.counted):
        own = (sample for sample in findings.counted if sample.cell.cell_id in wanted)
        blocks = arrange(own, findings.view.cost, findings.view)
        notes.append("What follows also covers the folder's earlier sweeps, as the report does.")
    for block in blocks:
        yield from _block_lines(block)
    if compared := agreements(blocks):
        notes.insert(0, agreement_sentence(compared))
    # The alarms come last, where a terminal is read first.
    for paragraph in [*notes, *answer.paragraphs(findings), *answer.alarms(findings)]:
        yield ""
        yield from _wrap(paragraph, WIDTH)


def _block_lines(block: Block) -> Iterator[str]:
    rows = block.rows[:_MOST_ROWS]
    runs = counted(block.runs, "run")
    yield ""
    yield from _wrap(f"{wording.description(block)}: {runs} a cell", WIDTH)

    shown = {row: wording.objectives_of(row) for row in rows}

    def out_of(count: int, sample: Sample) -> str:
        return wording.out_of(count, sample.runs, block.runs)

    def speed(row: Row, sample: Sample) -> tuple[str, str]:
        if block.cost == "seconds":
            return out_of(sample.successes, sample), wording.significant(
                sample.spent("seconds").mean()
            )
        return out_of(sample.successes, sample), wording.compact(sample.mean_evaluations)

    def quality(row: Row, sample: Sample) -> tuple[str, str]:
        mean = "-" if sample.mean_objective is None else shown[row](sample.mean_objective)
        return out_of(sample.feasible_runs, sample), mean

    if with_target := [row for row in rows if row.has_target]:
        yield f"Successes and mean {wording.COSTS[block.cost]}:"
        yield from _table(block, with_target, speed)
    if unreached := [row for row in rows if not row.reached or row.cell.optimum is None]:
        if with_target:
            yield ""
        objective = wording.objective_and_direction(block)
        yield from _wrap(f"Feasible runs and their mean {objective}:", WIDTH)
        yield from _table(block, unreached, quality)
    if left := len(block.rows) - len(rows):
        yield f"... and {counted(left, 'more instance')}, in summary.csv."


def _table(
    block: Block, rows: list[Row], figures: Callable[[Row, Sample], tuple[str, str]]
) -> Iterator[str]:
    """Columns that do not fit go into further panels, below."""
    names = [_shown(row.label) for row in rows]
    name_width = max([8, *(cell_len(name) for name in names if cell_len(name) <= _WIDEST_NAME)])
    panels: list[list[tuple[list[str], list[str]]]] = []
    used = WIDTH
    for variant in block.variants:
        pairs = [figures(r, r.samples[variant]) if variant in r.samples else None for r in rows]
        heading, entries = _column(variant.label, pairs)
        width = len(_GAP + entries[0])
        if used + width > WIDTH:
            panels.append([])
            used = name_width
        panels[-1].append((heading, entries))
        used += width
    for i, panel in enumerate(panels):
        if i:
            yield ""
        yield from _panel(names, name_width, panel)


def _column(label: str, pairs: list[tuple[str, str] | None]) -> tuple[list[str], list[str]]:
    """The lines of a heading and the entries below it, all of one width."""
    left, right = (max((len(pair[i]) for pair in pairs if pair), default=0) for i in (0, 1))
    entries = [f"{pair[0]:>{left}} {pair[1]:>{right}}" if pair else "" for pair in pairs]
    longest_word = max(map(cell_len, _shown(label).split()), default=0)
    width = max(left + 1 + right, min(longest_word, _WIDEST_HEADING))
    heading = [" " * (width - cell_len(line)) + line for line in _wrap(label, width)]
    return heading, [entry.rjust(width) for entry in entries]


def _panel(
    names: list[str], name_width: int, columns: list[tuple[list[str], list[str]]]
) -> Iterator[str]:
    def line(name: str, entries: list[str]) -> str:
        return _GAP.join([name + " " * (name_width - cell_len(name)), *entries]).rstrip()

    for i in range(max(len(heading) for heading, _ in columns)):
        parts = [head[i] if i < len(head) else " " * len(below[0]) for head, below in columns]
        yield line("" if i else "instance", parts)
    yield "-" * (name_width + sum(len(_GAP + entries[0]) for _, entries in columns))
    for i, name in enumerate(names):
        # Long names often differ only in the part that shortening would drop.
        if own_line := cell_len(name) > name_width:
            yield from chop_cells(name, WIDTH)
        yield line("" if own_line else name, [entries[i] for _, entries in columns])


def _wrap(text: str, width: int) -> list[str]:
    lines = textwrap.wrap(_shown(text), width, break_on_hyphens=False)
    return [piece for line in lines for piece in chop_cells(line, width)]


def _shown(text: str) -> str:
    """Text that the terminal can encode and will not take for a command."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return printable(text).encode(encoding, "backslashreplace").decode(encoding)
