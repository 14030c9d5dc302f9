"""The bundled tropical cyclones, and the wind that each brought to a site. docs/history.md has the formulas."""

from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from ..places.distance import EARTH_RADIUS_KM, in_space
from .strikes import Floats, Ints, Strikes, normal_below

RECORD = Path(__file__).parent / "assets" / "cyclones.npz"
FIRST_YEAR, YEARS = 1980, 45
GALE = 34  # knots; a weaker wind stops a site about once in a million times, which counts as never
VERSIONS = 7  # event number VERSIONS × storm is the storm as it passed, and the next six are its track moved
_MOVED_KM = 100
_OVER_LAND = 0.8
_EVEN_CHANCE, _SPREAD = 92, 0.21  # knots, and of their logarithm
_LONGEST_STEP = 24 * 60  # minutes; a longer gap in a track is not bridged
_BEARINGS = np.radians(60 * np.arange(VERSIONS - 1))
_MOVES = _MOVED_KM * np.array([[0, *np.sin(_BEARINGS)], [0, *np.cos(_BEARINGS)]])[:, :, None]  # east and north


@dataclass(frozen=True)
class Fixes:
    """The storms' positions, storm by storm. Longitudes run past 180° rather than jump across it."""

    storm: Ints
    minute: Ints  # since 1970
    latitude: Floats
    longitude: Floats
    wind: Floats  # one-minute knots


@cache
def fixes() -> Fixes:
    """Load the bundled record. The file holds each value's difference from the one before, with degrees in tenths."""
    with np.load(RECORD) as file:
        storm, minute, north, east, wind = (file[name].cumsum(dtype=np.intp) for name in Fixes.__annotations__)
    return Fixes(storm, minute, north / 10, np.unwrap(east, period=3600) / 10, wind.astype(float))


def event_count() -> int:
    return VERSIONS * (int(fixes().storm[-1]) + 1)


def wind_at(km: Floats, knots: Floats, latitude: Floats) -> Floats:
    """Return the wind over water in knots at `km` from the eye, by Willoughby, Darling and Rahn (2006)."""
    speed, degrees = _gradient_wind(knots), np.abs(latitude)
    radius, decay = _sizes(speed, degrees)
    power = 0.4067 + 0.0144 * speed - 0.0038 * degrees
    quick = np.maximum(0, 0.0696 + 0.0049 * speed - 0.0064 * degrees)
    beyond = np.maximum(km - radius, 0)
    profile = (1 - quick) * np.exp(-beyond / decay) + quick * np.exp(-beyond / 25)
    return knots * np.power(km / radius, power, out=profile, where=km < radius)


def stop_chance(knots: Floats) -> Floats:
    """Return the chance that a peak wind stops a site."""
    return normal_below(np.log(knots / _EVEN_CHANCE) / _SPREAD)


@lru_cache(maxsize=2**14)
def cyclone_strikes(point: tuple[float, float]) -> Strikes:
    """Return the storms, on each of their tracks, that bring a gale to a latitude and longitude."""
    record, (starts, middles, least_cosine) = fixes(), _legs()
    starts = starts[middles @ in_space(point)[0] >= least_cosine]
    # Cut each nearby leg into hours. `at` is each hour's leg, and `along` runs from 0 to 1 within that leg.
    hours = np.ceil((record.minute[starts + 1] - record.minute[starts]) / 60).astype(np.intp).clip(1)
    at = np.repeat(starts, hours + 1)
    first_of_leg = np.repeat(np.cumsum(hours + 1) - hours - 1, hours + 1)
    along = (np.arange(len(at)) - first_of_leg) / np.repeat(hours, hours + 1)
    north, east, knots = (v[at] + along * (v[at + 1] - v[at]) for v in (record.latitude, record.longitude, record.wind))
    winds = _OVER_LAND * wind_at(np.hypot(*(_offsets(north, east, point)[:, None] - _MOVES)), knots, north)
    storms, first = np.unique(record.storm[at], return_index=True)
    peaks = np.maximum.reduceat(winds, first, axis=1).T.ravel() if len(at) else np.zeros(0)
    events = (VERSIONS * storms[:, None] + np.arange(VERSIONS)).ravel()
    return Strikes(events[peaks >= GALE], stop_chance(peaks[peaks >= GALE]), peaks[peaks >= GALE])


def _gradient_wind(knots: Floats) -> Floats:
    return 0.5144 * knots / 0.9


def _sizes(speed: Floats, degrees: Floats) -> tuple[Floats, Floats]:
    """Return Rmax and X, in km. Both shrink with the wind and grow with the latitude."""
    return 46.4 * np.exp(-0.0155 * speed + 0.0169 * degrees), 317.1 - 2.026 * speed + 1.915 * degrees


@cache
def _legs() -> tuple[Ints, Floats, Floats]:
    """Return the legs from fix to fix that can bring a gale.

    For each: the row of its first fix, its middle as a unit vector, and the cosine of the angle that it can reach.
    """
    record = fixes()
    most = _OVER_LAND * np.maximum(record.wind[:-1], record.wind[1:])
    at = np.flatnonzero((np.diff(record.storm) == 0) & (np.diff(record.minute) <= _LONGEST_STEP) & (most >= GALE))
    first, second = (in_space(np.column_stack([record.latitude[n], record.longitude[n]])) for n in (at, at + 1))
    least = _gradient_wind(np.minimum(record.wind[at], record.wind[at + 1]))
    radius, decay = _sizes(least, np.maximum(np.abs(record.latitude[at]), np.abs(record.latitude[at + 1])))
    reach = radius + decay * np.log(most[at] / GALE) + _MOVED_KM
    angle = reach / EARTH_RADIUS_KM + 0.55 * np.linalg.norm(first - second, axis=1)
    return at, (first + second) / np.linalg.norm(first + second, axis=1, keepdims=True), np.cos(angle)


def _offsets(latitude: Floats, longitude: Floats, point: tuple[float, float]) -> Floats:
    """Return how many km east and north of each position the point lies, along the great circle."""
    eye, site, turn = np.radians(latitude), np.radians(point[0]), np.radians(point[1] - longitude)
    east = np.cos(site) * np.sin(turn)
    north = np.cos(eye) * np.sin(site) - np.sin(eye) * np.cos(site) * np.cos(turn)
    sine = np.maximum(np.hypot(east, north), 1e-12)
    return np.array([east, north]) * (EARTH_RADIUS_KM * np.arcsin(sine) / sine)
