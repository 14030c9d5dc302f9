"""How much of all parts' risk the first moves remove, and a map of what each site would stop."""

from collections.abc import Sequence
from math import sqrt

import numpy as np
import plotly.graph_objects as go

from ...many_parts.causes import SITE
from ...many_parts.exposure import Exposure
from ...many_parts.ranking import Ranking
from ..words.numbers import counted, money, percent
from ..words.parts import FIRST, part_title
from .map_layout import MapLayout, frame, labelled_sites
from .style import ACCENT, ALERT, chart_text, shortened, themed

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
    first = min(FIRST, len(moves))
    figure.add_annotation(x=first, y=shares[first], text=percent(shares[first]), showarrow=False, yshift=12)
    themed(figure, 230, showlegend=False, bargap=0.15)
    figure.update_xaxes(title="Moves, in the order of the ranking", tick0=0, dtick=1 if len(moves) < 13 else 5)
    return figure.update_yaxes(title="Risk removed", tickformat=".0%", range=[min(0, *shares), 1.1])


def exposure_layout(
    ranking: Ranking, exposures: Sequence[Exposure], after: bool, size: tuple[int, int]
) -> MapLayout | None:
    """Lay out a map of the costliest sites, with areas in proportion to what their loss costs.

    It shows the costs `after` the moves or before them, at `size` in pixels. Returns None if no site has a place.
    """
    sites = ranking.parts.site_study
    placed = [e for e in exposures if e.cause.kind == SITE and sites.supplier(e.cause.name).point]
    placed = sorted(placed, key=lambda e: -max(e.before.cost, e.after.cost))[:_MOST_SITES]
    if not placed:
        return None
    layout, positions = frame(np.array([sites.supplier(e.cause.name).point for e in placed]), sites.planar, size)
    largest = max(max(e.before.cost, e.after.cost) for e in placed) or 1.0
    radii, entries = [], []
    for rank, exposure in enumerate(placed):
        name, impact = exposure.cause.name, exposure.after if after else exposure.before
        cost, label = max(impact.cost, 0), f"{len(impact.short):,}"
        if rank < size[0] // _PIXELS_A_LABEL:  # there is room to name only the first few
            label = f"{shortened(name, 20)} · {label}"
        hint = f"{name}: {counted(len(impact.short), 'part')} short, {money(round(cost))} extra"
        radii.append(3 + 17 * sqrt(cost / largest))
        entries.append((label, hint, ALERT if impact.short else ACCENT))
    layout.sites.extend(labelled_sites(layout, positions, radii, entries))
    return layout
