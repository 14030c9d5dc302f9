"""One plan in Plotly: its costs, and how they are spread over its scenarios."""

from collections.abc import Sequence
from itertools import pairwise

import plotly.graph_objects as go

from ...analysis.tail import Spread, cost_bands
from ...model.portfolio import Portfolio
from ...scenarios.source import Floats
from ...study import Study
from ..words import names
from ..words.amounts import cost_unit, with_unit
from ..words.numbers import money, percent
from ..words.tables import cost_parts
from .style import ACCENT, ALERT, AMBER, FIXED, NEUTRAL, chart_text, themed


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
        marker_color=[NEUTRAL if label in (names.RESERVE, names.PENALTY) else ACCENT for label, _ in parts],
    )
    figure = themed(go.Figure(bars), 40 + 27 * max(len(parts), 2))
    figure.update_xaxes(FIXED, visible=False, range=[0, 1.6 * max((amount for _, amount in parts), default=1)])
    return figure.update_yaxes(FIXED, autorange="reversed", showgrid=False)


def total_cost_chart(study: Study, plan: Portfolio, spread: Spread) -> go.Figure:
    """The chance of each band of the whole cost, with lines at its mean and at the bad-year cost."""
    lines = [(names.EXPECTED_COST, plan.total_cost, NEUTRAL, "dash")]
    lines += [] if plan.tail_cost is None else [(names.BAD_YEAR, plan.tail_cost, ALERT, "dot")]
    costs = spread.played.total_cost
    figure = _histogram(costs, spread.patterns.probability, float(costs.max()), ("Chance", ""), lines)
    return figure.update_xaxes(title=with_unit("Cost", cost_unit(study)))


def resilience_chart(spread: Spread, threshold: float) -> go.Figure:
    """The chance of each band of resilience cost, with lines at its CVaR and, if it is near, at Δ."""
    costs = spread.played.resilience_cost
    lines = [(names.RESILIENCE_TAIL, spread.risk(threshold).cvar, ALERT, "dot")]
    if abs(threshold - costs.max() / 2 - costs.min() / 2) <= 1.5 * (costs.max() - costs.min()):
        lines.insert(0, ("Spending limit (Δ)", threshold, NEUTRAL, "dash"))
    figure = _histogram(costs, spread.patterns.probability, threshold, ("Within Δ", "Above Δ"), lines)
    return figure.update_xaxes(title=names.RESILIENCE)


def _histogram(
    costs: Floats, probability: Floats, cut: float, sides: tuple[str, str], lines: Sequence[tuple[str, float, str, str]]
) -> go.Figure:
    """`sides` names the bands up to the `cut`, and above it."""
    edges, chances = cost_bands(costs, probability, cut)
    bands = [(low, high, p) for (low, high), p in zip(pairwise(edges.tolist()), chances.tolist(), strict=True) if p]
    traces = []
    for name, colour, above in ((sides[0], ACCENT, False), (sides[1], AMBER, True)):
        if side := [(low, high, p) for low, high, p in bands if ((low + high) / 2 > cut) == above]:
            bars = go.Bar(
                name=name,
                x=[(low + high) / 2 for low, high, _ in side],
                y=[p for _, _, p in side],
                width=0.94 * (edges[1] - edges[0]),
                text=[chart_text(percent(p)) for _, _, p in side],
                hovertext=[chart_text(f"{money(max(low, 0))} to {money(high)}: {percent(p)}") for low, high, p in side],
                marker_color=colour,
                showlegend=all(sides),
            )
            traces.append(bars.update(hoverinfo="text", textposition="outside", cliponaxis=False, constraintext="none"))
    top = 1.18 * float(chances.max())
    for name, at, colour, dash in lines:
        look = {"mode": "lines", "line": {"color": colour, "dash": dash}, "hoverinfo": "skip"}
        traces.append(go.Scatter(look, x=[at, at], y=[0, top], name=chart_text(f"{name}: {money(at)}")))
    figure = themed(go.Figure(traces), 330, barmode="overlay", showlegend=True).update_xaxes(FIXED)
    return figure.update_yaxes(FIXED, title="Chance", tickformat=".0%", range=[0, top])
