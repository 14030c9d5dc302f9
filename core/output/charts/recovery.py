"""One disruption in Plotly: the stock, the capacity, and who serves what."""

from collections.abc import Mapping, Sequence
from math import ceil
from typing import Any

import plotly.graph_objects as go

from ...analysis.lengths import Length
from ...analysis.recovery import RecoveryTimeline
from ...scenarios.source import Floats
from ...study import Study
from ...study.units import period_name
from ..words.numbers import quantity
from ..words.recovery import flow_axis, length_label, milestones
from .style import ACCENT, ALERT, AMBER, FIXED, NEUTRAL, chart_text, plan_colours, shortened, themed

_CLEAR = "rgba(0,0,0,0)"
_LENGTH_COLOURS: dict[Length, str] = {"short": "#3cb28f", "usual": ACCENT, "long": AMBER, "never": ALERT}


def stock_chart(study: Study, timeline: RecoveryTimeline) -> go.Figure:
    """Draw stock running down, with lines where help arrives and capacity is back, and any shortage shaded."""
    periods, levels = [0, *timeline.periods], [timeline.stock, *timeline.stock_left.tolist()]
    top = 1.1 * max(timeline.stock, timeline.demand)
    fill = {"mode": "lines", "fill": "tozeroy", "line": {"color": ACCENT}, "fillcolor": "rgba(31,119,196,0.22)"}
    traces = [go.Scatter(_series("Stock left", periods, levels), **fill)]
    if short := timeline.short_periods:
        gap = {"name": "Supply is short", "x": short, "y": [top] * len(short), "width": 1, "hoverinfo": "skip"}
        traces.append(go.Bar(gap, marker={"color": "rgba(214,69,47,0.2)", "line": {"width": 0}}))
    for (name, period), dash in zip(milestones(study, timeline).items(), ("dash", "dot"), strict=False):
        line = {"mode": "lines", "line": {"color": NEUTRAL, "dash": dash}, "hoverinfo": "skip"}
        traces.append(go.Scatter(line, name=name, x=[period, period], y=[0, top]))
    figure = _over_periods(study, go.Figure(traces), periods, _height(timeline))
    return figure.update_yaxes(title="Units in stock", range=[0, top])


def capacity_chart(study: Study, timeline: RecoveryTimeline) -> go.Figure:
    """Draw each supplier's capacity and their total against demand. Period 0 is the time before the disruption."""
    periods = [0, *timeline.periods]

    def curve(name: str, before: float, values: Floats, **look: Any) -> go.Scatter:
        return go.Scatter(_series(name, periods, [before, *values.tolist()]), **({"mode": "lines"} | look))

    demand = [timeline.demand] * len(periods)
    traces = [
        curve(
            "Total", timeline.full_capacity.sum(), timeline.capacity.sum(axis=0), line={"color": NEUTRAL, "width": 4}
        ),
        go.Scatter(_series("Demand", periods, demand), mode="lines", line={"color": NEUTRAL, "dash": "dash"}),
    ]
    mode = "lines+markers" if len(periods) <= 25 else "lines"
    for row, (name, colour) in enumerate(plan_colours(study, timeline.suppliers).items()):
        traces.append(
            curve(name, timeline.full_capacity[row], timeline.capacity[row], line={"color": colour}, mode=mode)
        )
    figure = _over_periods(study, go.Figure(traces), periods, _height(timeline))
    if timeline.full_capacity.sum() > 100 * timeline.demand:  # demand would lie on the axis
        figure.update_yaxes(type="log", title=f"{flow_axis(study)} (log scale)", rangemode="normal")
    return figure


def lengths_chart(study: Study, timelines: Mapping[Length, RecoveryTimeline], chosen: Length) -> go.Figure:
    """Draw the plan's total capacity for each length of one disruption. The `chosen` length has the thickest line."""
    usual = timelines["usual"]
    full = float(usual.full_capacity.sum())
    recovered_by = max(timeline.time_to_recover or 0 for timeline in timelines.values())
    periods = list(range(ceil(1.15 * recovered_by) + 3))
    dashed = {"color": NEUTRAL, "dash": "dash"}
    traces = []
    for length, timeline in timelines.items():
        totals = [full, *timeline.capacity.sum(axis=0).tolist()]
        totals = [totals[min(period, len(totals) - 1)] for period in periods]  # after its end, it stays as it is
        line = {"color": _LENGTH_COLOURS[length], "width": 4 if length == chosen else 2}
        traces.append(
            go.Scatter(_series(length_label(study, length, timeline), periods, totals), mode="lines", line=line)
        )
    traces.append(go.Scatter(_series("Demand", periods, [usual.demand] * len(periods)), mode="lines", line=dashed))
    return _over_periods(study, go.Figure(traces), periods, _height(usual))


def service_chart(study: Study, timeline: RecoveryTimeline) -> go.Figure:
    """Draw who serves what in each period, then what comes from stock, with the shortage on top."""
    traces = [
        go.Bar(_series(name, timeline.periods, timeline.delivered[row].tolist()), marker_color=colour)
        for row, (name, colour) in enumerate(plan_colours(study, timeline.suppliers).items())
    ]
    if timeline.from_stock.any():
        traces.append(
            go.Bar(_series("From stock", timeline.periods, timeline.from_stock.tolist()), marker_color=NEUTRAL)
        )
    if short := timeline.short_periods:  # only those: a bar of no height would still have its outline
        hatch = {"shape": "x", "fgcolor": ALERT, "bgcolor": _CLEAR, "solidity": 0.25}
        gap = {"color": _CLEAR, "line": {"color": ALERT, "width": 1.5}, "pattern": hatch}
        traces.append(go.Bar(_series("Short", short, timeline.shortage[timeline.shortage > 0].tolist()), marker=gap))
    return _over_periods(study, go.Figure(traces), timeline.periods, _height(timeline)).update_layout(barmode="stack")


def _height(timeline: RecoveryTimeline) -> int:
    return 320 + 7 * max(len(timeline.suppliers) - 4, 0)


def _series(name: str, periods: Sequence[int], values: list[float]) -> dict[str, Any]:
    """Return the name, points and tooltips of one trace."""
    label = chart_text(shortened(name, 28))
    hover = {"hovertext": [f"{label}: {quantity(v)}" for v in values], "hovertemplate": "%{hovertext}<extra></extra>"}
    return {"name": label, "x": periods, "y": values} | hover


def _over_periods(study: Study, figure: go.Figure, periods: list[int], height: int) -> go.Figure:
    """Give a figure the common look, with periods on the x axis and units on the y axis."""
    themed(figure, height, hovermode="x unified", showlegend=True, legend_traceorder="normal")
    ticks = periods[:: ceil(len(periods) / 8)]
    labels = {"tickvals": ticks, "ticktext": [str(tick or "Before") for tick in ticks], "tickangle": 0}
    figure.update_xaxes(FIXED | labels, title=period_name(study).capitalize())
    return figure.update_yaxes(FIXED, title=flow_axis(study), rangemode="tozero")
