"""The brief's figures as inline SVG, which needs no script and prints sharply."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from ...analysis.recovery import Episode
from ...analysis.roles import Member
from ...front.result import Front
from ...model.portfolio import Portfolio
from ...scenarios.source import Floats
from ...study import Study
from ..charts.map_layout import FIRM_COLOUR, LABEL_HEIGHT, map_layout
from ..charts.style import ACCENT, ALERT, shortened, supplier_marks
from ..markup import render
from ..words.numbers import round_values, tick
from ..words.wording import segregation_axis

_WIDTH = 700
_LEFT, _RIGHT, _TOP, _BOTTOM = 68, 24, 14, 42
_DASHES = ("none", "7 3", "2 3", "8 3 2 3", "14 4")


@dataclass(frozen=True)
class _Axes:
    size: tuple[int, int]
    titles: tuple[str, str]
    xs: Sequence[float]
    ys: Sequence[float]

    def at(self, x: float, y: float) -> tuple[float, float]:
        across, up = (x - self.xs[0]) / (self.xs[-1] - self.xs[0]), (y - self.ys[0]) / (self.ys[-1] - self.ys[0])
        width, height = self.size[0] - _LEFT - _RIGHT, self.size[1] - _TOP - _BOTTOM
        return round(_LEFT + across * width, 1), round(_TOP + (1 - up) * height, 1)

    def line(self, xs: Iterable[float], ys: Iterable[float]) -> str:
        return _points(np.array([self.at(x, y) for x, y in zip(xs, ys, strict=True)]))

    def label(self, value: float, values: Sequence[float]) -> str:
        return tick(value, values[1] - values[0])


def front_drawing(study: Study, front: Front, chosen: Portfolio, today: Portfolio | None) -> Markup:
    named = [("Recommended", chosen, ALERT), *([("Today's award", today, "#b87400")] if today else [])]
    shown = [*front.portfolios, *(portfolio for _, portfolio, _ in named)]
    costs, spans = [p.total_cost for p in shown], [p.segregation for p in shown]
    titles = ("Expected cost", segregation_axis(study))
    axes = _Axes((_WIDTH, 250), titles, round_values(min(costs), max(costs), 7), round_values(min(spans), max(spans)))
    points = [axes.at(p.total_cost, p.segregation) for p in front.portfolios]
    marks = [(label, *axes.at(p.total_cost, p.segregation), colour) for label, p, colour in named]

    return _svg("front", axes=axes, points=points, line=_points(np.array(points)), marks=marks, colour=ACCENT)


def map_drawing(study: Study, team: Sequence[Member]) -> Markup:
    layout = map_layout(study, team, (_WIDTH, 290))
    outlines = [layout.pixels(ring) for ring in layout.land]
    in_view = [ring for ring in outlines if (ring.max(axis=0) > 0).all() and (ring.min(axis=0) < layout.size).all()]
    return _svg(
        "map",
        size=layout.size,
        land=[_points(ring) for ring in in_view],
        grid=[_points(layout.pixels(line)) for line in layout.grid],
        flows=[(flow, _points(layout.pixels(flow.path))) for flow in layout.flows],
        sites=[(site, *layout.pixels(site.position).round(1).tolist()) for site in layout.sites],
        label_height=LABEL_HEIGHT,
        firm_colour=FIRM_COLOUR,
    )


def recovery_drawing(study: Study, episode: Episode) -> Markup:
    """Capacity against demand, from the time before the disruption."""
    periods = [0, *episode.periods]
    curves = np.column_stack([episode.full_capacity, episode.capacity])
    total = curves.sum(axis=0)
    values = round_values(0, max(float(total.max()), episode.demand), 4)
    ticks = periods if len(periods) <= 13 else round_values(0, periods[-1], 12)
    axes = _Axes((520, 190), ("Period (0 is before the disruption)", "Units per period"), ticks, values)
    lines = [
        ("Total capacity", axes.line(periods, total), FIRM_COLOUR, "none", 3),
        ("Demand", axes.line(periods, [episode.demand] * len(periods)), FIRM_COLOUR, "5 4", 1.2),
    ]
    for (name, (colour, repeat)), curve in zip(supplier_marks(study, episode.suppliers).items(), curves, strict=True):
        lines.append((shortened(name, 24), axes.line(periods, curve), colour, _DASHES[repeat % len(_DASHES)], 2))
    return _svg("recovery", axes=axes, lines=lines, size=(_WIDTH, max(190, 24 + 16 * len(lines))))


def _points(pixels: Floats) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels.tolist())


def _svg(name: str, **values: object) -> Markup:
    return Markup(render(f"{name}.svg", **values))
