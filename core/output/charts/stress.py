"""The stress test in Plotly."""

from collections.abc import Mapping, Sequence
from math import inf

import plotly.graph_objects as go

from ...analysis.stress import Shock
from ...study import Study
from ...study.units import unit_of
from ..words import names
from ..words.amounts import cost_unit, recovery_text, survival_text, with_unit
from ..words.numbers import money, quantity
from .style import ACCENT, AMBER, FIXED, NEUTRAL, chart_text, plan_colours, shortened, themed


def times_chart(study: Study, shocks: Sequence[Shock]) -> go.Figure:
    """Draw each event's time to survive beside its time to recover. A time without end gets the longest bar."""
    clock, rows = unit_of(study, "lead_time"), list(range(len(shocks)))
    recover = [inf if shock.time_to_recover is None else shock.time_to_recover for shock in shocks]
    survive = [shock.time_to_survive for shock in shocks]
    finite = [time for time in (*recover, *survive) if time < inf]
    last = 1.15 * max([1, *finite]) if study.settings.over_time else study.settings.periods
    bars = [
        go.Bar(
            name=name,
            x=[clock.shown(min(time, last)) for time in times],
            y=rows,
            text=[write(study, time) for time in times],
            orientation="h",
            textposition="outside",
            cliponaxis=False,
            constraintext="none",
            hoverinfo="skip",
            marker_color=colour,
        )
        for name, times, write, colour in (
            (names.SURVIVE, survive, survival_text, ACCENT),
            (names.RECOVER, recover, recovery_text, AMBER),
        )
    ]
    figure = themed(go.Figure(bars), 60 + 44 * len(rows), barmode="group", showlegend=True)
    figure.update_xaxes(FIXED, visible=False, range=[0, 1.4 * clock.shown(last)])
    labels = [chart_text(shortened(shock.name, 28)) for shock in shocks]
    return figure.update_yaxes(FIXED, tickvals=rows, ticktext=labels, range=[len(rows) - 0.5, -0.5], showgrid=False)


def impact_chart(study: Study, knocked_out: Sequence[Shock], spend: Mapping[str, float], *, units: bool) -> go.Figure:
    """Draw what is bought from each supplier against what its failure costs or, with `units`, the units short."""
    colours = plan_colours(study, list(spend))
    spent = [spend[shock.name] for shock in knocked_out]
    impact = [shock.units_lost if units else shock.extra_cost for shock in knocked_out]
    hints = [
        f"{chart_text(shock.name)}<br>Expected purchases: {money(spend[shock.name])}"
        f"<br>Units short: {quantity(shock.units_lost)}<br>Extra cost: {money(shock.extra_cost)}"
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
    figure.update_xaxes(title=with_unit("Expected purchases", cost_unit(study)), range=[-0.06 * reach, reach])
    return figure.update_yaxes(title=f"{'Units short' if units else 'Extra cost'} if it fails", rangemode="tozero")
