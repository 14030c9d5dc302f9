"""Charts of disruption probabilities and of the stress test."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from ...analysis.stress import Shock
from ...scenarios.source import Floats
from ...study import Study
from ..words.numbers import money, percent, quantity
from .style import ALERT, NEUTRAL, chart_text, shortened, supplier_colours, themed


def probability_chart(names: Sequence[str], own: Floats, total: Floats, shared_label: str) -> go.Figure:
    """A bar for each supplier: its own chance of a disruption, and what shared events add to that."""
    rows = list(range(len(names)))
    figure = go.Figure()
    for label, values, colour in (("Its own trouble", own, NEUTRAL), (shared_label, (total - own).clip(0), ALERT)):
        if (values > 1e-12).any():
            hints = [
                f"{chart_text(name)}<br>{label}: {chart_text(percent(value))}"
                for name, value in zip(names, values, strict=True)
            ]
            figure.add_bar(
                x=values, y=rows, orientation="h", name=label, marker_color=colour, hovertext=hints, hoverinfo="text"
            )
    themed(figure, 90 + 22 * len(names), barmode="stack", showlegend=True, legend_traceorder="normal")
    figure.update_xaxes(tickformat=".3~%", title="Chance of a disruption", rangemode="nonnegative")
    return figure.update_yaxes(
        tickvals=rows, ticktext=[chart_text(shortened(name, 26)) for name in names], range=[len(rows) - 0.5, -0.5]
    )


def impact_chart(study: Study, knocked_out: Sequence[Shock], spend: Mapping[str, float], *, units: bool) -> go.Figure:
    """A point for each supplier: what is bought from it, against what its failure costs or the units it loses."""
    colours = supplier_colours(study)
    spent = [spend[shock.name] for shock in knocked_out]
    impact = [shock.units_lost if units else shock.extra_cost for shock in knocked_out]
    hints = [
        f"{chart_text(shock.name)}<br>Expected purchases: {money(spend[shock.name])}"
        f"<br>Units lost: {quantity(shock.units_lost)}<br>Extra cost: {money(shock.extra_cost)}"
        for shock in knocked_out
    ]
    figure = go.Figure()
    reach = 1.12 * max(spent) or 1.0
    if sum(spent) > 0 and sum(impact) > 0:
        figure.add_scatter(
            x=[0, reach],
            y=[0, reach * sum(impact) / sum(spent)],
            mode="lines",
            name="Impact in proportion to spend",
            line={"color": NEUTRAL, "dash": "dot", "width": 1.5},
            hoverinfo="skip",
        )
    figure.add_scatter(
        x=spent,
        y=impact,
        mode="markers+text",
        text=[chart_text(shortened(shock.name, 24)) for shock in knocked_out],
        textposition="top center",
        hovertext=hints,
        hoverinfo="text",
        marker={"size": 14, "color": [colours[shock.name] for shock in knocked_out]},
        cliponaxis=False,
        showlegend=False,
    )
    themed(figure, 380, showlegend=True)
    figure.update_xaxes(title="Expected purchases over the plan", range=[-0.06 * reach, reach])
    return figure.update_yaxes(title=f"{'Units lost' if units else 'Extra cost'} if it fails", rangemode="tozero")
