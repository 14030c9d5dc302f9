"""Check coordinates against outlines and towns, to find those that are swapped or have the wrong sign."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from .countries import ALSO_WITHIN
from .distance import EARTH_RADIUS_KM, in_space
from .gazetteer import country, well_known_points
from .outlines import world

Points = NDArray[np.float64]  # rows of (latitude, longitude)
Flags = NDArray[np.bool_]
FAR_KM = 100
_IN_TOWN_KM = 25
_BORDER_DEGREES = 0.1


def in_country(points: Points, code: str) -> Flags:
    """Flag each point that is inside the country, or near one of its towns, since the outlines are coarse."""
    inside = _inside(points, _rings().get(code, []))
    if not inside.all() and code in _rings():  # most others are on its coast, and need no towns to be unpacked
        inside[~inside] = _within(points[~inside], _border(code), _IN_TOWN_KM)
    for each in (code, *ALSO_WITHIN.get(code, ())):
        if not inside.all():
            inside[~inside] = _within(points[~inside], _towns(each), FAR_KM)
    return inside


def country_at(point: tuple[float, float]) -> str | None:
    """Return the code of the country at a latitude and longitude.

    Returns None at sea, and within about 10 km of another country, since the outlines are too coarse to tell.
    """
    steps = (0.0, -_BORDER_DEGREES, _BORDER_DEGREES)
    around = np.add(point, [(north, east) for north in steps for east in steps])
    near = [code for code, rings in _rings().items() if _inside(around, rings).any()]
    return near[0] if len(near) == 1 else None


def on_land(points: Points) -> Flags:
    """Flag each point that is inside any country."""
    return _inside(points, [ring for rings in _rings().values() for ring in rings])


def in_a_town(points: Points) -> Flags:
    """Flag each point within 25 km of a town of 15,000 inhabitants or more."""
    return _within(points, _towns(None), _IN_TOWN_KM)


@cache
def _rings() -> dict[str, list[Points]]:
    rings: dict[str, list[Points]] = {}
    for feature in world()["features"]:
        outer = [np.array(polygon[0], dtype=float) for polygon in feature["geometry"]["coordinates"]]
        rings.setdefault(feature["properties"]["code"], []).extend(outer)
    return rings


def _inside(points: Points, rings: list[Points]) -> Flags:
    """A point is inside a ring if a line due east from it crosses the ring an odd number of times."""
    inside = np.zeros(len(points), dtype=bool)
    for ring in rings:
        low, high = ring.min(axis=0), ring.max(axis=0)
        east, north = low[0] + (points[:, 1] - low[0]) % 360, points[:, 0]
        if (rows := np.flatnonzero((east <= high[0]) & (north >= low[1]) & (north <= high[1]))).size:
            (x0, y0), (x1, y1) = ring[:-1].T, ring[1:].T  # the two ends of each edge
            x, y = east[rows, None], north[rows, None]
            crossed = ((y0 > y) != (y1 > y)) & (((x1 - x0) * (y - y0) > (x - x0) * (y1 - y0)) == (y1 > y0))
            inside[rows] |= crossed.sum(axis=1) % 2 == 1
    return inside


@cache
def _border(code: str) -> Points:
    return in_space(np.concatenate(_rings()[code])[:, ::-1])


@cache
def _towns(code: str | None) -> Points:
    return in_space(country(code).town_points() if code else well_known_points())


def _within(points: Points, towns: Points, kilometres: float) -> Flags:
    least = np.cos(kilometres / EARTH_RADIUS_KM)
    return np.array([(towns @ point >= least).any() for point in in_space(points)], dtype=bool)
