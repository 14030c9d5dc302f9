"""A front in Plotly: expected cost against segregation, or against the bad-year cost."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from ...analysis.changes import extra_stock
from ...analysis.fronts import Fronts
from ...analysis.highlights import CHEAPEST
from ...front.result import Front
from ...model.portfolio import Portfolio
from ...study import Study
from ...study.units import cover_text
from ..words import names
from ..words.numbers import distance, money, percent
from ..words.plans import largest_first, title
from ..words.wording import cost_text, tail_text
from .front_points import FrontPoints, Span
from .style import ACCENT, ALERT, AMBER, NEUTRAL, chart_text, shortened, themed

_SYMBOLS = ("diamond", "square", "cross", "x", "star", "hexagram")
_ARROWS = {"n": "up", "s": "down", "e": "right", "w": "left"}  # Plotly names the corners by the compass
# Keeps Plotly from dimming the other points after a click.
_STEADY = {"cliponaxis": False, "selected": {"marker": {"opacity": 1}}, "unselected": {"marker": {"opacity": 1}}}


def front_chart(
    study: Study,
    fronts: Fronts,
    front: Front,
    chosen: Portfolio | None,
    others: Mapping[str, Portfolio] | None = None,
    height: int = 320,
) -> go.Figure:
    """Draw one of the `fronts`, with a ring around the `chosen` plan and the `others` marked by name.

    One of the `others` that lies far from the front is drawn at the edge, as an arrow with its figures.
    A point that can be clicked carries its position in `fronts.priced` as custom data, and any other carries -1.
    """
    view = FrontPoints.of(study, fronts, front)
    others = {label: plan for label, plan in (others or {}).items() if view.height(plan) is not None}
    places = {id(plan): place for place, plan in enumerate(fronts.priced)}

    def dots(plans: Sequence[Portfolio], label: str = "", **look: Any) -> go.Scatter:
        margins = [(p.cost_interval[1] - p.total_cost) if p.cost_interval else 0 for p in plans]
        return go.Scatter(
            x=[plan.total_cost for plan in plans],
            y=[view.height(plan) for plan in plans],
            customdata=[[-1 if label else places.get(id(plan), -1)] for plan in plans],
            hovertext=[_hover(study, label or title(fronts, plan), plan) for plan in plans],
            hoverinfo="text",
            mode="lines+markers" if "line" in look else "markers",
            error_x={"array": margins, "color": NEUTRAL, "thickness": 1} if any(margins) and "line" in look else None,
            **_STEADY,
            **look,
        )

    held = [chosen] if chosen else []
    across, up = view.window(held, others.values())
    traces = []
    if faint := view.beside(fronts.priced, held):
        grey = {"color": "rgba(132,139,152,0.42)", "size": 7}
        traces.append(dots(faint, name="Other plans", marker=grey, showlegend=False))
    for index, (label, plan) in enumerate(others.items()):
        marker = {"symbol": _SYMBOLS[index % len(_SYMBOLS)], "size": 12, "color": AMBER}
        mark = dots([plan], label, name=chart_text(shortened(label)), marker=marker)
        traces.append(_within(mark, across, up, "bad year" if front.against == "tail" else "distance"))
    proved = front.status == "complete"
    line = {"color": ACCENT, "width": 1.5, "dash": "solid" if proved else "dot"}
    usual_size = 10 if len(view.points) < 30 else 7
    sizes = [5 if plan in view.steps else usual_size for plan in view.points]
    marker = {"color": ACCENT, "size": sizes, "opacity": 1, "line": {"width": 0}}
    name = "Pareto front" if proved else "Best found, not proved"
    traces.append(dots(view.points, name=name, marker=marker, line=line, legendrank=1, showlegend=not proved))
    if chosen is not None and view.height(chosen) is not None:
        ring = {"symbol": "circle-open", "size": 20, "color": ALERT, "line": {"width": 2.5}}
        at = {"x": [chosen.total_cost], "y": [view.height(chosen)], "legendrank": 2}
        traces.append(go.Scatter(at, mode="markers", name="Chosen", marker=ring, hoverinfo="skip", **_STEADY))
    figure = themed(go.Figure(traces), height, showlegend=True, hovermode="closest", dragmode=False)
    figure.update_layout(legend={"itemclick": False, "itemdoubleclick": False, "traceorder": "normal", "y": 1.07})
    figure.update_xaxes(title=view.titles[0], range=across, showgrid=True, zeroline=False, nticks=9)
    figure.update_yaxes(title=view.titles[1], range=up, zeroline=False)
    if front.against == "tail" and fronts.appetite is not None:
        figure.add_hline(fronts.appetite, line={"color": NEUTRAL, "dash": "dash"}, annotation_text="Your limit")
    _add_labels(figure, view, held)
    return figure


def _within(mark: go.Scatter, across: Span, up: Span, y_name: str) -> go.Scatter:
    """Move a mark that lies outside the axes to their edge, as an arrow. Its name then gives its true figures."""
    (x,), (y,) = mark.x, mark.y
    edge_x, edge_y = min(max(x, across[0]), across[1]), min(max(y, up[0]), up[1])
    way = {1: "n", 0: "", -1: "s"}[(y > edge_y) - (y < edge_y)] + {1: "e", 0: "", -1: "w"}[(x > edge_x) - (x < edge_x)]
    if not way:
        return mark
    figures = {f"cost {money(x)}": x != edge_x, f"{y_name} {money(y)}": y != edge_y}
    name = f"{mark.name}, off the scale: {', '.join(text for text, is_outside in figures.items() if is_outside)}"
    return mark.update(x=[edge_x], y=[edge_y], name=name, marker_symbol=f"triangle-{_ARROWS.get(way, way)}")


def _add_labels(figure: go.Figure, view: FrontPoints, others: Sequence[Portfolio]) -> None:
    """Write the label of each end of the front beside it, on the side where the front's line does not run."""
    for label, plan in view.legible_labels(others).items():
        # From its cheapest point, the front runs up to the right for segregation, and down for a bad year.
        if label != CHEAPEST:
            side = {"xanchor": "right", "xshift": 6, "yshift": 17}
        elif view.front.against == "tail":
            side = {"xanchor": "left", "xshift": 12, "yshift": 4}
        else:
            side = {"xanchor": "left", "xshift": -12, "yshift": -19}
        figure.add_annotation(x=plan.total_cost, y=view.height(plan), text=f"<b>{label}</b>", showarrow=False, **side)


def _hover(study: Study, heading: str, plan: Portfolio) -> str:
    """Return a point's tooltip: its award and its figures."""
    lines = [f"{shortened(name, 40)} {percent(plan.normal_share.get(name, 0))}" for name in largest_first(plan)[:8]]
    if len(plan.suppliers) > 8:
        lines.append(f"and {len(plan.suppliers) - 8} more")
    figures = [f"{names.EXPECTED_COST} {cost_text(plan)}", f"{names.BAD_YEAR} {tail_text(plan)}"]
    if units := extra_stock(study, plan):
        figures.append(f"{names.EXTRA_STOCK} {cover_text(study, units)}")
    if plan.segregation is not None:
        figures.append(f"{names.DISTANCE} {distance(plan.segregation, study.planar)}")
    parts = [
        f"<b>{chart_text(heading)}</b>",
        *map(chart_text, lines),
        *(f"<i>{chart_text(text)}</i>" for text in figures),
    ]
    return "<br>".join(parts)
