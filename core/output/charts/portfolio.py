"""One portfolio in Plotly: its costs, its recovery from a scenario, and the spread of its resilience cost."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from ...analysis.recovery import Episode
from ...analysis.tail import Spread, cost_bands
from ...model.portfolio import Portfolio
from ...scenarios.source import Floats
from ...study import Study
from ..words.numbers import money, percent, quantity
from ..words.tables import CVAR, cost_parts
from .style import ACCENT, ALERT, NEUTRAL, chart_text, shortened, supplier_marks, themed

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x")
_HATCHES = ("", "/", ".", "|", "-")
_FIXED = {"fixedrange": True}


def cost_chart(portfolio: Portfolio) -> go.Figure:
    parts = cost_parts(portfolio)
    bars = go.Bar(
        x=[amount for _, amount in parts],
        y=[label for label, _ in parts],
        text=[chart_text(f"{money(amount)} ({percent(amount / portfolio.total_cost)})") for _, amount in parts],
        orientation="h",
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
        marker_color=ACCENT,
    )
    figure = themed(go.Figure(bars), 40 + 27 * max(len(parts), 2))
    figure.update_xaxes(_FIXED, visible=False, range=[0, 1.3 * max((amount for _, amount in parts), default=1)])
    return figure.update_yaxes(_FIXED, autorange="reversed", showgrid=False)


def capacity_chart(study: Study, episode: Episode) -> go.Figure:
    """Each supplier's capacity and their total against demand. Period 0 is the time before the disruption."""
    periods, few = [0, *episode.periods], len(episode.periods) <= 24

    def curve(name: str, before: float, values: Floats, **look: Any) -> go.Scatter:
        mode = "lines+markers" if few and "marker" in look else "lines"
        return go.Scatter(_series(name, periods, [before, *values.tolist()]), mode=mode, **look)

    demand = [episode.demand] * len(periods)
    traces = [
        curve("Total", episode.full_capacity.sum(), episode.capacity.sum(axis=0), line={"color": NEUTRAL, "width": 4}),
        go.Scatter(_series("Demand", periods, demand), mode="lines", line={"color": NEUTRAL, "dash": "dash"}),
    ]
    for row, name, colour, repeat in _suppliers(study, episode):
        line = {"color": colour, "dash": _DASHES[repeat % len(_DASHES)], "width": 2}
        marker = {"symbol": _SYMBOLS[repeat % len(_SYMBOLS)], "size": 7}
        traces.append(curve(name, episode.full_capacity[row], episode.capacity[row], line=line, marker=marker))
    figure = _over_periods(go.Figure(traces), episode, periods)
    if episode.full_capacity.sum() > 100 * episode.demand:  # demand would lie on the axis
        figure.update_yaxes(type="log", title="Units per period (log scale)", rangemode="normal")
    return figure


def service_chart(study: Study, episode: Episode) -> go.Figure:
    """Who serves what in each period, with the shortage on top."""
    traces = [
        go.Bar(
            _series(name, episode.periods, episode.delivered[row].tolist()),
            marker={"color": colour, "pattern": {"shape": _HATCHES[repeat % len(_HATCHES)], "fillmode": "overlay"}},
        )
        for row, name, colour, repeat in _suppliers(study, episode)
    ]
    if episode.shortage.any():
        gap = {"color": "rgba(0,0,0,0)", "line": {"color": ALERT, "width": 1.5}}
        hatch = {"shape": "x", "fgcolor": ALERT, "bgcolor": "rgba(0,0,0,0)", "solidity": 0.25}
        short = _series("Shortage", episode.periods, episode.shortage.tolist())
        traces.append(go.Bar(short, marker=gap | {"pattern": hatch}))
    return _over_periods(go.Figure(traces), episode, episode.periods).update_layout(barmode="stack")


def spread_chart(spread: Spread, threshold: float) -> go.Figure:
    """The chance of each band of resilience cost, with lines at the CVaR and, if it is near, at Δ."""
    edges, chances = cost_bands(spread.played.resilience_cost, spread.patterns.probability, threshold)
    bands = [(low, high, p) for (low, high), p in zip(pairwise(edges.tolist()), chances.tolist(), strict=True) if p]
    traces = []
    for name, colour, above in (("Within Δ", ACCENT, False), ("Above Δ", "#e69500", True)):
        if side := [(low, high, p) for low, high, p in bands if ((low + high) / 2 > threshold) == above]:
            bars = go.Bar(
                name=name,
                x=[(low + high) / 2 for low, high, _ in side],
                y=[p for _, _, p in side],
                width=0.94 * (edges[1] - edges[0]),
                text=[chart_text(percent(p)) for _, _, p in side],
                hovertext=[chart_text(f"{money(max(low, 0))} to {money(high)}: {percent(p)}") for low, high, p in side],
                marker_color=colour,
            )
            traces.append(bars.update(hoverinfo="text", textposition="outside", cliponaxis=False, constraintext="none"))
    span, top = float(edges[-1] - edges[0]), 1.18 * float(chances.max())
    lines = [(CVAR, spread.risk(threshold).cvar, ALERT, "dot")]
    if edges[0] - span <= threshold <= edges[-1] + span:
        lines.insert(0, ("Threshold Δ", threshold, NEUTRAL, "dash"))
    for name, at, colour, dash in lines:
        look = {"mode": "lines", "line": {"color": colour, "dash": dash}, "hoverinfo": "skip"}
        traces.append(go.Scatter(look, x=[at, at], y=[0, top], name=f"{name}: {money(at)}"))
    figure = themed(go.Figure(traces), 330, barmode="overlay", showlegend=True)
    figure.update_xaxes(_FIXED, title="Resilience cost: transport, shortage and restoration")
    return figure.update_yaxes(_FIXED, title="Chance", tickformat=".0%", range=[0, top])


def _suppliers(study: Study, episode: Episode) -> Iterator[tuple[int, str, str, int]]:
    for row, (name, (colour, repeat)) in enumerate(supplier_marks(study, episode.suppliers).items()):
        yield row, name, colour, repeat


def _series(name: str, periods: list[int], values: list[float]) -> dict[str, Any]:
    label = chart_text(shortened(name, 26))
    texts = [f"{label}: {quantity(value)}" for value in values]
    return {
        "name": label,
        "x": periods,
        "y": values,
        "hovertext": texts,
        "hovertemplate": "%{hovertext}<extra></extra>",
    }


def _over_periods(figure: go.Figure, episode: Episode, periods: list[int]) -> go.Figure:
    themed(figure, 320 + 7 * max(len(episode.suppliers) - 4, 0), hovermode="x unified", showlegend=True)
    ticks = periods[:: -(-len(periods) // 13)]
    figure.update_layout(legend_traceorder="normal")
    figure.update_xaxes(_FIXED, title="Period", tickvals=ticks, ticktext=[str(tick or "Before") for tick in ticks])
    return figure.update_yaxes(_FIXED, title="Units per period", rangemode="tozero")
