"""Exactly what was run."""

from runner.analysis.blocks import Block
from runner.report.tables.table import MOST_ROWS, Table, plain


def parameters_table(blocks: list[Block]) -> Table:
    rows = dict.fromkeys(
        (block.title, variant.label, sample.cell.params, sample.cell.algorithm_revision)
        for block in blocks
        for row in block.rows
        for variant, sample in row.samples.items()
    )
    keys = ["problem", "algorithm", "parameters", "revision"]
    return Table("The parameters of each algorithm.", keys, [], [plain(*row) for row in rows])


def instances_table(blocks: list[Block]) -> Table:
    rows = [
        plain(
            block.title,
            block.cell.problem_params,
            block.cell.problem_revision,
            row.label,
            row.cell.instance_hash,
        )
        for block in blocks
        for row in block.rows[:MOST_ROWS]
    ]
    keys = ["problem", "parameters", "revision", "instance", "SHA-256 of its content"]
    return Table("The content of each instance in the tables.", keys, [], rows)
