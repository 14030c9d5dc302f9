"""The front in Plotly: expected cost against segregation."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from ...analysis.highlights import CHEAPEST, KNEE, highlights
from ...front.result import Front
from ...model.portfolio import Portfolio
from ...study import Study
from ..words.numbers import distance, percent
from ..words.wording import cost_text, segregation_axis, title
from .style import ACCENT, ALERT, NEUTRAL, chart_text, shortened, themed

_SYMBOLS = ("diamond", "square", "triangle-up", "cross", "x", "triangle-down")
_STEADY = {"cliponaxis": False, "selected": {"marker": {"opacity": 1}}, "unselected": {"marker": {"opacity": 1}}}


def front_chart(
    study: Study,
    front: Front,
    chosen: Portfolio | None,
    others: Mapping[str, Portfolio] | None = None,
    height: int = 340,
) -> go.Figure:
    """`others` are marked by name. A point that can be chosen carries its place in `pickable(front)` as custom data."""
    points, others = front.portfolios, others or {}
    traces = []
    if faint := [(place, p) for place, p in enumerate(pickable(front)) if place >= len(points) and _in_view(front, p)]:
        marker = {"color": "rgba(132,139,152,0.38)", "size": 7}
        traces.append(_points(study, front, faint, name="Priced, but beaten", marker=marker))
    line = {"color": ACCENT, "width": 1.5, "dash": "solid" if front.status == "complete" else "dot"}
    name = "Best trade-offs" if front.status == "complete" else "Best found, not proved"
    name += "" if others or chosen is None else " (click one)"
    marker = {"color": ACCENT, "size": 10 if len(points) < 30 else 7}
    traces.append(_points(study, front, list(enumerate(points)), name=name, marker=marker, line=line))
    if chosen is not None:
        ring = {"symbol": "circle-open", "size": 20, "color": ALERT, "line": {"width": 2.5}}
        at = {"x": [chosen.total_cost], "y": [chosen.segregation]}
        traces.append(go.Scatter(at, mode="markers", name="Chosen", marker=ring, hoverinfo="skip", **_STEADY))
    for index, (label, portfolio) in enumerate(others.items()):
        marker = {"symbol": _SYMBOLS[index % len(_SYMBOLS)], "size": 12, "color": "#e69500"}
        trace = _points(study, front, [(-1, portfolio)], label, name=chart_text(shortened(label)), marker=marker)
        traces.append(trace)
    figure = themed(go.Figure(traces), height, showlegend=True, hovermode="closest", dragmode="pan")
    figure.update_layout(legend={"itemclick": False, "itemdoubleclick": False, "traceorder": "normal"})
    figure.update_xaxes(title="Expected cost", showgrid=True, zeroline=False)
    figure.update_yaxes(title=segregation_axis(study), zeroline=False, rangemode="nonnegative")
    if len(points) == 1 and not (faint or others):  # Plotly would zoom in on the last digits
        figure.update_layout(xaxis_rangemode="tozero", yaxis_rangemode="tozero")
    for label, portfolio in highlights(points).items() if len(points) > 1 else ():
        side = {"xanchor": "left", "xshift": 12} if label == CHEAPEST else {"xanchor": "right", "xshift": -12}
        figure.add_annotation(
            side | {"yshift": 8 if label == KNEE else -6 if label == CHEAPEST else 12},
            x=portfolio.total_cost,
            y=portfolio.segregation,
            text=f"<b>{label}</b>",
            showarrow=False,
        )
    return figure


def pickable(front: Front) -> tuple[Portfolio, ...]:
    return (*front.portfolios, *front.dominated)


def _in_view(front: Front, portfolio: Portfolio) -> bool:
    """A very dear portfolio would squeeze the front into a corner."""
    if len(front.portfolios) < 2:
        return True
    cheapest, dearest = front.portfolios[0].total_cost, front.portfolios[-1].total_cost
    return portfolio.total_cost <= dearest + (dearest - cheapest)


def _points(
    study: Study, front: Front, placed: Sequence[tuple[int, Portfolio]], label: str = "", **look: Any
) -> go.Scatter:
    portfolios = [portfolio for _, portfolio in placed]
    margins = [(p.cost_interval[1] - p.total_cost) if p.cost_interval else 0 for p in portfolios]
    return go.Scatter(
        x=[portfolio.total_cost for portfolio in portfolios],
        y=[portfolio.segregation for portfolio in portfolios],
        customdata=[[place] for place, _ in placed],
        hovertext=[_hover(study, label or title(front, portfolio), portfolio) for portfolio in portfolios],
        hoverinfo="text",
        mode="lines+markers" if "line" in look else "markers",
        error_x={"array": margins, "color": NEUTRAL, "thickness": 1} if any(margins) and "line" in look else None,
        **_STEADY,
        **look,
    )


def _hover(study: Study, heading: str, portfolio: Portfolio) -> str:
    lines = [chart_text(shortened(name, 40)) for name in portfolio.suppliers[:8]]
    lines += [f"and {len(portfolio.suppliers) - 8} more"] * (len(portfolio.suppliers) > 8)
    figures = [
        f"Expected cost {cost_text(portfolio)}",
        f"Segregation {distance(portfolio.segregation, study.planar)}",
        f"Fill rate {percent(portfolio.fill_rate)}",
    ]
    return "<br>".join([f"<b>{chart_text(heading)}</b>", *lines, *(f"<i>{chart_text(text)}</i>" for text in figures)])
