"""Cost against one input, with the values at which the decision changes."""

from collections.abc import Sequence

import plotly.graph_objects as go

from ...study import Study
from ...whatif.break_even import stretches, value_of
from ...whatif.keys import Key
from ...whatif.runs import Run
from ..words.amounts import cost_unit, with_unit
from ..words.break_even import about
from ..words.names import EXPECTED_COST
from ..words.numbers import money
from ..words.plans import plan_text
from ..words.whatif import key_label, key_unit
from .style import ACCENT, NEUTRAL, PALETTE, chart_text, shortened, themed


def break_even_chart(study: Study, runs: Sequence[Run]) -> go.Figure:
    """Draw the expected cost of the recommended plan and of the user's own, with a line at each change of decision."""
    key = Key.parse(*runs[0].settings)
    unit = key_unit(study, key)
    solved = [(run, plan) for run in runs if (plan := run.best())]
    across = [unit.shown(value_of(run)) for run, _ in solved]
    figure = go.Figure()
    if any(run.kept_cost is not None for run, _ in solved):
        figure.add_scatter(
            x=across,
            y=[run.kept_cost for run, _ in solved],
            name="Your plan, kept as it is",
            mode="lines",
            line={"color": PALETTE[1], "dash": "dash"},
            hovertext=["" if run.kept_cost is None else money(run.kept_cost) for run, _ in solved],
            hoverinfo="text",
        )
    figure.add_scatter(
        x=across,
        y=[plan.total_cost for _, plan in solved],
        name="The recommended plan at each value",
        mode="lines",
        line={"color": ACCENT},
        hovertext=[
            chart_text(f"{about(study, key, value_of(run), 4)}: {money(plan.total_cost)}")
            + f"<br>{chart_text(plan_text(study, plan))}"
            for run, plan in solved
        ],
        hoverinfo="text",
    )
    for stretch in stretches(study, runs)[1:]:
        figure.add_vline(unit.shown(stretch.start), line={"color": NEUTRAL, "dash": "dot", "width": 1})
    title = with_unit(shortened(key_label(key), 48), unit.name)
    return themed(
        figure,
        300,
        showlegend=True,
        xaxis={"title": chart_text(title), "tickformat": ".0%" if key.spec.kind == "fraction" else ",~g"},
        yaxis_title=with_unit(EXPECTED_COST, cost_unit(study)),
    )
