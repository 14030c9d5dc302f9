"""Where a portfolio's sites, flows and labels go on a map of a given size.

Positions are Mercator degrees: x is the longitude, which may run past 180° so that the sites stay together. A planar
study is scaled into the same space.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from ...analysis.roles import Member
from ...places.outlines import world
from ...scenarios.source import Floats
from ...study import Study
from ..words.numbers import distance, percent, round_values
from ..words.plans import duty
from .style import plan_colours, shortened

FIRM_COLOUR = "#1c2733"
LABEL_HEIGHT = 19
_LETTER_WIDTH = 6.2
_LEAST_SPAN = 6.0  # degrees; any closer, and the outlines would show nothing to go by
_PLANE_SPAN = 20.0
_Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Site:
    """A dot on the map, with its label and its tooltip."""

    position: Floats
    colour: str
    radius: float  # pixels, as are the label's width and the offset of its centre
    label: str
    label_width: float
    label_offset: tuple[float, float]
    details: str


@dataclass(frozen=True)
class Flow:
    """A line on the map."""

    path: Floats
    colour: str
    width: float  # pixels


@dataclass(frozen=True)
class MapLayout:
    """Everything on a map, ready to be drawn with pydeck or as SVG."""

    size: tuple[int, int]  # pixels
    centre: Floats
    scale: float  # pixels per degree
    sites: list[Site]  # in drawing order
    flows: list[Flow]
    land: list[Floats]  # outlines, on the globe
    grid: list[Floats]  # lines, on a plane

    def pixels(self, positions: Floats) -> Floats:
        """Convert map positions to pixels from the top left corner."""
        return (positions - self.centre) * (self.scale, -self.scale) + np.divide(self.size, 2)


def frame(points: Floats, planar: bool, size: tuple[int, int]) -> tuple[MapLayout, Floats]:
    """Return an empty map that is large enough for these points, and the points' positions on it."""
    positions, grid = _on_plane(points) if planar else (_on_globe(points), [])
    low, high = positions.min(axis=0), positions.max(axis=0)
    scale = float((np.subtract(size, (110, 90)) / np.maximum(high - low, _LEAST_SPAN)).min())
    centre = (low + high) / 2
    land = [] if planar else _land(centre, np.divide(size, scale))
    return MapLayout(size, centre, scale, sites=[], flows=[], land=land, grid=grid), positions


def mappable(study: Study, team: Sequence[Member]) -> bool:
    """True if every supplier of the plan has a place."""
    return all(study.supplier(member.supplier).point for member in team)


def map_layout(study: Study, team: Sequence[Member], size: tuple[int, int]) -> MapLayout:
    """Lay out a plan's suppliers and, if it has a place, the firm, with a line from each supplier that ships."""
    firm = [study.firm.point] if study.firm.point else []
    points = np.array([*firm, *(study.supplier(member.supplier).point for member in team)], dtype=float)
    layout, positions = frame(points, study.planar, size)
    colours = plan_colours(study, [member.supplier for member in team])
    entries = [(shortened(study.firm.name, 22), f"{study.firm.name}: your site", FIRM_COLOUR)] if firm else []
    for member, position in zip(team, positions[len(firm) :], strict=True):
        waiting = "idle" if member.idle else "backup"
        share = percent(member.normal_share) if member.normal_share else waiting
        details = f"{member.supplier} {duty(member)}"
        if member.distance_to_firm is not None:
            details += f"; {distance(member.distance_to_firm, study.planar)} away"
            layout.flows.extend(_flows(member, _curve(position, positions[0]), colours[member.supplier]))
        entries.append((f"{shortened(member.supplier, 22)} · {share}", details, colours[member.supplier]))

    spots = layout.pixels(positions)
    radii = []
    for index, spot in enumerate(spots):  # sites in one place become rings around each other
        earlier_here = int((np.linalg.norm(spots[:index] - spot, axis=1) < 5).sum())
        radii.append(6 + 2.5 * min(earlier_here, 6))
    layout.sites.extend(labelled_sites(layout, positions, radii, entries))
    return layout


def labelled_sites(
    layout: MapLayout, positions: Floats, radii: Sequence[float], entries: Sequence[tuple[str, str, str]]
) -> list[Site]:
    """Return the sites in drawing order, with labels placed clear of each other.

    Each of the `entries` is a label, a tooltip and a colour.
    """
    spots, sites = layout.pixels(positions), []
    taken = [(x - r, y - r, x + r, y + r) for (x, y), r in zip(spots.tolist(), radii, strict=True)]
    on_lines = np.concatenate([spots, *(layout.pixels(flow.path) for flow in layout.flows[:60])])
    taken += [(x - 2, y - 2, x + 2, y + 2) for x, y in on_lines.tolist()]  # labels keep off the flows where they can
    for position, spot, radius, (label, details, colour) in zip(positions, spots, radii, entries, strict=True):
        # Chinese, Japanese and Korean letters are twice as wide.
        width = 10 + _LETTER_WIDTH * sum(2 if ord(letter) > 0x2E7F else 1 for letter in label)
        offset = _free_offset(spot, radius, width, taken, layout.size)
        sites.append(Site(position, colour, radius, label, width, offset, details))
    return sorted(sites, key=lambda site: -site.radius)


def degrees(positions: Floats) -> Floats:
    """Convert Mercator degrees to [longitude, latitude]."""
    return np.stack([positions[..., 0], np.degrees(np.arctan(np.sinh(np.radians(positions[..., 1]))))], axis=-1)


def mercator(longitude: Floats, latitude: Floats) -> Floats:
    """Convert longitudes and latitudes to Mercator degrees."""
    return np.column_stack([longitude, np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -84, 84)))))])


def _on_globe(points: Floats) -> Floats:
    """Project (latitude, longitude) points, cutting the map in the widest stretch of longitude that has no site."""
    east = np.sort(points[:, 1])
    start = east[(np.argmax(np.diff(east, append=east[0] + 360)) + 1) % len(east)]
    longitude = start + (points[:, 1] - start) % 360
    if (longitude.min() + longitude.max()) / 2 > 180:
        longitude = longitude - 360
    return mercator(longitude, points[:, 0])


def _on_plane(points: Floats) -> tuple[Floats, list[Floats]]:
    """Scale (x, y) points into map positions, and return them with the lines of a grid."""
    middle, span = (points.min(axis=0) + points.max(axis=0)) / 2, float(np.ptp(points, axis=0).max()) or 1.0
    reach = 2 * _PLANE_SPAN
    lines = [np.array([[at, -reach], [at, reach]]) for at in round_values(-reach, reach, 40)]
    return (points - middle) * _PLANE_SPAN / span, [*lines, *(line[:, ::-1] for line in lines)]


@cache
def _rings() -> list[tuple[Floats, Floats, Floats]]:
    """Return each country outline with its middle and extent. Larger ones come first, so that enclaves lie on top."""
    polygons = [np.array(rings[0]) for feature in world()["features"] for rings in feature["geometry"]["coordinates"]]
    rings = [mercator(ring[:, 0], ring[:, 1]) for ring in polygons]
    measured = [(ring, (ring.min(axis=0) + ring.max(axis=0)) / 2, np.ptp(ring, axis=0)) for ring in rings]
    return sorted(measured, key=lambda entry: -float(entry[2].prod()))


def _land(centre: Floats, view: Floats) -> list[Floats]:
    """Return the outlines in and around the view, without detail too fine to see, which only slows the browser."""
    grain, rings = view[0] / 300, []
    for ring, middle, extent in _rings():
        turn = np.array([360 * round((centre[0] - middle[0]) / 360), 0])
        if extent.max() > 2 * grain and (np.abs(middle + turn - centre) < extent / 2 + np.maximum(2 * view, 60)).all():
            moved = np.diff((ring / grain).round(), axis=0, prepend=np.nan).any(axis=1)
            rings.append(ring[moved] + turn)
    return [ring for ring in rings if len(ring) > 3]


def _curve(start: Floats, end: Floats) -> Floats:
    """Return a shallow arc, bowed upwards, so that flows along one straight line can be told apart."""
    across = (end - start)[::-1] * (-1, 1) * math.copysign(0.14, end[0] - start[0])
    along = np.linspace(0, 1, 34)[:, None]
    return start + along * (end - start) + 4 * along * (1 - along) * across


def _flows(member: Member, path: Floats, colour: str) -> Iterator[Flow]:
    """Yield a line as wide as the supplier's share, or dashes for a backup."""
    if member.normal_share:
        yield Flow(path, colour, 1.5 + 7 * member.normal_share)
    elif not member.idle:
        yield from (Flow(np.array(dash), colour, 1.8) for dash in list(pairwise(path))[::2])


def _free_offset(
    spot: Floats, radius: float, width: float, taken: list[_Box], size: tuple[int, int]
) -> tuple[float, float]:
    """Choose a label's offset: near its site, inside the map and covering least of `taken`. Its box is added there."""
    (x, y), aside, below = spot.tolist(), radius + 4 + width / 2, radius + 3 + LABEL_HEIGHT / 2
    inward = min(max(x, width / 2 + 2), size[0] - width / 2 - 2) - x
    offsets = [(inward, below), (aside, 0.0), (-aside, 0.0), (inward, -below)]
    for rows in range(1, 8):
        for dy in (rows * LABEL_HEIGHT, -rows * LABEL_HEIGHT):
            offsets += [(aside, dy), (-aside, dy), (inward, dy + math.copysign(below, dy))]

    obstacles = np.array(taken)

    def box(offset: tuple[float, float]) -> _Box:
        left, top = x + offset[0] - width / 2, y + offset[1] - LABEL_HEIGHT / 2
        return left, top, left + width, top + LABEL_HEIGHT

    def hidden(offset: tuple[float, float]) -> float:
        outside = width * LABEL_HEIGHT - _overlap(box(offset), np.array([[0, 0, *size]]))
        return round(4 * outside + _overlap(box(offset), obstacles))

    best = min(offsets, key=lambda offset: hidden(offset) + 2 * max(abs(offset[1]) - below, 0))
    taken.append(box(best))
    return best


def _overlap(box: _Box, others: Floats) -> float:
    """Return the area that a box shares with the others, summed."""
    sides = np.minimum(others[:, 2:], box[2:]) - np.maximum(others[:, :2], box[:2])
    return float(np.maximum(sides, 0).prod(axis=1).sum())
