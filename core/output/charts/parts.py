"""How much of all parts' risk the first moves remove, and a map of what each site would stop."""

from collections.abc import Sequence
from itertools import accumulate, groupby
from math import fsum, sqrt

import numpy as np
import plotly.graph_objects as go

from ...many_parts.ranking import Ranking
from ...products.causes import MAKER, SITE
from ...products.exposure import Exposure
from ..words.numbers import counted, money, percent, tick
from ..words.parts import part_title
from ..words.parts_exposure import wording_of
from ..words.wording import listing
from .map_layout import Flow, MapLayout, frame, labelled_sites
from .style import ACCENT, ALERT, AMBER, chart_text, shortened, themed

_MOST_BARS = 30
_MOST_SITES = 40
_PIXELS_A_LABEL, _FEWEST_NAMED = 70, 6


def removed_chart(ranking: Ranking) -> go.Figure:
    """Return a waterfall chart of the share of all risk that each move removes. Those of a group are one bar."""
    shares = ranking.removed_by_first()
    groups = [list(moves) for _, moves in groupby(ranking.current, key=lambda move: move.group)][:_MOST_BARS]
    ends = list(accumulate(map(len, groups)))
    starts = [0, *ends[:-1]]
    labels = [f"{start + 1}–{end}" if end > start + 1 else f"{end}" for start, end in zip(starts, ends, strict=True)]
    removed = [fsum(move.risk_removed for move in group) for group in groups]
    hints = [
        f"{label}. {chart_text(shortened(listing([part_title(move) for move in group], 3), 64))}<br>"
        f"{'Removes' if amount >= 0 else 'Buys cheaper, and adds a risk of'} {money(abs(amount))}"
        f"<br>With those before it: {chart_text(percent(shares[end]))}"
        for label, group, amount, end in zip(labels, groups, removed, ends, strict=True)
    ]
    figure = go.Figure()
    figure.add_bar(
        x=list(range(len(groups))),
        y=[shares[end] - shares[start] for start, end in zip(starts, ends, strict=True)],
        base=[shares[start] for start in starts],
        marker_color=[ACCENT if amount >= 0 else ALERT for amount in removed],
        hovertext=hints,
        hoverinfo="text",
    )
    first = len(ranking.first)
    figure.add_annotation(x=ends.index(first), y=shares[first], text=percent(shares[first]), showarrow=False, yshift=12)
    themed(figure, 230, showlegend=False, bargap=0.15)
    ticks = range(len(groups)) if len(groups) < 13 else range(4, len(groups), 5)
    title = "Moves, in the order of the ranking"
    figure.update_xaxes(title=title, tickvals=list(ticks), ticktext=[labels[bar] for bar in ticks])
    return figure.update_yaxes(title="Risk removed", tickformat=".0%", range=[min(0, *shares), 1.1])


def exposure_layout(
    ranking: Ranking, exposures: Sequence[Exposure], after: bool, size: tuple[int, int]
) -> MapLayout | None:
    """Lay out a map of the sites and makers that can leave a part short, with areas in proportion to the loss.

    It shows the losses `after` the moves or before them, at `size` in pixels. A line leads from each maker to the
    sites that depend on it. Returns None if none has a place.
    """
    sites, plant = ranking.parts.site_study, ranking.plants[after]
    points = {(SITE, site.name): site.point for site in sites.suppliers}
    points |= {(MAKER, maker.name): maker.point for maker in sites.makers}
    placed = [each for each in exposures if points.get((each.cause.kind, each.name))]
    at_risk = [each for each in placed if each.can_run_short]
    shown = {each.name for each in at_risk} | {
        plant.suppliers[source].name for each in at_risk for source in plant.stopped_by(each.cause)
    }
    placed = [each for each in placed if each.name in shown] or placed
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
        has_room = rank < max(size[0] // _PIXELS_A_LABEL, _FEWEST_NAMED)  # to name only the first few
        label = f"{shortened(name, 22)}{role}" if has_room else tick(impact.lost_margin, impact.lost_margin / 9 or 1)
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
