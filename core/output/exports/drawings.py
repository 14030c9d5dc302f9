"""The brief's figures as inline SVG, which needs no script and prints sharply."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import atan2, ceil, degrees, dist

import numpy as np
from markupsafe import Markup

from ...analysis.fronts import Fronts
from ...analysis.recovery import RecoveryTimeline
from ...analysis.roles import Member
from ...front.result import Front
from ...model.portfolio import Portfolio
from ...scenarios.source import Floats
from ...study import Study
from ...study.units import period_name
from ..charts.front_points import FrontPoints
from ..charts.map_layout import FIRM_COLOUR, LABEL_HEIGHT, map_layout
from ..charts.style import ACCENT, ALERT, plan_colours, shortened
from ..markup import render
from ..words.numbers import round_values, tick
from ..words.recovery import flow_axis
from ..words.wording import capitalised
from .labels import Box, Point, place_labels

_WIDTH = 700
_LEFT, _RIGHT, _TOP, _BOTTOM = 68, 24, 14, 42
_STOCK_COLOUR = "#b4bac4"


@dataclass(frozen=True)
class _Mark:
    """A named plan on a front's drawing, with the box of its label."""

    label: str
    x: float
    y: float
    box: Box
    bearing: float | None  # if the plan lies off the chart, in which direction


@dataclass(frozen=True)
class _Axes:
    """A plot area of `size` pixels. `xs` and `ys` are its ticks, the first and last of which are its ends."""

    size: tuple[int, int]
    titles: tuple[str, str]
    xs: Sequence[float]
    ys: Sequence[float]
    counts: Sequence[int] = ()  # whole numbers to write along the x axis, in place of `xs`

    def at(self, x: float, y: float) -> tuple[float, float]:
        """Convert a point to pixels."""
        across, up = (x - self.xs[0]) / (self.xs[-1] - self.xs[0]), (y - self.ys[0]) / (self.ys[-1] - self.ys[0])
        width, height = self.size[0] - _LEFT - _RIGHT, self.size[1] - _TOP - _BOTTOM
        return round(_LEFT + across * width, 1), round(_TOP + (1 - up) * height, 1)

    def label(self, value: float, values: Sequence[float]) -> str:
        """Write one tick of the axis with these `values`."""
        return tick(value, values[1] - values[0])


def front_drawing(study: Study, fronts: Fronts, front: Front, named: Mapping[str, Portfolio]) -> Markup:
    """Draw a front, with a ring around the first of the `named` plans and a diamond for each of the rest.

    One of the rest that would squeeze the front into a corner is shown by an arrow at the edge.
    """
    view = FrontPoints.of(study, fronts, front)

    def places(plans: Iterable[Portfolio]) -> list[Point]:
        return [(plan.total_cost, up) for plan in plans if (up := view.height(plan)) is not None]

    marked = {label: place for label, plan in named.items() for place in places([plan])}
    proposed = list(named.values())[:1]
    (left, right), (low, high) = view.window(proposed, named.values())
    shown = places([*view.points, *proposed])
    shown += [(cost, up) for cost, up in marked.values() if left <= cost <= right and low <= up <= high]
    costs, heights = zip(*shown, strict=True)
    xs, ys = round_values(min(costs), max(costs), 3), round_values(min(heights), max(heights))
    axes = _Axes((350, 250), view.titles, xs, ys)
    frame = Box(*axes.at(xs[0], ys[-1]), *axes.at(xs[-1], ys[0]))
    points = [axes.at(*place) for place in places(view.points)]
    priced = (axes.at(*place) for place in places(fronts.priced))
    faint = [point for point in priced if frame.nearest(point) == point and point not in points]
    marked = _joined(marked, lambda place: frame.nearest(axes.at(*place)))
    spots = {label: frame.nearest(axes.at(*place)) for label, place in marked.items()}
    boxes = place_labels(list(spots.items()), [*points, *faint], frame._replace(top=0, right=axes.size[0]))
    marks = [
        _Mark(label, *spot, box, _bearing(spot, axes.at(*marked[label])))
        for (label, spot), box in zip(spots.items(), boxes, strict=True)
    ]
    line = _points(np.array(points))
    return _svg("front", axes=axes, points=points, faint=faint, line=line, marks=marks, colour=ACCENT, ring=ALERT)


def _joined(marked: Mapping[str, Point], spot_of: Callable[[Point], Point]) -> dict[str, Point]:
    """Give plans that are drawn on one spot a single label. The first plan keeps its own."""
    groups: list[tuple[list[str], Point]] = []
    for label, place in marked.items():
        if twin := next((labels for labels, at in groups[1:] if dist(spot_of(at), spot_of(place)) < 8), None):
            twin.insert(0, label)
        else:
            groups.append(([label], place))
    return {capitalised(" and ".join(labels).lower()): place for labels, place in groups}


def _bearing(start: Point, end: Point) -> float | None:
    """Return the direction from `start` to `end` in degrees, clockwise from the right. It is None if they are one."""
    return None if start == end else round(degrees(atan2(end[1] - start[1], end[0] - start[0])), 1)


def map_drawing(study: Study, team: Sequence[Member]) -> Markup:
    """Draw a plan's suppliers and their flows to the firm."""
    layout = map_layout(study, team, (_WIDTH, 250))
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


def recovery_drawing(study: Study, timeline: RecoveryTimeline) -> Markup:
    """Draw who serves what in each period, with what comes from stock and what is short on top."""
    colours, last = plan_colours(study, timeline.suppliers), timeline.periods[-1]
    layers = [(shortened(name, 28), colours[name], row) for name, row in zip(colours, timeline.delivered, strict=True)]
    layers += [("From stock", _STOCK_COLOUR, timeline.from_stock), ("Short", "", timeline.shortage)]
    layers = [layer for layer in layers if layer[2].any()]
    titles, ticks = (period_name(study).capitalize(), flow_axis(study)), timeline.periods[:: ceil(last / 14)]
    axes = _Axes((500, 150), titles, (0.5, last + 0.5), round_values(0, timeline.demand, 4), ticks)
    floor, bands = np.zeros(last), []
    for name, colour, amounts in layers:
        corners = [
            (*axes.at(period - 0.42, low + amount), *axes.at(period + 0.42, low))
            for period, low, amount in zip(timeline.periods, floor.tolist(), amounts.tolist(), strict=True)
            if amount
        ]
        bands.append((name, colour, corners))
        floor = floor + amounts
    return _svg("recovery", axes=axes, bands=bands, alert=ALERT, size=(_WIDTH, max(150, 24 + 16 * len(bands))))


def _points(pixels: Floats) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels.tolist())


def _svg(name: str, **values: object) -> Markup:
    return Markup(render(f"{name}.svg", **values))
