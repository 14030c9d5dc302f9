"""How much of all parts' risk the first moves remove, and a map of what each site would stop."""

from collections.abc import Sequence
from math import sqrt

import numpy as np
import plotly.graph_objects as go

from ...many_parts.ranking import Ranking
from ...products.causes import MAKER, SITE
from ...products.exposure import Exposure
from ..words.numbers import counted, money, percent
from ..words.parts import part_title
from ..words.parts_exposure import wording_of
from .map_layout import Flow, MapLayout, frame, labelled_sites
from .style import ACCENT, ALERT, AMBER, chart_text, shortened, themed

_MOST_MOVES = 30
_MOST_SITES = 40
_PIXELS_A_LABEL = 70


def removed_chart(ranking: Ranking) -> go.Figure:
    """Return a waterfall chart of the share of all risk that each move removes."""
    moves, shares = ranking.current[:_MOST_MOVES], ranking.removed_by_first()
    ranks = list(range(1, len(moves) + 1))
    hints = [
        f"{rank}. {chart_text(shortened(part_title(move), 48))}<br>"
        f"{'Removes' if move.risk_removed >= 0 else 'Buys cheaper, and adds a risk of'} {money(abs(move.risk_removed))}"
        f"<br>With those before it: {chart_text(percent(shares[rank]))}"
        for rank, move in zip(ranks, moves, strict=True)
    ]
    figure = go.Figure()
    figure.add_bar(
        x=ranks,
        y=[shares[rank] - shares[rank - 1] for rank in ranks],
        base=shares[: len(moves)],
        marker_color=[ACCENT if move.risk_removed >= 0 else ALERT for move in moves],
        hovertext=hints,
        hoverinfo="text",
    )
    first = min(len(ranking.first), len(moves))
    figure.add_annotation(x=first, y=shares[first], text=percent(shares[first]), showarrow=False, yshift=12)
    themed(figure, 230, showlegend=False, bargap=0.15)
    figure.update_xaxes(title="Moves, in the order of the ranking", tick0=0, dtick=1 if len(moves) < 13 else 5)
    return figure.update_yaxes(title="Risk removed", tickformat=".0%", range=[min(0, *shares), 1.1])


def exposure_layout(
    ranking: Ranking, exposures: Sequence[Exposure], after: bool, size: tuple[int, int]
) -> MapLayout | None:
    """Lay out a map of the sites and makers whose stoppage loses most, with areas in proportion to that loss.

    It shows the losses `after` the moves or before them, at `size` in pixels. A line leads from each maker to the
    sites that depend on it. Returns None if none has a place.
    """
    sites, plant = ranking.parts.site_study, ranking.plants[after]
    points = {(SITE, site.name): site.point for site in sites.suppliers}
    points |= {(MAKER, maker.name): maker.point for maker in sites.makers}
    placed = [each for each in exposures if points.get((each.cause.kind, each.name))]
    placed = sorted(placed, key=lambda each: -max(each.before.lost_margin, each.after.lost_margin))[:_MOST_SITES]
    if not placed:
        return None
    layout, positions = frame(np.array([points[each.cause.kind, each.name] for each in placed]), sites.planar, size)
    position_of = {each.name: position for each, position in zip(placed, positions, strict=True)}
    largest = max(max(each.before.lost_margin, each.after.lost_margin) for each in placed) or 1.0
    loss_name, radii, entries = wording_of(ranking).loss_name.lower(), [], []
    for rank, exposure in enumerate(placed):
        name, impact = exposure.name, exposure.after if after else exposure.before
        role = " (maker)" if exposure.cause.kind == MAKER else ""
        has_room = rank < size[0] // _PIXELS_A_LABEL  # to name only the first few
        label = f"{shortened(name, 20)}{role}" if has_room else f"{rank + 1}"
        hint = (
            f"{name}{role}: {counted(len(impact.short), 'part')} short, {loss_name} {money(round(impact.lost_margin))}"
        )
        radii.append(3 + 17 * sqrt(impact.lost_margin / largest))
        entries.append((label, hint, ALERT if impact.lost_margin else ACCENT))
        dependants = dict.fromkeys(plant.suppliers[source].name for source in plant.stopped_by(exposure.cause))
        layout.flows.extend(
            Flow(np.array([position_of[name], position_of[site]]), AMBER, 1.8)
            for site in dependants
            if site != name and site in position_of
        )
    layout.sites.extend(labelled_sites(layout, positions, radii, entries))
    return layout
