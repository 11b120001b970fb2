"""The study's questions: each runs its races, and gives tables and figures."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

import pyarrow as pa
from matplotlib.axes import Axes

from problems.errors import InputError
from runner.analysis.api import compare, wins
from runner.report.figures.sheet import Sheet, saved
from runner.report.figures.style import log_axis
from runner.study.prediction import PREDICTORS, Case, predict
from runner.study.races import Races
from runner.study.specialists import wrapped_specialists
from runner.study.speeds import as_rows, plot_speeds, speeds
from runner.study.traits import measure

_CONTROLS = ("unmirrored", "remasked", "duet", "uncrossed", "control")
_RIVALS = ("compset_shc", "ils", "p3")


def write_findings(output: Path, settings: Sequence[str]) -> str:
    """Run the study, write its figures and `findings.md`, and return that file's text."""
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError.at(output, None, f"cannot be made: {error.strerror}.") from error
    races = Races(output, settings)
    controlled = {descent: _run_controls(races, descent) for descent in ("shc", "ts")}
    parts = [*_why(races, controlled), *_where(races, controlled["shc"]), *_what_beats_it(races)]
    parts.append(_table("Speed of a wrapped specialist, in CPU time", wrapped_specialists(races)))
    text = "\n".join(parts)
    (output / "findings.md").write_text(text, encoding="utf-8")
    return text


def _run_controls(races: Races, descent: str) -> pa.Table:
    names = [descent, *(f"{wrapper}_{descent}" for wrapper in ("compset", *_CONTROLS))]
    return races.run(
        f"controls_{descent}", [descent], experiment="study", algorithms=names, focus=names[1]
    )


def _why(races: Races, controlled: dict[str, pa.Table]) -> Iterator[str]:
    for descent, runs in controlled.items():
        names = [*(f"{control}_{descent}" for control in _CONTROLS), descent]
        columns = {name: speeds(runs, name, f"compset_{descent}") for name in names}
        yield _table(f"Speed against compset_{descent}", as_rows(columns))
        figure = races.output / f"study_controls_{descent}.svg"
        plot_speeds(columns, f"speed against compset_{descent}", figure)


def _where(races: Races, controlled: pa.Table) -> Iterator[str]:
    dials = races.run("dials", ["shc"], experiment="study_dials")
    fitted, tested = _cases(races, "study_dials", dials), _cases(races, "study", controlled)
    rows = [["predictor", "rank correlation: fitted", "tested", "interval", "variance explained"]]
    for names in [*([name] for name in PREDICTORS), list(PREDICTORS)]:
        found = predict(names, fitted, tested)
        correlations = (
            f"{each or 0:.2f}" for each in (found.fitted_correlation, found.correlation)
        )
        interval = f"{found.low:.2f} to {found.high:.2f}"
        rows.append([" + ".join(names), *correlations, interval, f"{found.explained:.2f}"])
    yield _table("What predicts the gain of compset_shc over shc", rows)
    rows = [["problem", "instance", "optima", *PREDICTORS, "gain"]]
    for case in [*fitted, *tested]:
        numbers = [*asdict(case.traits).values(), case.gain]
        rows.append(
            [case.problem, case.instance, *("-" if x is None else f"{x:.3g}" for x in numbers)]
        )
    yield _table("Traits", rows)
    panels = [(name, partial(_draw_trait, name, fitted, tested)) for name in PREDICTORS]
    figure = saved(Sheet("Traits", "", list(panels)), ["svg"])["svg"]
    (races.output / "study_traits.svg").write_bytes(figure)


def _what_beats_it(races: Races) -> Iterator[str]:
    runs = races.run(
        "adaptive",
        _RIVALS[:2],
        experiment="study",
        algorithms=["adaptive", *_RIVALS],
        focus="adaptive",
    )
    columns = {f"against {rival}": speeds(runs, "adaptive", rival) for rival in _RIVALS}
    yield _table("Speed of adaptive", as_rows(columns))
    verdicts = wins(runs, focus="adaptive", cost="evaluations").to_pylist()
    headings = [name for name in verdicts[0] if name not in ("setting", "protocol", "budget")]
    rows = [[str(row[name]) for name in headings] for row in verdicts]
    yield _table("Instances by verdict", [headings, *rows])
    plot_speeds(columns, "speed of adaptive", races.output / "study_adaptive.svg")


def _cases(races: Races, experiment: str, runs: pa.Table) -> list[Case]:
    rows = compare(runs, "compset_shc", "shc", cost="evaluations").to_pylist()
    gains = {(row["problem"], row["instance"]): row["speedup"] for row in rows}
    cases = []
    for cell in races.cells(experiment=experiment, algorithms=["shc"]):
        key = cell.instance.problem_name, cell.instance.instance_name
        if gains.get(key):
            cases.append(Case(*key, measure(cell.instance.problem, cell.rules.budget), gains[key]))
    return cases


def _draw_trait(name: str, fitted: list[Case], tested: list[Case], ax: Axes) -> None:
    for cases, label, look in [(fitted, "dials", "oC0"), (tested, "test set", "^C1")]:
        values = [getattr(case.traits, name) for case in cases]
        ax.plot(values, [case.gain for case in cases], look, label=label, markersize=3)
    gains = [case.gain for case in fitted + tested]
    log_axis(ax, "y", "gain of compset_shc", min(gains), max(gains))


def _table(title: str, rows: list[list[str]]) -> str:
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return f"## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)
