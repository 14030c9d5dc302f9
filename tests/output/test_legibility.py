"""What a reader sees is in their own units, and nothing stands on top of anything else."""

import io
from dataclasses import replace

import pandas as pd

from core.analysis.roles import members
from core.output.charts.flow_map import flow_map
from core.output.charts.front import front_chart
from core.output.charts.front_points import FrontPoints
from core.output.charts.map_layout import map_layout
from core.output.exports.portfolios import portfolios_csv
from core.study import advice
from tests.answers import MONTERREY, answered
from tests.study.quotes import quotes


def test_the_csv_gives_capacity_as_it_was_quoted():
    study, fronts = answered("quote-sheet")
    rows = pd.read_csv(io.BytesIO(portfolios_csv(study, fronts, [fronts.recommended])), index_col="Supplier")
    assert round(rows.loc[MONTERREY, "Capacity a year"]) == 360_000


def test_a_far_plan_stands_at_the_edge_with_its_figures_and_the_front_keeps_its_room():
    study, fronts = answered("quote-sheet")
    far = replace(fronts.recommended, total_cost=1e8, segregation=1e7, tail_cost=2e8)
    for front, figures in (fronts.segregation, "distance 10,000,000"), (fronts.tail, "bad year 200,000,000"):
        chart = front_chart(study, fronts, front, fronts.recommended, {"Today": far})
        (left, right), (_, top) = chart.layout.xaxis.range, chart.layout.yaxis.range
        assert front.portfolios[-1].total_cost - front.portfolios[0].total_cost > 0.8 * (right - left)
        (mark,) = chart.select_traces({"name": f"Today, off the scale: cost 100,000,000, {figures}"})
        assert (mark.x, mark.y, mark.marker.symbol) == ((right,), (top,), "triangle-ne")
    view = FrontPoints.of(study, fronts, fronts.segregation)
    assert list(view.legible_labels([])) == ["Cheapest", "Most dispersed"]
    assert list(view.legible_labels([far])) == ["Cheapest"]


def test_a_small_map_may_zoom_out_past_the_usual_limit():
    study, fronts = answered("quote-sheet")
    view = flow_map(map_layout(study, members(study, fronts.recommended), (200, 150))).initial_view_state
    assert view.min_zoom == view.zoom < 0


def test_a_flag_is_for_the_command_line_only():
    (problem,) = advice.obstacles(quotes(exchange_rates={}), "tail")
    assert "--rate EUR=VALUE" in str(problem)
    assert problem.text.endswith("Enter what 1 EUR is worth in USD.")


def test_weeks_of_stock_typed_as_units_are_pointed_out():
    def warned(stock):
        return any("write “3 weeks”" in problem.message for problem in advice.warnings(quotes(stock=stock)))

    assert (warned(3), warned(300)) == (True, False)
