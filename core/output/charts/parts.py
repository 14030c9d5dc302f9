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
    """A step for each move, standing on those before it."""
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
    """The sites that matter most, with areas in proportion to what their loss costs. None if none has a place."""
    sites = ranking.parts.site_study
    placed = [e for e in exposures if e.cause.kind == SITE and sites.supplier(e.cause.name).point]
    placed = sorted(placed, key=lambda e: -max(e.before.cost, e.after.cost))[:_MOST_SITES]
    if not placed:
        return None
    layout, positions = frame(np.array([sites.supplier(e.cause.name).point for e in placed]), sites.planar, size)
    largest = max(max(e.before.cost, e.after.cost) for e in placed) or 1.0
    blows = [exposure.after if after else exposure.before for exposure in placed]
    radii = [3 + 17 * sqrt(max(blow.cost, 0) / largest) for blow in blows]
    entries = [
        (
            f"{shortened(exposure.cause.name, 20)} · " * (rank < size[0] // _PIXELS_A_LABEL) + f"{len(blow.short):,}",
            f"{exposure.cause.name}: {counted(len(blow.short), 'part')} short, {money(max(round(blow.cost), 0))} extra",
            ALERT if blow.short else ACCENT,
        )
        for rank, (exposure, blow) in enumerate(zip(placed, blows, strict=True))
    ]
    layout.sites.extend(labelled_sites(layout, positions, radii, entries))
    return layout
