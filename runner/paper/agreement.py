"""Which cells agree with the paper."""

from collections.abc import Iterable
from dataclasses import dataclass

from runner.analysis.blocks import Block
from runner.analysis.sample import Sample
from runner.paper.published import RUNS, Published, published_for

_FACTOR = 2
_POINTS = 25
RULE = (
    f"A cell agrees if its mean evaluations are within a factor of {_FACTOR} of the paper's, "
    f"and its successes within {_POINTS} of {RUNS}."
)


@dataclass(frozen=True)
class Agreement:
    """A cell beside the paper's."""

    problem: str
    setting: str
    instance: str
    algorithm: str
    runs: int
    successes: int
    mean_evaluations: float
    published_successes: int
    published_mean_evaluations: int
    published_mark: str | None
    agrees: bool
    cell_id: str


def agreements(blocks: Iterable[Block]) -> list[Agreement]:
    """Compare with the paper each cell that has the paper's settings."""
    return [
        Agreement(
            problem=sample.cell.problem,
            setting=block.setting,
            instance=row.label,
            algorithm=variant.label,
            runs=sample.runs,
            successes=sample.successes,
            mean_evaluations=sample.mean_evaluations,
            published_successes=published.successes,
            published_mean_evaluations=published.mean_evaluations,
            published_mark=published.mark,
            agrees=_agrees(sample, published),
            cell_id=sample.cell.cell_id,
        )
        for block in blocks
        for row in block.rows
        for variant, sample in row.samples.items()
        if (published := published_for(sample.cell))
    ]


def agreement_sentence(cells: list[Agreement]) -> str:
    agreeing = sum(cell.agrees for cell in cells)
    # Rounded down, so that 94.96% does not pass for 95%.
    percent = 1000 * agreeing // len(cells) / 10
    sentence = f"{agreeing} of {len(cells)} cells agree with the paper ({percent:.1f}%)"
    if short := sum(cell.runs < RUNS for cell in cells):
        sentence += f"; {short} with fewer than {RUNS} runs"
    informative = [cell for cell in cells if cell.successes or cell.published_successes]
    if empty := len(cells) - len(informative):
        sentence += (
            f". Without the {empty} where neither has a success, "
            f"{sum(cell.agrees for cell in informative)} of {len(informative)} do"
        )
    return f"{sentence}. The rules that the paper leaves unstated were chosen to fit its tables."


def _agrees(sample: Sample, published: Published) -> bool:
    ratio = sample.mean_evaluations / published.mean_evaluations
    points_apart = abs(RUNS * sample.successes / sample.runs - published.successes)
    return 1 / _FACTOR <= ratio <= _FACTOR and points_apart <= _POINTS
