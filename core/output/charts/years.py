"""Simulated years in Plotly: how often each loss is reached, and one year period by period."""

from collections.abc import Sequence
from math import ceil, log10
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...simulation.replay import ReplayedYear
from ...simulation.result import PlanKind, Simulation
from ...study import Study
from ...study.units import period_name
from ..words.amounts import cash, with_unit
from ..words.numbers import money, quantity
from ..words.years import PLAN_LABELS, rough, year_word
from ..words.years_replay import MOST_PERIODS
from .style import ACCENT, ALERT, AMBER, FIXED, NEUTRAL, chart_text, plan_colours, shortened, themed

_LINES: dict[PlanKind, dict[str, Any]] = {
    "chosen": {"color": ACCENT, "width": 3},
    "recommended": {"color": ACCENT, "width": 3},
    "today": {"color": NEUTRAL, "width": 2},
    "lowest_quotes": {"color": NEUTRAL, "width": 2},
    "stock_alone": {"color": AMBER, "width": 2, "dash": "dash"},
}
_DECADES = 3  # of the axis of losses, unless a plan's whole curve lies further left


def exceedance_chart(study: Study, simulation: Simulation) -> go.Figure | None:
    """Draw, for each plan, how often a year loses at least each amount. None if hardly any year has a loss."""
    curves = {plan.plan: plan.losses.curve for plan in simulation.plans if plan.losses.curve}
    if not curves:
        return None
    span, ends = year_word(study), [curve[-1][0] for curve in curves.values()]
    least = min(curve[0][0] for curve in curves.values())
    left = max(least / 2, min(max(ends) / 10**_DECADES, min(ends) / 10))
    figure = go.Figure()
    for kind, curve in curves.items():
        # Every year that loses anything loses at least the smallest amounts, so the line starts level.
        points = [(min(left, curve[0][0]), curve[0][1]), *curve]
        hints = [
            chart_text(
                f"{PLAN_LABELS[kind]}: 1 {span} in {quantity(1 / share)} loses {cash(study, rough(amount))} or more"
            )
            for amount, share in points
        ]
        amounts, shares = zip(*points, strict=True)
        line = _LINES[kind] | {"shape": "vh"}
        figure.add_scatter(x=amounts, y=shares, name=PLAN_LABELS[kind], mode="lines", line=line, hovertext=hints)
    figure.update_traces(hoverinfo="text")
    themed(figure, 320, showlegend=True)
    rarest = min(curve[-1][1] for curve in curves.values())
    commonest = max(curve[0][1] for curve in curves.values())
    odds = [odds for power in range(ceil(-log10(rarest)) + 1) for odds in (10**power, 3 * 10**power)]
    figure.update_yaxes(
        FIXED,
        type="log",
        title=f"{span.capitalize()}s that lose this or more",
        tickvals=[1 / each for each in odds],
        ticktext=["All" if each == 1 else f"1 in {each:,}" for each in odds],
        range=[log10(rarest / 1.2), log10(commonest * 1.5)],
    )
    title = chart_text(with_unit(f"Loss in one {span}", study.currency))
    reach = [log10(left), log10(max(ends) * 1.3)]
    return figure.update_xaxes(
        FIXED, type="log", title=title, range=reach, dtick=1 if reach[1] - reach[0] > 2 else "D2"
    )


def replay_chart(study: Study, year: ReplayedYear) -> go.Figure:
    """Draw one year in panels on one time axis: who is disrupted, who delivers, the stock, and the loss so far."""
    periods = list(range(1, min(len(year.loss), MOST_PERIODS) + 1))
    colours, figure = plan_colours(study, year.suppliers), go.Figure()

    def series(name: str, values: Sequence[float] | np.ndarray, write: Any = quantity) -> dict[str, Any]:
        label, shown = chart_text(shortened(name, 28)), np.asarray(values)[: len(periods)].tolist()
        hover = {"hovertext": [f"{label}: {write(v)}" for v in shown], "hovertemplate": "%{hovertext}<extra></extra>"}
        return {"name": label, "x": periods, "y": shown} | hover

    stopped = list(dict.fromkeys(stoppage.supplier for stoppage in year.stoppages))
    figure.add_bar(
        base=[stoppage.start - 0.5 for stoppage in year.stoppages],
        x=[stoppage.periods for stoppage in year.stoppages],
        y=[stopped.index(stoppage.supplier) for stoppage in year.stoppages],
        marker_color=[colours[stoppage.supplier] for stoppage in year.stoppages],
        orientation="h",
        opacity=0.65,  # so that two stoppages of one supplier both show
        yaxis="y4",
        showlegend=False,
        hoverinfo="skip",
    )
    for row, (name, colour) in enumerate(colours.items()):
        figure.add_bar(**series(name, year.delivered[row]), marker_color=colour, yaxis="y3")
    for name, values, colour in (("From stock", year.from_stock, NEUTRAL), ("Short", year.short, ALERT)):
        if values.any():
            figure.add_bar(**series(name, values), marker_color=colour, yaxis="y3")
    filled = {"mode": "lines", "fill": "tozeroy", "showlegend": False}
    if year.full_stock:
        figure.add_scatter(**series("Stock left", year.stock_left), **filled, line_color=NEUTRAL, yaxis="y2")
    figure.add_scatter(**series("Loss so far", np.cumsum(year.loss).round(2), money), **filled, line_color=ALERT)

    panels = {  # from the bottom, each with its title and its height in pixels
        "yaxis": ("Loss so far", 90),
        "yaxis2": ("Stock", 90 if year.full_stock else 0),
        "yaxis3": ("Units", 170),
        "yaxis4": ("Down", 20 * len(stopped) + 8),
    }
    height = _stack(figure, {axis: panel for axis, panel in panels.items() if panel[1]})
    themed(figure, height + 90, barmode="stack", bargap=0.1, hovermode="x unified", hoversubplots="axis")
    figure.update_layout(legend_traceorder="normal", yaxis4={"showticklabels": False, "showgrid": False})
    return figure.update_xaxes(FIXED, title=period_name(study).capitalize(), range=[0.5, len(periods) + 0.5])


def _stack(figure: go.Figure, panels: dict[str, tuple[str, int]], gap: int = 20) -> int:
    """Set the y axes one above another, and return their whole height in pixels."""
    height, bottom = sum(pixels + gap for _, pixels in panels.values()) - gap, 0
    for axis, (title, pixels) in panels.items():
        domain = [bottom / height, (bottom + pixels) / height]
        look = {"title": title, "domain": domain, "rangemode": "tozero", "automargin": True, "exponentformat": "B"}
        figure.update_layout({axis: FIXED | look})
        bottom += pixels + gap
    return height
