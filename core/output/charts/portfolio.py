"""One plan in Plotly: its costs, and how they are spread over its scenarios."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from ...analysis.distribution import Distribution, chance_in_horizon
from ...model.portfolio import Portfolio
from ...scenarios.source import Floats
from ...study import Study
from ..words import names
from ..words.amounts import cost_unit, with_unit
from ..words.numbers import money, percent
from ..words.tables import cost_parts
from .style import ACCENT, ALERT, AMBER, FIXED, NEUTRAL, chart_text, themed

_BANDS = 16


class _Band(NamedTuple):
    """One bar of a histogram of costs."""

    low: float
    high: float
    chance: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2


class _Marker(NamedTuple):
    """A vertical line on a histogram."""

    name: str
    cost: float
    colour: str
    dash: str


def cost_chart(portfolio: Portfolio) -> go.Figure:
    """Draw a bar for each part of the expected cost."""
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
    figure.update_xaxes(FIXED, visible=False, range=[0, 1.6 * max([1e-9, *(amount for _, amount in parts)])])
    return figure.update_yaxes(FIXED, autorange="reversed", showgrid=False)


def total_cost_chart(study: Study, plan: Portfolio, everything: Distribution) -> go.Figure:
    """For a study at once, draw the chance of each band of the whole cost, with the expected and bad-year costs."""
    lines = [_Marker(names.EXPECTED_COST, plan.total_cost, NEUTRAL, "dash")]
    if plan.tail_cost is not None:
        lines.append(_Marker(names.BAD_YEAR, plan.tail_cost, ALERT, "dot"))
    costs = everything.normal_cost + everything.loss
    figure = _histogram(_bands(costs, everything.probability, float(costs.max())), inf, lines)
    return figure.update_xaxes(title=with_unit("Cost", cost_unit(study)))


def resilience_chart(study: Study, everything: Distribution) -> go.Figure:
    """Draw the chance of each band of resilience cost, with lines at its CVaR and, if it is near, at Δ.

    Over time, a bar is the chance that a horizon has a disruption in that band.
    """
    threshold = study.settings.threshold
    rows = everything.probability > 0
    if study.settings.over_time and everything.down.any():
        rows = everything.down.sum(axis=1) > 0
    costs = everything.resilience_cost[rows]
    lines = [_Marker(names.RESILIENCE_TAIL, everything.risk(threshold).cvar, ALERT, "dot")]
    if abs(threshold - (costs.max() + costs.min()) / 2) <= 1.5 * (costs.max() - costs.min()):
        lines.insert(0, _Marker("Spending limit (Δ)", threshold, NEUTRAL, "dash"))
    bands = [
        band._replace(chance=chance_in_horizon(band.chance, everything.window))
        for band in _bands(costs, everything.probability[rows], threshold)
    ]
    title = f"{names.RESILIENCE} of one disruption" if study.settings.over_time else names.RESILIENCE
    return _histogram(bands, threshold, lines).update_xaxes(title=title)


def _bands(costs: Floats, probability: Floats, edge: float) -> list[_Band]:
    """Sort costs into bands of equal width. A band includes its upper end, and none straddles `edge`."""
    low, high = float(costs.min()), float(costs.max())
    width = (max(high - low, abs(high) * 1e-6) if high > low else abs(high)) / _BANDS or 1.0
    anchor = min(max(edge, low), high)
    numbers = np.ceil((costs - anchor) / width).astype(int) - 1
    if edge < low:
        numbers = np.maximum(numbers, 0)
    return [
        _Band(anchor + width * number, anchor + width * (number + 1), float(probability[numbers == number].sum()))
        for number in np.unique(numbers).tolist()
    ]


def _histogram(bands: Sequence[_Band], threshold: float, lines: Sequence[_Marker]) -> go.Figure:
    """Draw bands as bars, in another colour above a finite `threshold`."""
    within = [band for band in bands if band.middle <= threshold]
    above = [band for band in bands if band.middle > threshold]
    traces = [
        go.Bar(
            name=name,
            x=[band.middle for band in side],
            y=[band.chance for band in side],
            width=0.94 * (side[0].high - side[0].low),
            text=[chart_text(percent(band.chance)) for band in side],
            hovertext=[chart_text(f"{money(max(b.low, 0))} to {money(b.high)}: {percent(b.chance)}") for b in side],
            hoverinfo="text",
            textposition="outside",
            cliponaxis=False,
            constraintext="none",
            marker_color=colour,
            showlegend=threshold < inf,
        )
        for name, colour, side in (("Within Δ", ACCENT, within), ("Above Δ", AMBER, above))
        if side
    ]
    top = 1.18 * max(band.chance for band in bands)
    for line in lines:
        look = {"mode": "lines", "line": {"color": line.colour, "dash": line.dash}, "hoverinfo": "skip"}
        label = chart_text(f"{line.name}: {money(line.cost)}")
        traces.append(go.Scatter(look, x=[line.cost, line.cost], y=[0, top], name=label))
    figure = themed(go.Figure(traces), 330, barmode="overlay", showlegend=True).update_xaxes(FIXED)
    return figure.update_yaxes(FIXED, title="Chance", tickformat=".3~%", range=[0, top])
