"""Charts of disruption probabilities."""

from collections.abc import Sequence

import plotly.graph_objects as go

from ...scenarios.source import Floats
from ..words.numbers import percent
from .style import ALERT, NEUTRAL, chart_text, shortened, themed


def probability_chart(names: Sequence[str], own: Floats, total: Floats, shared_label: str) -> go.Figure:
    """Draw a bar for each supplier: its own chance of a disruption, and what shared events add to that."""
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
