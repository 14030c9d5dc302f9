"""Spend against lost margin, and the paths from sites through parts to products."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from ...products.exposure import Exposure
from ...products.plant import Plant
from ...study.parts import PartSet
from ...study.units import horizon_text
from ..words.amounts import with_unit
from ..words.numbers import money
from ..words.products import Wording
from .style import ACCENT, ALERT, FIXED, NEUTRAL, chart_text, shortened, themed

_NAMED = 6
_MOST_IN_A_COLUMN = 10
_FAINT = "rgba(132,139,152,0.45)"


def spend_chart(wording: Wording, exposures: Sequence[Exposure]) -> go.Figure:
    """Return a dot for each cause, by what is bought from it and what its stoppage loses before the moves.

    Spend is on a logarithmic scale, so that the small supplier with the large effect stands at the upper left.
    """
    shown = [exposure for exposure in exposures if exposure.before.spend > 0]
    spend = np.array([exposure.before.spend for exposure in shown])
    lost = np.array([exposure.before.lost_margin for exposure in shown])
    low, high = np.log10([spend.min(), spend.max()]) if shown else (0.0, 1.0)
    room, top = max(0.12 * (high - low), 0.3), lost.max(initial=0) or 1.0
    spots = np.column_stack([(np.log10(spend) - low + room) / (high - low + 2 * room), lost / top])
    named: list[int] = []
    for index in np.flatnonzero(lost):  # the greatest loss first, as far as the names keep clear of each other
        if len(named) < _NAMED and not (np.abs(spots[named] - spots[index]) < (0.36, 0.075)).all(axis=1).any():
            named.append(int(index))
    figure = go.Figure()
    figure.add_scatter(
        x=spend,
        y=lost,
        mode="markers+text",
        marker={"size": 11, "color": [ALERT if amount else ACCENT for amount in lost], "opacity": 0.85},
        text=[chart_text(shortened(each.name, 22)) if index in named else "" for index, each in enumerate(shown)],
        textposition=["top right" if x < 0.25 else "top left" if x > 0.75 else "top center" for x in spots[:, 0]],
        cliponaxis=False,
        hovertext=[
            f"{chart_text(shortened(each.name, 48))}<br>Spend: {money(round(each.before.spend))}<br>"
            f"{wording.loss_name}: {money(round(each.before.lost_margin))}"
            for each in shown
        ],
        hoverinfo="text",
    )
    themed(figure, 340, showlegend=False)
    currency, spend_name = wording.study.currency, f"Spend {horizon_text(wording.study)}"
    span = [low - room, high + room]
    steps = 1 if high - low > 1.5 else "D2"
    figure.update_xaxes(title=chart_text(with_unit(spend_name, currency)), type="log", range=span, dtick=steps, **FIXED)
    title = chart_text(with_unit(f"{wording.loss_name} {wording.whens[0]}", currency))
    return figure.update_yaxes(title=title, range=[-0.06 * top, 1.15 * top], **FIXED)


class _Node(NamedTuple):
    column: int
    name: str


def paths_chart(parts: PartSet, plant: Plant, exposure: Exposure) -> go.Figure:
    """Return the parts that one cause reaches before the moves, with all their sites and the products that need them.

    What stops or runs short is red. Each column has at most a few entries, and those come first.
    """
    impact, outlets = exposure.before, plant.outlets
    reached = list(dict.fromkeys([*impact.short, *impact.touched]))[:_MOST_IN_A_COLUMN]
    down, stopped = set(plant.stopped_by(exposure.cause).tolist()), [each.product for each in impact.products]
    links: list[tuple[_Node, _Node, bool]] = []
    for part in reached:
        row, node = plant.parts.index(part), _Node(1, part)
        for source in np.flatnonzero(plant.sources.part == row).tolist():
            links.append((_Node(0, plant.suppliers[source].name), node, source in down))
        for outlet in outlets.bill[[row]].indices:
            if outlet < outlets.products:
                product = outlets.names[outlet]
                links.append((node, _Node(2, product), part in impact.short and product in stopped))
    red = {node for *nodes, is_red in links if is_red for node in nodes if node.column != 1}
    red |= {_Node(1, part) for part in impact.short}
    places: dict[_Node, tuple[int, float]] = {}
    tallest = 1
    for column in range(3):
        nodes = list(dict.fromkeys(node for *ends, _ in links for node in ends if node.column == column))
        nodes = sorted(nodes, key=lambda node: node not in red)[:_MOST_IN_A_COLUMN]
        places |= {node: (column, (len(nodes) - 1) / 2 - position) for position, node in enumerate(nodes)}
        tallest = max(tallest, len(nodes))

    titles = [(name, parts.parts[name].description) if column == 1 else (name,) for column, name in places]
    figure = go.Figure()
    for wanted, colour, width in ((False, _FAINT, 1.5), (True, ALERT, 2)):
        ends = [(places[a], places[b]) for a, b, is_red in links if is_red == wanted and a in places and b in places]
        x, y = ([value for pair in ends for value in (pair[0][axis], pair[1][axis], None)] for axis in (0, 1))
        figure.add_scatter(x=x, y=y, mode="lines", line={"color": colour, "width": width}, hoverinfo="skip")
    figure.add_scatter(
        x=[x for x, _ in places.values()],
        y=[y for _, y in places.values()],
        mode="markers+text",
        marker={"size": 12, "color": [ALERT if node in red else NEUTRAL for node in places], "opacity": 1},
        text=["<br>".join(chart_text(shortened(line, 22)) for line in title if line) for title in titles],
        textposition="top center",
        cliponaxis=False,
        hovertext=[chart_text(" ".join(title)) for title in titles],
        hoverinfo="text",
    )
    themed(figure, max(220, 80 + 48 * tallest), showlegend=False)
    columns = {"tickvals": [0, 1, 2], "ticktext": ["Sites", "Parts", "Products"], "side": "top", "range": [-0.5, 2.5]}
    figure.update_xaxes(showgrid=False, zeroline=False, **columns, **FIXED)
    return figure.update_yaxes(visible=False, range=[-tallest / 2, tallest / 2 + 0.4], **FIXED)
