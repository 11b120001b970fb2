import re
from xml.etree import ElementTree

import numpy as np
import pytest

from runner.analysis.blocks import arrange
from runner.analysis.collecting import collect_samples
from runner.analysis.pairs import wrapper_pairs
from runner.report.figures.axis import gap_axis, log_axis, share_axis
from runner.report.figures.figure import GUIDE, Figure, Line, Panel, styles_for
from runner.report.figures.run_lengths import overall_run_lengths
from runner.report.figures.speedups import scatter
from runner.report.figures.svg import svg_text
from tests.runner.analysis.made_up import cell, runs, wrapper


def blocks_of(*cells):
    return arrange(collect_samples(runs(*cells).to_batches()))


def test_run_lengths_weigh_instances_alike_and_never_count_an_unsolved_run():
    blocks = blocks_of(cell([10, 1000, 1000, 1000]), cell([100], instance="h"))
    ((line,),) = (p.lines for p in overall_run_lengths(blocks, styles_for(["shc"])).panels)
    assert line.y.tolist() == np.select([line.x < 10, line.x < 100], [0, 0.125], 0.625).tolist()


def test_the_scatter_has_the_baseline_on_x_and_hollows_censored_points():
    (block,) = blocks_of(cell([200, 1000]), cell([10, 30], **wrapper()))
    (panel,) = scatter(wrapper_pairs(block)).panels
    assert (panel.x.label, panel.y.label) == ("shc", "compset_shc")
    assert [(point.x, point.y, point.hollow) for point in panel.points] == [(600, 20, True)]


def test_a_step_is_drawn_where_the_ticks_say():
    line = Line(GUIDE, [1, 10, 100], [0, 0.5, 0.5], "step")
    panel = Panel("", log_axis("", 1, 100), share_axis(""), [line])
    svg = ElementTree.fromstring(svg_text(Figure("", "", [panel], {"step": GUIDE})))
    ticks = {text.text: text for text in svg.iterfind(".//{*}text")}
    path = svg.find(".//{*}path[{*}title='step']").get("d")
    expected = [("1", "x"), ("0%", "y"), ("10", "x"), ("50%", "y"), ("100", "x")]
    assert re.findall(r"[\d.]+", path) == [ticks[text].get(side) for text, side in expected]
    assert float(ticks["50%"].get("y")) < float(ticks["0%"].get("y"))


@pytest.mark.parametrize(("low", "high"), [(1, 1), (0.9, 1.1), (3, 7), (1, 1e7), (1e-3, 1e18)])
def test_a_log_axis_has_a_few_ticks_inside_it(low, high):
    axis = log_axis("", low, high)
    assert 2 <= len(axis.ticks) <= 6
    assert all(0 < place < 1 for place in axis.place([low, high]))


def test_a_gap_axis_tells_zero_from_the_smallest_gap():
    zero, least, most = gap_axis("", np.array([0, 0.002, 5000])).place([0, 0.002, 5000])
    assert 0 < zero < least - 0.1 < most < 1


def test_many_algorithms_keep_distinct_lines():
    assert len({(s.colour, s.dash) for s in styles_for(map(str, range(28))).values()}) == 28
