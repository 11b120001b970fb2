import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from problems.errors import InputError
from runner import analysis
from runner.report import figures
from runner.report.figures.gallery import draw_all
from runner.report.figures.style import styles_for
from runner.report.findings import Findings
from tests.runner.analysis.made_up import cell, runs, store, wrapper


@pytest.fixture
def ax():
    return Figure().subplots()


def curves(ax):
    return {line.get_label(): line.get_data() for line in ax.lines}


def test_run_lengths_weigh_instances_alike_and_never_count_an_unsolved_run(ax):
    table = runs(cell([10, 1000, 1000, 1000]), cell([100], instance="h"))
    x, y = curves(figures.run_lengths(table, ax))["shc"]
    assert y.tolist() == np.select([x < 10, x < 100], [0, 0.125], 0.625).tolist()


def test_without_an_optimum_the_target_is_the_best_value_found(ax):
    traces = {"trace_evaluations": [[1, 40], [1, 7]], "trace_seconds": [[0.1, 2], [0.1, 1]]}
    table = cell(
        [1000] * 2, optimum=None, objective=[9, 8], cpu_seconds=5.0, trace_length=2, **traces
    )
    for cost, reached in ("evaluations", 40), ("seconds", 2):
        x, y = curves(figures.run_lengths(table, ax, cost=cost))["shc"]
        assert y.tolist() == np.where(x < reached, 0, 0.5).tolist()
    # Half of the targets are 9, and half are 8. One run reaches all, and the other half of them.
    x, y = curves(figures.anytime(table, ax, cost="seconds"))["shc"]
    assert y.tolist() == np.select([x < 1, x < 2], [0, 0.25], 0.75).tolist()
    x, y = curves(figures.convergence(table, ax, cost="seconds"))["shc"]
    np.testing.assert_equal(y, np.select([x < 0.1, x < 1, x < 2], [np.nan, 100, 1], 0))


def test_a_profile_and_a_cactus_by_hand(ax):
    lengths = {"a": [10, 400, 1000], "b": [30, 100, 1000]}
    table = runs(
        *(
            cell([n], algorithm=name, instance=f"g{i}")
            for name in "ab"
            for i, n in enumerate(lengths[name])
        )
    )
    x, y = curves(figures.performance_profile(table, ax))["a"]
    assert (x[:2].tolist(), y.tolist()) == ([1, 4], [1 / 3, 2 / 3, 2 / 3])
    x, y = curves(figures.cactus(table, Figure().subplots()))["a"]
    assert (x[-1], y[-1]) == pytest.approx((2, 400), rel=0.03)


def test_bars_join_only_the_algorithms_that_no_test_parts(ax):
    table = runs(
        *(
            cell([n], algorithm=name, instance=f"g{i}")
            for i in range(10)
            for name, n in (("a", 1), ("b", 5 + i % 2 * 2), ("c", 6))
        )
    )
    bars = [
        line for line in figures.critical_difference(table, ax).lines if line.get_linewidth() == 3
    ]
    assert [list(bar.get_xdata()) for bar in bars] == [[2.5, 2.5]]


def test_the_scatter_has_the_baseline_on_x_and_hollows_censored_points(ax):
    table = runs(cell([200, 1000]), cell([10, 30], **wrapper()))
    (points,) = figures.scatter(table, "compset_shc", "shc", ax).collections
    assert ax.get_xlabel() == "shc: evaluations"
    assert points.get_offsets().tolist() == [[600, 20]]
    assert not points.get_facecolors()[:, 3].any()


def test_speedups_draw_the_typical_ratio(ax):
    figures.speedups(runs(cell([20, 800]), cell([10, 100], **wrapper())), ax=ax)
    (point,) = (line for line in ax.lines if line.get_marker() == "o")
    assert point.get_xdata() == pytest.approx([4])


def test_names_are_not_mathematics_and_none_is_hidden(ax):
    figures.run_lengths(cell([5], algorithm=r"_$\oops$"), ax).figure.draw_without_rendering()
    assert len(ax.get_legend().get_texts()) == 1


def test_mistakes_are_explained(ax):
    with pytest.raises(InputError, match="one instance, and the runs have 2"):
        figures.convergence(runs(cell([5]), cell([5], instance="h")), ax)
    with pytest.raises(InputError, match="No run reached"):
        figures.cactus(cell([1000]), ax)


def test_many_algorithms_keep_distinct_lines():
    styles = styles_for(map(str, range(28))).values()
    assert len({(style["color"], style["linestyle"]) for style in styles}) == 28


def test_the_rank_diagram_joins_an_undecided_pair_that_are_not_neighbours(ax):
    lengths = {"first": (10, 10), "second": (20, 20), "uneven": (30, 5), "last": (90, 90)}
    table = runs(
        *(
            cell([usual if i % 4 else sometimes] * 2, algorithm=name, instance=f"g{i}")
            for name, (usual, sometimes) in lengths.items()
            for i in range(16)
        )
    )
    rank = {row["algorithm"]: row["mean_rank"] for row in analysis.rank(table).to_pylist()}
    figures.critical_difference(table, ax)
    strokes = [set(line.get_xdata()) for line in ax.lines if len(set(line.get_xdata())) > 1]
    tests = analysis.rank_tests(table).to_pylist()
    assert [test["verdict"] for test in tests[:2]] == ["better", "undecided"]
    for test in tests:
        pair = {rank[test["algorithm"]], rank[test["baseline"]]}
        assert any(pair <= stroke for stroke in strokes) == (test["verdict"] == "undecided")


def fits(artist, figure):
    FigureCanvasAgg(figure).draw()
    box = artist.get_window_extent()
    return all(figure.bbox.padded(1).contains(*corner) for corner in box.get_points())


@pytest.mark.parametrize("layout", [None, "constrained"])
@pytest.mark.parametrize(("count", "name"), [(22, "a"), (70, "a"), (22, "Wide name " * 5)])
def test_a_long_legend_stays_inside_the_figure(layout, count, name):
    table = runs(*(cell([5 + i, 9], algorithm=f"{name}{i}") for i in range(count)))
    ax = figures.run_lengths(table, Figure(layout=layout).subplots())
    legend = ax.get_legend() or ax.figure.legends[0]
    assert len(legend.get_texts()) == count and fits(legend, ax.figure)


def test_the_reports_figures_show_long_labels_whole(tmp_path, monkeypatch):
    names = [f"{'Wide' * 6} search (tenure={i}, restarts=100)" for i in range(5)]
    cells = (
        cell([9 + i], algorithm=name, instance=each)
        for i, name in enumerate(names)
        for each in "gh"
    )
    drawn = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: drawn.append(figure))
    draw_all(Findings(store(tmp_path, *cells)), ["svg"])
    labels = drawn[0].axes[0].texts
    assert [label.get_text().rpartition(" ")[0] for label in labels] == names
    assert all(fits(label, drawn[0]) for label in labels)
    assert all(fits(legend, figure) for figure in drawn[3:4] for legend in figure.legends)
